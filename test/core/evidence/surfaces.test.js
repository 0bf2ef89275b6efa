import { expect, test } from "vitest";
import { run } from "../../support/recipes.js";

const calculated = (expressions) =>
  Object.entries(expressions).map(([as, expression]) => ({ op: "calculate", as, expression }));

const study = (expressions, ...steps) =>
  run({ layers: {}, studyArea: [0, 0, 1, 1], steps: [...calculated(expressions), ...steps] });

test("correlations have their closed forms, and ranks ignore a rising transformation", async () => {
  const inputs = ["x", "cube", "west", "level"];
  const { plain, ranks } = await study(
    { cube: "1e9 + x^3", west: "x < 0.5", level: "0 * x + 3" },
    { op: "correlation", as: "plain", inputs },
    { op: "correlation", as: "ranks", inputs, method: "spearman" },
  );
  expect(plain.matrix[0][1]).toBeCloseTo(Math.sqrt(21) / 5, 3);
  expect(ranks.matrix[0][1]).toBeCloseTo(1, 4);
  for (const { matrix, warnings } of [plain, ranks]) {
    expect(matrix[0][2]).toBeCloseTo(-Math.sqrt(3) / 2, 3);
    expect(matrix[3]).toEqual([null, null, null, null]);
    expect(warnings.join()).toMatch(/"level" has the same value/);
  }
});

test("principal components are centred and uncorrelated", async () => {
  const pca = (component) => ({ op: "pca", as: `pc${component}`, inputs: ["x", "both"], component });
  const { pc1, between, centre } = await study(
    { both: "100 * (x + y)" },
    pca(1),
    pca(2),
    { op: "correlation", as: "between", inputs: ["pc1", "pc2"] },
    { op: "summarise", as: "centre", input: "pc1" },
  );
  expect(pc1.explained[0]).toBeCloseTo((1 + Math.SQRT1_2) / 2, 4);
  expect(between.matrix[0][1]).toBeCloseTo(0, 4);
  expect(centre.mean).toBeCloseTo(0, 4);
});

test("a log-ratio is unmoved by dilution", async () => {
  const { range } = await study(
    { cu: "4 * (1 + x)", zn: "1 + x" },
    { op: "logRatio", as: "clr", inputs: ["cu", "zn"], part: "cu" },
    { op: "summarise", as: "range", input: "clr" },
  );
  for (const value of [range.min, range.max]) expect(value).toBeCloseTo(Math.LN2, 12);
});

test("quantiles share out the area, and classes that a tie swallows are reported", async () => {
  const { even, tied } = await study(
    { square: "x^2", mostlyZero: "pmax(0, x - 0.6)" },
    { op: "reclassify", as: "even", input: "square", quantiles: 4 },
    { op: "reclassify", as: "tied", input: "mostlyZero", quantiles: 4 },
  );
  [1 / 16, 1 / 4, 9 / 16].forEach((value, i) => expect(even.breaks[i]).toBeCloseTo(value, 3));
  for (const area of even.areas) expect(area).toBeCloseTo(0.25, 2);
  expect(tied.categories).toEqual(["1", "2", "3"]);
  expect(tied.warnings.join()).toMatch(/3 unequal classes/);
});

test.each([
  [{ input: "x", breaks: [2, 1] }, /must rise/],
  [{ input: "x", breaks: [1], quantiles: 3 }, /only one/],
  [{ input: "x", breaks: [1], labels: ["low"] }, /one for each/],
  [{ input: "side", breaks: [1] }, /"side" is categorical/],
  [{ input: "side", groups: { all: ["west", "eest"] } }, /Did you mean "east"/],
  [{ input: "side", groups: { a: ["west"], b: ["west"] } }, /two groups/],
])("reclassifying %j is refused", async (settings, message) => {
  const side = 'ifelse(x < 0.5, "west", "east")';
  await expect(study({ side }, { op: "reclassify", as: "classes", ...settings })).rejects.toThrow(message);
});
