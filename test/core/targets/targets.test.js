import { expect, test } from "vitest";
import { gridOver } from "../../../core/geometry/grid";
import { polygonIndexOf } from "../../../core/geometry/polygon-index";
import { Random } from "../../../core/numerics/random";
import { cellCentres } from "../../../core/surfaces/sites";
import { findTargets } from "../../../core/targets/find-targets";
import { onSquare } from "../../support/made-up-study.js";
import { murchison, run } from "../../support/recipes.js";

// Near a half, random cells make every tangle: holes, islands in holes, and corners that touch.
test.each([4, 8].flatMap((connectivity) => [0.1, 0.5, 0.62, 0.9].map((fraction) => [connectivity, fraction])))(
  "outlines hold exactly the best cells, in rings that never touch themselves (%i neighbours, fraction %f)",
  (connectivity, fraction) => {
    const random = new Random(connectivity);
    const grid = gridOver([500_000, 7_000_000, 503_000, 7_002_000], 30, 20);
    const values = new Float64Array(600).map(() => random.uniform());
    const rules = { fraction, connectivity, minArea: 0, cellArea: 1, laid: true };
    const { threshold, table, geometry } = findTargets(values, grid, null, rules);
    expect(threshold).toBe(values.toSorted()[600 - Math.round(600 * fraction)]);

    const holders = polygonIndexOf(geometry).firstFeatures(cellCentres(grid).xy);
    expect(Array.from(holders, (feature) => feature >= 0)).toEqual(Array.from(values, (value) => value >= threshold));
    table.expected.forEach((expected, feature) => {
      const inside = values.filter((_, cell) => holders[cell] === feature);
      expect(inside.reduce((a, b) => a + b)).toBeCloseTo(expected, 9);
      expect([inside.length, Math.max(...inside)]).toEqual([table.area[feature], table.peak[feature]]);
    });
    expect(table.expected).toEqual(table.expected.toSorted().reverse());
    const { xy, partStarts } = geometry;
    for (let part = 0; part + 1 < partStarts.length; part++) {
      const corners = Array.from(
        { length: partStarts[part + 1] - partStarts[part] - 1 },
        (_, i) => partStarts[part] + i,
      );
      expect(new Set(corners.map((i) => `${xy[2 * i]} ${xy[2 * i + 1]}`)).size).toBe(corners.length);
    }
  },
);

const POINTS = [
  [95, 95],
  [90, 90],
  [50, 50],
];
const targets = async (expression, params) => {
  const steps = [
    { op: "calculate", as: "map", expression },
    { op: "targets", as: "t", input: "map", cellSize: 10, ...params },
  ];
  return (await run(onSquare(POINTS, steps))).t;
};
const TWO_CORNERS = "0.002 * (x > 90 & y > 90) + 0.004 * (x < 20 & y < 10)";

test("the table gives each target's area, expectation, chance and known points", async () => {
  const { count, table, warnings } = await targets(TWO_CORNERS, { fraction: 0.03, points: "sites" });
  expect(count).toBe(2);
  expect(table).toMatchObject({ rank: [1, 2], area: [200, 100], known: [0, 2], peak: [0.004, 0.002] });
  expect(table.probability).toEqual([expect.closeTo(1 - Math.exp(-0.8), 12), expect.closeTo(1 - Math.exp(-0.2), 12)]);
  expect(warnings).toEqual([]);
});

test("small patches are dropped, and with no points nothing is known", async () => {
  expect((await targets(TWO_CORNERS, { fraction: 0.03, minArea: 200 })).table).toMatchObject({
    area: [200],
    known: [null],
  });
  const none = await targets(TWO_CORNERS, { fraction: 0.03, minArea: 201 });
  expect([none.count, none.warnings.join()]).toEqual([0, expect.stringContaining("minArea")]);
});

test("cells with no value count for nothing", async () => {
  const { table } = await targets("ifelse(x < 50, NA, y * 1e-5)", { fraction: 0.1 });
  expect(table.area).toEqual([500]);
  await expect(targets("ifelse(x > -1, NA, 1)")).rejects.toThrow(/no value at the centre of any cell/);
});

test("a tie that takes in much ground, and a map that is no intensity, are pointed out", async () => {
  expect((await targets("0.001 * (x > 50)")).warnings.join()).toMatch(
    /50 % of the ground reaches the threshold, not 5 %/,
  );
  expect((await targets("x", { points: "sites" })).warnings.join()).toMatch(/only a score/);
});

test("a model that counts the same evidence twice is said to expect too much", async () => {
  const steps = (evidence) => [
    ...["east", "again"].map((as) => ({ op: "calculate", as, expression: "x > 80" })),
    { op: "weightsOfEvidence", as: "fit", points: "sites", evidence },
    { op: "targets", as: "t", input: "fit", fraction: 0.2, cellSize: 10 },
  ];
  const warnings = async (evidence) => (await run(onSquare(POINTS, steps(evidence)))).t.warnings;
  expect(await warnings(["east"])).toEqual([]);
  expect((await warnings(["east", "again"])).join()).toMatch(/where 3 are known.*too high/);
});

test("targets of a map that is no intensity say that their counts mean nothing", async () => {
  const maps = { mean: "predict", error: "predict", sway: "leverage" };
  const output = await run({
    ...murchison,
    steps: [
      { op: "ppm", as: "fit", formula: "gold ~ greenstone + x" },
      ...Object.entries(maps).flatMap(([as, op]) => [
        { op, as, model: "fit", ...(as === "error" && { type: "se" }) },
        { op: "targets", as: `${as}_targets`, input: as, cellSize: 5 },
      ]),
      { op: "simulate", as: "drawn", intensity: "error" },
    ],
  });
  const doubted = (name) => output[name].warnings.some((text) => /a number of (deposits|points) per km²/.test(text));
  expect(["mean_targets", "error_targets", "sway_targets", "drawn"].map(doubted)).toEqual([false, true, true, true]);
});
