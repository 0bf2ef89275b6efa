import { expect, test } from "vitest";
import { drawn } from "../../support/recipes.js";
import { analyse, calculate, curveStep } from "../nonparametric/study.js";

// A road along y = 5 that runs out of the study area, and a branch north from x = 2.
const layers = {
  roads: drawn("LineString", [
    [
      [-5, 5],
      [15, 5],
    ],
    [
      [2, 5],
      [2, 9],
    ],
  ]),
};
const points = [
  [1, 5.01],
  [2.01, 7],
  [1.99, 8],
  [7, 4.98],
];
const onRoads = (params) => curveStep({ network: "roads", smoother: "piecewise", ...params });

test("points move onto the network, and intensities are per length inside the study area", async () => {
  const { r } = await analyse([onRoads({ breaks: [2], at: [2, 6] })], { points, layers });
  expect(r.area).toBeCloseTo(14, 9);
  expect(r.rho).toEqual([expect.closeTo(3 / 6, 3), expect.closeTo(1 / 8, 3)]);
  expect(r.presentation.summary.join()).toContain("per unit length");
});

test("a count is taken along the network, and an integral over the area is not passed off as one", async () => {
  const predict = (type) => ({ op: "predict", as: type, model: "r", type });
  const steps = [
    onRoads({ breaks: [4] }),
    predict("count"),
    predict("intensity"),
    { op: "summarise", as: "all", input: "intensity" },
  ];
  const { count, all } = await analyse(steps, { points, layers });
  expect(count.estimate).toBeCloseTo(4, 2);
  expect(all.warnings.join()).toContain("not a number of points");
});

test("a subset cuts the network", async () => {
  const { r } = await analyse([calculate("west", "x < 4"), onRoads({ subset: "west", breaks: [1.5] })], {
    points,
    layers,
  });
  expect(r).toMatchObject({ count: 3, area: expect.closeTo(8, 2) });
});

test("a long move is reported, and a network outside the study area is refused", async () => {
  const { r } = await analyse([onRoads()], { points: [...points, [9, 1]], layers });
  expect(r.warnings.join()).toMatch(/1 point of "sites" had to move.*up to 4/);
  const far = {
    roads: drawn("LineString", [
      [
        [20, 0],
        [30, 0],
      ],
    ]),
  };
  await expect(analyse([onRoads()], { points, layers: far })).rejects.toThrow(/No line of the network "roads"/);
});
