import { expect, test } from "vitest";
import { foldAt, movedWithin, onSquare, rectangle, scatter } from "../../support/made-up-study.js";
import { drawn, run } from "../../support/recipes.js";

const places = scatter(2, 120, (x) => x / 100);
const ppm = (as, formula, points = "sites") => ({ op: "ppm", as, points, formula });
const validate = (models, more = { blockSize: 25 }) => ({ op: "crossValidate", as: "cv", models, ...more });

test("a constant intensity expects in each fold what the rest of the ground says", async () => {
  const { cv } = await run(onSquare(places, [ppm("flat", "~ 1"), validate(["flat"])]));
  const counts = [0, 1, 2, 3, 4].map((fold) => places.filter((place) => foldAt(place) === fold).length);
  expect(cv.folds.count).toEqual(counts);
  cv.folds.area.forEach((area, fold) => {
    const rate = (120 - counts[fold]) / (10_000 - area);
    expect(cv.models.flat.folds.expected[fold]).toBeCloseTo(rate * area, 5);
    expect(cv.models.flat.folds.logScore[fold]).toBeCloseTo(counts[fold] * Math.log(rate) - rate * area, 5);
  });
  expect(cv.models.flat.auc).toBeCloseTo(0.5, 12);
});

const LEARNERS = {
  "a ρ curve over a kernel map of the points": [
    { op: "density", as: "base", points: "sites", sigma: 15, edge: "none" },
    { op: "rhohat", as: "model", points: "sites", covariate: "x", baseline: "base", smoother: "piecewise" },
  ],
  "a model that takes another's map as an offset": [
    ppm("first", "~ x"),
    { op: "predict", as: "map", model: "first" },
    { op: "calculate", as: "level", expression: "log(map)" },
    ppm("model", "~ y + offset(level)"),
  ],
  "the distance to a second copy of the points": [{ op: "distance", as: "d", to: "copy" }, ppm("model", "~ I(d < 6)")],
  "the distance to the layer that the points were filtered from": [
    { op: "filter", as: "some", input: "sites", where: "id >= 0" },
    { op: "distance", as: "d", to: "sites" },
    ppm("model", "~ I(d < 6)", "some"),
  ],
  "classes that were merged by their points": [
    { op: "calculate", as: "band", expression: "cut(x, c(-1, 5, 10, 20, 30, 40, 60, 80, 101))" },
    { op: "poolClasses", as: "pooled", input: "band", points: "sites" },
    ppm("model", "~ pooled"),
  ],
};

// A model that never saw the fold cannot tell where in it the points lie.
test.each(Object.keys(LEARNERS))("nothing leaks through %s", async (name) => {
  const expected = async (points) => {
    const recipe = onSquare(points, [...LEARNERS[name], validate(["model"], { blockSize: 25, quick: true })]);
    recipe.layers.copy = recipe.layers.sites;
    return (await run(recipe)).cv.models.model.folds.expected;
  };
  const [before, after] = [await expected(places), await expected(movedWithin(places, 3))];
  expect(before[3]).toBeGreaterThan(0);
  expect(after[3]).toBe(before[3]);
  expect(after[0]).not.toBe(before[0]);
});

test("a kernel map that remembers its points scores well as fitted and badly held out", async () => {
  const steps = [
    { op: "density", as: "base", points: "sites", sigma: 2 },
    ppm("memory", "~ offset(log(base + 1e-6))"),
    ppm("trend", "~ x"),
    validate(["memory", "trend"], { blockSize: 25, quick: true }),
  ];
  const { cv } = await run(onSquare(places, steps));
  expect(cv.ranking).toEqual(["trend", "memory"]);
  expect(cv.models.memory.fitted.auc - cv.models.memory.auc).toBeGreaterThan(0.25);
  expect(cv.presentation.summary.join()).toMatch(/"memory" falls from/);
});

test("the project's own model is untouched by the fits in its folds", async () => {
  const sample = (as) => ({ op: "sample", as, input: "map", locations: places.slice(0, 9) });
  const steps = [
    ppm("fit", "~ x"),
    { op: "predict", as: "map", model: "fit" },
    sample("before"),
    validate(["fit"]),
    sample("after"),
  ];
  const { before, after } = await run(onSquare(places, steps));
  expect(after.values).toEqual(before.values);
});

test("polygons are folds, ground outside them is always fitted to, and an empty fold is explained", async () => {
  const districts = drawn("Polygon", [rectangle(50, 0, 100, 50), rectangle(0, 0, 0.5, 100)]);
  const steps = [
    ppm("flat", "~ 1"),
    validate(["flat"], { folds: "districts" }),
    { op: "describe", as: "layer", input: "cv" },
  ];
  const { cv, layer } = await run(onSquare(places, steps, { districts }));
  expect(cv.folds.count[1]).toBe(0);
  expect(cv.models.flat.folds.auc).toEqual([expect.closeTo(0.5, 12), null]);
  expect(cv.models.flat.folds.logScore[1]).toBeCloseTo((-120 * 50) / 9950, 6);
  expect(cv.warnings.join()).toMatch(/no points of "sites" in fold 1/);
  expect(layer).toMatchObject({ kind: "polygons", count: 2 });
});

test("a class whose only point is held out gives a log score of −Inf, with the reason", async () => {
  const points = [...places.filter(([x]) => x > 20), [10, 10]];
  const { cv } = await run(onSquare(points, [ppm("fit", "~ I(x < 20)"), validate(["fit"])]));
  expect(cv.models.fit.auc).toBeGreaterThan(0.5);
  expect(cv.warnings.join()).toMatch(/intensity of 0 at 1 held-out point.*class/);
  expect(cv.warnings.join()).toMatch(/Fitting "fit" without fold 0/);
});

test("a model with gaps is judged where it has a value, and said not to be comparable", async () => {
  const steps = [
    { op: "calculate", as: "part", expression: "ifelse(y > 75, NA, x)" },
    ppm("fit", "~ part"),
    validate(["fit"]),
  ];
  const { cv } = await run(onSquare(places, steps));
  const judged = cv.models.fit.folds.count.reduce((a, b) => a + b);
  expect(judged).toBe(places.filter(([, y]) => y <= 75).length);
  expect(cv.warnings.join()).toMatch(/25 % of the folds.*not comparable/);
});

test("a model that cannot be fitted in a fold has no score and comes last", async () => {
  const steps = [
    { op: "rhohat", as: "local", points: "sites", covariate: "x", subset: [75, 0, 100, 24] },
    ppm("flat", "~ 1"),
    validate(["local", "flat"]),
  ];
  const { cv } = await run(onSquare(places, steps));
  expect(cv.ranking).toEqual(["flat", "local"]);
  expect(cv.models.local.auc).toBeNull();
  expect(cv.warnings.join()).toMatch(/"local" could not be fitted without fold 3/);
});

test.each([
  [places, { blockSize: 500 }, /blocks of 500.*one fold covers/],
  [places.map(([x, y]) => [x / 5, y / 5]), { blockSize: 25 }, /every point lies in one fold/],
  [places, { blockSize: 0.01 }, /limit is 40,000 blocks/],
  [places, { folds: "sites" }, /polygon layer is needed/],
])("folds that cannot be used are refused: %#", async (points, params, message) => {
  await expect(run(onSquare(points, [ppm("flat", "~ 1"), validate(["flat"], params)]))).rejects.toThrow(message);
});
