import { expect, test } from "vitest";
import { decodeRecipe, parseRecipe } from "../../../core/workspace/recipe-runner";
import { drawn, murchison, run } from "../../support/recipes";
import { boxRing } from "../../support/shapes";

const dfault = { op: "distance", as: "dfault", to: "faults" };
const parsing = (recipe) => () => parseRecipe(JSON.stringify(recipe));

test.each([
  [{ studyarea: "area" }, /no setting "studyarea". Did you mean "studyArea"/],
  [{ layers: { gold: { path: "a.tif", bnad: 2 } } }, /"gold" of "layers" has no setting "bnad". Did you mean "band"/],
  [{ layers: { gold: { path: "a.tif", band: 0 } } }, /"band" of "gold" of "layers" must be at least 1, but is 0/],
  [{ studyArea: [0, 0, 1] }, /"studyArea" must list at least 4/],
  [{ studyArea: 3 }, /"studyArea" must be text in quotes, or be a list/],
  [{ steps: [{ op: "distance" }] }, /needs "as" of item 1 of "steps"/],
  [{ steps: [{ op: "distanse", as: "d" }] }, /Step "d": There is no operation "distanse". Did you mean "distance"/],
  [{ steps: [{ op: "distance", as: "d" }] }, /Step "d": The operation "distance" needs "to"/],
  [{ steps: [{ op: "summarise", as: "s", imput: "d" }] }, /no setting "imput". Did you mean "input"/],
  [{ steps: [dfault, dfault] }, /Step "dfault": A layer or an earlier step has that name/],
])("a slip in a recipe is explained before anything runs: %j", (recipe, message) => {
  expect(parsing(recipe)).toThrow(message);
});

test("broken JSON is explained", () => {
  expect(() => parseRecipe('{ "steps": [], }')).toThrow(/not valid JSON.*comma/);
});

test("a recipe reads the same in the encodings that Windows saves", () => {
  const text = '{ "title": "Mt Désirée" }';
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  for (const bytes of [Buffer.from(`\ufeff${text}`), Buffer.from(text, "latin1"), utf16, Buffer.from(utf16).swap16()]) {
    expect(parseRecipe(decodeRecipe(bytes)).title).toBe("Mt Désirée");
  }
});

test.each([
  [{ op: "calculate", expression: "faults < 2" }, /"faults" holds lines.*distance/],
  [{ op: "distance", to: "dfault" }, /"dfault" is a numerical surface/],
  [{ op: "summarise", input: "dfault", region: "dfault" }, /true\/false surface is needed/],
  [{ op: "summarise", input: "dfault", region: [0, 0, 1, 1] }, /outside the study area/],
  [{ op: "summarise", input: "dfault", region: [1, 0, 0, 1] }, /has no area/],
  [{ op: "predict", model: "gold" }, /"gold" holds points, but a fitted model/],
  [{ op: "sample", input: "dfault" }, /either "points" or "locations"/],
])("a wrong kind of input is named: %j", async (step, message) => {
  await expect(run({ ...murchison, steps: [dfault, { as: "wrong", ...step }] })).rejects.toThrow(message);
});

test("a step that needs a study area says how to set one", async () => {
  const steps = [dfault, { op: "summarise", as: "s", input: "dfault" }];
  await expect(run({ layers: murchison.layers, steps })).rejects.toThrow(/no study area.*Set one/);
});

test("the unit scales lengths and areas, and leaves locations alone", async () => {
  const steps = [
    dfault,
    { op: "calculate", as: "both", expression: "dfault + x" },
    { op: "sample", as: "at", input: "both", locations: [[518080, 6715973]] },
    { op: "summarise", as: "all", input: "greenstone" },
  ];
  const [km, m] = [await run({ ...murchison, steps }), await run({ ...murchison, unit: "m", steps })];
  expect(m.at.values[0] / km.at.values[0]).toBeCloseTo(1000, 8);
  expect(m.all.integral / km.all.integral).toBeCloseTo(1e6, 3);
});

test("a region is clipped to the study area, and a bow tie is no rectangle", async () => {
  const bowTie = [
    [0, 0],
    [10, 10],
    [10, 0],
    [0, 10],
    [0, 0],
  ];
  const { east, categories } = await run({
    layers: { area: drawn("Polygon", [[bowTie]]), lease: drawn("Polygon", [[boxRing(5, -20, 30, 30)]]) },
    studyArea: "area",
    steps: [
      { op: "summarise", as: "east", input: "x", region: "lease" },
      { op: "calculate", as: "side", expression: "ifelse(x < 2, 'rim', 'core')" },
      { op: "summarise", as: "categories", input: "side" },
    ],
  });
  expect(east.area).toBeCloseTo(25, 8);
  expect(east.mean).toBeCloseTo(25 / 3, 4);
  expect([east.min, east.max]).toEqual([expect.closeTo(5, 3), 10]);
  expect(categories).toMatchObject({
    categories: ["core", "rim"],
    areas: [expect.closeTo(34, 8), expect.closeTo(16, 8)],
  });
});

test("a box typed in degrees follows meridians and parallels", async () => {
  const layers = { mines: { ...drawn("Point", [[120, -30]]), crs: "EPSG:4326" } };
  const steps = [{ op: "summarise", as: "all", input: "x" }];
  const { all } = await run({ layers, studyArea: [118, -32, 122, -28], unit: "km", steps });
  // On a sphere of the ellipsoid's mean radius at 30°, the area is R² Δλ Δ(sin φ).
  const radians = Math.PI / 180;
  const area = 6367.4 ** 2 * 4 * radians * (Math.sin(32 * radians) - Math.sin(28 * radians));
  expect(Math.abs(all.area / area - 1)).toBeLessThan(0.005);
});

test("a result called x, y or pi leaves earlier steps as they were", async () => {
  const { early, late } = await run({
    layers: {
      mines: drawn("Point", [
        [1, 2],
        [3, 9],
        [8, 7],
      ]),
    },
    studyArea: [0, 0, 10, 10],
    steps: [
      { op: "calculate", as: "before", expression: "x + y + floor(pi)" },
      { op: "calculate", as: "pi", expression: "100" },
      { op: "calculate", as: "x", expression: "10 * x" },
      { op: "ppm", as: "y", points: "mines", formula: "~ y" },
      { op: "calculate", as: "after", expression: "x + y + pi" },
      { op: "sample", as: "early", input: "before", locations: [[1, 2]] },
      { op: "sample", as: "late", input: "after", locations: [[1, 2]] },
    ],
  });
  expect([early.values, late.values]).toEqual([[6], [112]]);
});

test("a recipe that mixes encodings is refused, not garbled", () => {
  const bytes = Buffer.concat([Buffer.from('{ "title": "Größe",\n'), Buffer.from('"crs": "é" }', "latin1")]);
  expect(() => decodeRecipe(bytes)).toThrow(/line 2/);
});
