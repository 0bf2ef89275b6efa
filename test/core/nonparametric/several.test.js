// Estimates of two or more covariates, kernel maps, the screening and the test.
import { describe, expect, test } from "vitest";
import { normalCdf } from "../../../core/numerics/distributions";
import { drawn } from "../../support/recipes.js";
import { POINTS, analyse, calculate, curveStep, fallingPoints, kernel, worst } from "./study.js";

const PLACES = [
  [0.1, 0.2],
  [3, 5],
  [9.5, 9],
];
const sampled = (input) => ({ op: "sample", as: `${input}_at`, input, locations: PLACES });
const mapOf = (model) => [{ op: "predict", as: `${model}_map`, model }, sampled(`${model}_map`)];

test("ρ of x and y is the kernel map with the uniform edge correction, and both match the formula", async () => {
  const out = await analyse([
    { op: "rho2hat", as: "pair", points: "sites", covariates: ["x", "y"], bw: [0.7, 1.2], weights: "size", n: 3 },
    ...mapOf("pair"),
    { op: "density", as: "smooth", points: "sites", sigma: [0.7, 1.2], weights: "size" },
    sampled("smooth"),
  ]);
  const inside = (at, h) => normalCdf((10 - at) / h) - normalCdf(-at / h);
  const exact = ([u, v]) =>
    POINTS.reduce((sum, [x, y], i) => sum + (i + 1) * kernel(u - x, 0.7) * kernel(v - y, 1.2), 0) /
    (inside(u, 0.7) * inside(v, 1.2));
  expect(worst(out.smooth_at.values, PLACES.map(exact))).toBeLessThan(0.002);
  expect(worst(out.pair_map_at.values, PLACES.map(exact))).toBeLessThan(0.01);
  const grid = out.pair.z2.flatMap((y) => out.pair.z1.map((x) => [x, y]));
  expect(worst(out.pair.rho, grid.map(exact))).toBeLessThan(0.01);
});

test.each([0.03, 2])("Diggle's correction keeps the count in a triangle (σ = %f)", async (sigma) => {
  const triangle = drawn("Polygon", [
    [
      [
        [0, 0],
        [10, 0],
        [0, 10],
        [0, 0],
      ],
    ],
  ]);
  const steps = [
    { op: "density", as: "map", points: "sites", sigma, edge: "diggle" },
    { op: "summarise", as: "all", input: "map" },
  ];
  const { all } = await analyse(steps, {
    points: [
      [0.01, 0.01],
      [5, 4.99],
      [2, 3],
    ],
    layers: { triangle },
    studyArea: "triangle",
  });
  expect(all.integral / 3).toBeCloseTo(1, 2);
});

describe("the separable model", () => {
  const tilted = calculate("z", "x + y");
  const separable = (as, covariates, more) => [
    { op: "rhoSeparable", as, points: "sites", covariates, ...more },
    ...mapOf(as),
  ];

  test("in one cycle is a second curve with the first as its baseline", async () => {
    const second = curveStep({ as: "second", covariate: "z", baseline: "r_map" });
    const out = await analyse([
      tilted,
      curveStep(),
      ...mapOf("r"),
      second,
      ...mapOf("second"),
      ...separable("both", ["x", "z"], { cycles: 1 }),
    ]);
    expect(worst(out.both_map_at.values, out.second_map_at.values)).toBeLessThan(1e-6);
  });

  test("once settled, does not depend on the order of three covariates, and keeps the count", async () => {
    const steps = [
      tilted,
      calculate("north", "y > 6"),
      ...separable("a", ["x", "z", "north"]),
      ...separable("b", ["north", "z", "x"]),
    ];
    const out = await analyse([
      ...steps,
      { op: "summarise", as: "all", input: "a_map" },
      { op: "predict", as: "se", model: "a", type: "se" },
      sampled("se"),
    ]);
    expect(worst(out.a_map_at.values, out.b_map_at.values)).toBeLessThan(0.03);
    expect(out.all.integral / POINTS.length).toBeCloseTo(1, 1);
    expect(out.se_at.values[1] / out.a_map_at.values[1]).toBeGreaterThan(1 / Math.sqrt(POINTS.length));
    expect(out.a.warnings).toEqual([]);
  });
});

test("screening ranks the true cause first, takes lines by distance, and passes over a constant", async () => {
  const layers = {
    edge: drawn("LineString", [
      [
        [0, -1],
        [0, 11],
      ],
    ]),
  };
  const steps = [
    calculate("flat", "0 * x"),
    calculate("west", "x < 8"),
    { op: "rhoScreen", as: "s", points: "sites", covariates: ["y", "flat", "west", "edge"] },
  ];
  const { s } = await analyse(steps, { layers });
  expect(s.covariates).toEqual(["edge", "west", "y"]);
  expect(s.p.map((p) => p < 0.01)).toEqual([true, true, false]);
  expect(s.presentation.charts[0].title).toBe("distance to edge");
  expect(s.warnings.join()).toMatch(/"flat" is left out/);
});

test("a range of values gives its shares, and is a region", async () => {
  const range = { op: "valueRange", as: "band", points: "sites", covariate: "x", from: 1, to: 3.5 };
  const { band, r } = await analyse([range, curveStep({ subset: "band", covariate: "y" })]);
  const count = POINTS.filter(([x]) => x >= 1 && x <= 3.5).length;
  expect(band).toMatchObject({ count, pointShare: count / POINTS.length, areaShare: expect.closeTo(0.25, 3) });
  expect(r).toMatchObject({ count, area: expect.closeTo(25, 6) });
});

test("the test keeps the true covariate and rejects a wrong one", async () => {
  const step = (covariate) => ({ op: "rhoTest", as: `by_${covariate}`, points: "sites", covariate, nsim: 39, bw: 1 });
  const out = await analyse([step("x"), step("y")], { points: fallingPoints(300, 2) });
  expect(out.by_x.p).toBeGreaterThan(0.05);
  expect(out.by_y.p).toBe(1 / 40);
});

test.each([
  [{ op: "rho2hat", covariates: ["x", "x"] }, POINTS, /"x" is listed twice/],
  [{ op: "rho2hat", covariates: ["x", "y"] }, [[1, 1]], /only one point.*"bw"/],
  [{ op: "density" }, [[1, 1]], /only one point.*"sigma"/],
  [
    { op: "density", sigma: "ppl" },
    [
      [1, 1],
      [1, 1],
      [4, 2],
      [4, 2],
    ],
    /coincide.*"sigma"/,
  ],
  [{ op: "valueRange", covariate: "x", from: 2, to: 1 }, POINTS, /"from"/],
])("%j says what is wrong", (step, points, message) =>
  expect(analyse([{ as: "s", points: "sites", ...step }], { points })).rejects.toThrow(message),
);
