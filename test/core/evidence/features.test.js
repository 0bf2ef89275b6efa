import { expect, test } from "vitest";
import { findJunctions } from "../../../core/evidence/junctions";
import { gridOver } from "../../../core/geometry/grid";
import { gridDistances, nearestDistances } from "../../../core/geometry/nearest-distance";
import { Random } from "../../../core/numerics/random";
import { cellCentres } from "../../../core/surfaces/sites";
import { firstDifference } from "../../support/files.js";
import { drawn, run } from "../../support/recipes.js";

const AREA = [0, 0, 100, 100];
const pairs = (flat) => flat.flatMap((x, i) => (i % 2 ? [] : [[x, flat[i + 1]]]));
const square = (x, y, side) => [pairs([x, y, x + side, y, x + side, y + side, x, y + side, x, y])];

test.each([
  ["a crossing", [0, 0, 2, 2, 0, 2, 2, 0], [4]],
  ["a T-junction between vertices", [0, 0, 3, 1, 1.5, 0.5, 1, 5], [3]],
  ["three lines through one place", [0, 0.1, 0.6, 0.5, 0.1, 0, 0.5, 0.6, 0, 0.6, 0.6, 0], [6]],
  ["a joint", [0, 0, 1, 1, 1, 1, 3, 0], []],
  ["a line drawn twice", [0, 0, 2, 0, 1, 0, 3, 0, 3, 0, 0, 0], []],
  ["a line that stops a millimetre short", [0, 0, 2, 0, 1, 0.001, 1, 5], []],
  ["a lone vertex", [1, 1, 1, 1], []],
])("the branches at %s are counted, in coordinates of any size", (_, ends, branches) => {
  for (const origin of [0, 7e6])
    expect([...findJunctions(Float64Array.from(ends, (value) => origin + value)).branches]).toEqual(branches);
});

test.each([
  [1, 1],
  [1, 40],
  [37, 1],
  [101, 66],
])("distances on a grid of %i × %i cells are those of its centres", (width, height) => {
  const random = new Random(width);
  const ends = new Float64Array(400);
  for (let i = 0; i < ends.length; i++)
    ends[i] = i % 4 < 2 ? 100 * random.uniform() : ends[i - 2] + (i % 3) * random.normal();
  const grid = gridOver([-20, 10, 130, 90], width, height);
  const wanted = nearestDistances(ends, cellCentres(grid).xy, 2);
  expect(firstDifference(gridDistances(ends, grid, 2), wanted, 1e-9)).toBeNull();
});

test.each([
  [{ radius: 5 }, 10 / (25 * Math.PI)],
  [{ sigma: 2 }, 1 / (2 * Math.sqrt(2 * Math.PI))],
])("line density with %j has its closed form on a long line, and integrates to the length", async (kernel, peak) => {
  const { on, total } = await run({
    layers: { faults: drawn("LineString", [pairs([20, 30, 68, 66])]) },
    studyArea: AREA,
    steps: [
      { op: "lineDensity", as: "density", lines: "faults", ...kernel },
      { op: "sample", as: "on", input: "density", locations: [[44, 48]] },
      { op: "summarise", as: "total", input: "density" },
    ],
  });
  expect(on.values[0]).toBeCloseTo(peak, 7);
  expect(total.integral / 60).toBeCloseTo(1, 2);
});

test("a buffer of a point is a disc, with or without a study area", async () => {
  const [layers, steps] = [
    { pit: drawn("Point", [[40, 50]]) },
    [{ op: "buffer", as: "near", input: "pit", distance: 9 }],
  ];
  for (const studyArea of [AREA, undefined])
    expect((await run({ layers, studyArea, steps })).near.area / (81 * Math.PI)).toBeCloseTo(1, 2);
});

test("the later polygon wins an overlap even if its field is empty, and numbers are categories in their order", async () => {
  const units = drawn("Polygon", [square(0, 0, 60), square(40, 40, 60), square(0, 0, 10)], (i) => ({
    age: [10, 9, null][i],
  }));
  const { age, at } = await run({
    layers: { units },
    studyArea: AREA,
    steps: [
      { op: "attribute", as: "age", input: "units", field: "age", categorical: true },
      { op: "sample", as: "at", input: "age", locations: pairs([20, 20, 50, 50, 5, 5, 90, 10]) },
    ],
  });
  expect(age.categories).toEqual(["9", "10"]);
  expect(at.values).toEqual(["10", "9", null, null]);
});

test("in a filter, a field hides a covariate of its name, and a number is no condition", async () => {
  const layers = { sites: drawn("Point", pairs([10, 10, 90, 20, 90, 90]), (i) => ({ x: i })) };
  const filtered = (where) =>
    run({ layers, studyArea: AREA, steps: [{ op: "filter", as: "kept", input: "sites", where }] });
  expect((await filtered("x < 2 & y > 15")).kept.count).toBe(1);
  await expect(filtered("x + 1")).rejects.toThrow(/true or false/);
});
