import { expect, test } from "vitest";
import { judge } from "../../../core/checking/review/verdict";
import { sum } from "../../../core/numerics/summaries";
import { onSquare, scatter } from "../../support/made-up-study";
import { dataPath, drawn, murchison, run } from "../../support/recipes";
import { boxRing } from "../../support/shapes";

const dfault = { op: "distance", as: "dfault", to: "faults" };
const onGold = (formula, ...steps) =>
  run({ ...murchison, steps: [dfault, { op: "ppm", as: "fit", points: "gold", formula }, ...steps] });
const check = (op, params = {}) => ({ op, as: op, model: "fit", ...params });

/** Fits a formula to one pattern drawn from a known intensity on a square. */
const onTruth = (expression, formula, ...steps) =>
  run({
    layers: {},
    studyArea: [0, 0, 10, 10],
    steps: [
      { op: "calculate", as: "truth", expression },
      { op: "simulate", as: "points", intensity: "truth" },
      { op: "ppm", as: "fit", points: "points", formula },
      ...steps,
    ],
  });
const statuses = ({ checks }) => Object.fromEntries(checks.map((one) => [one.covariate ?? one.check, one.status]));

test("the review passes a right model", async () => {
  const { checkModel } = await onTruth("exp(0.5 + 0.2 * x)", "~ x", check("checkModel", { covariates: ["y"] }));
  expect(Object.values(statuses(checkModel))).toEqual(Array(5).fill("passes"));
  expect(checkModel.presentation.summary[0]).toMatch(/fails none of 5 checks\. That does not prove it right/);
});

test("the review finds a wrong form and a missing covariate", async () => {
  const truth = "exp(2 - 0.05 * (x - 5)^2 + 0.1 * (y - 5))";
  const { checkModel } = await onTruth(truth, "~ x", check("checkModel", { covariates: ["y"] }));
  expect(statuses(checkModel)).toMatchObject({ x: "fails", y: "fails", regional: "fails" });
  expect(checkModel.presentation.summary.join(" ")).toMatch(/bs\(x, 4\).*Add y to the formula/);
});

test("the review finds that gold is clustered, and maps the residuals", async () => {
  const sample = { op: "sample", as: "field", input: "checkModel", points: "gold" };
  const { checkModel, field } = await onGold("~ dfault + greenstone", check("checkModel"), sample);
  expect(statuses(checkModel).clustering).toBe("fails");
  expect(statuses(checkModel)).not.toHaveProperty("greenstone");
  expect(checkModel.presentation.summary[1]).toMatch(/more clustered.*too narrow/);
  expect(sum(field.values)).toBeGreaterThan(0);
});

test("a test fails only if it survives the allowance for their number", () => {
  const judged = judge([0.012, 0.03, 0.016, 0.4, NaN].map((p) => ({ p })));
  expect(judged.map(({ status }) => status)).toEqual(["fails", "doubtful", "fails", "passes"]);
});

test("a partial residual recovers the true shape, and its fitted line holds the offset", async () => {
  const at = [2, 5, 8];
  const truth = "60 * exp(0.3 * sin(x)) * (x + 1) / 5";
  const { parres, fit } = await onTruth(
    truth,
    "~ x + offset(log(x + 1))",
    check("parres", { covariate: "x", at, bandwidth: 0.25 }),
  );
  at.forEach((x, i) => {
    expect(parres.fitted[i]).toBeCloseTo(fit.coefficients.x.estimate * x + Math.log(x + 1), 9);
    const shape = Math.log(12 * (x + 1)) + 0.3 * Math.sin(x) - fit.coefficients["(Intercept)"].estimate;
    // h is exp(gap) − 1 in place of the gap itself, which adds up to 0.05 here.
    expect(Math.abs(parres.h[i] - shape)).toBeLessThan(0.05 + 3 * parres.se[i]);
  });
});

test("dfbetas foretells what leaving a point out does", async () => {
  const xy = Array.from({ length: 80 }, (_, i) => [10 * Math.sqrt((i + 0.5) / 80), (i * 6.18) % 10]);
  const layers = { all: drawn("Point", xy), rest: drawn("Point", xy.slice(1)) };
  const fitTo = (as, points) => ({ op: "ppm", as, points, formula: "~ x + y" });
  const steps = [
    fitTo("fit", "all"),
    fitTo("without", "rest"),
    check("dfbetas", { coefficient: "x" }),
    check("influence"),
  ];
  const { fit, without, dfbetas, influence } = await run({
    layers,
    studyArea: [0, 0, 10, 10],
    crs: "EPSG:28350",
    steps,
  });
  expect((fit.coefficients.x.estimate - without.coefficients.x.estimate) / dfbetas.values[0]).toBeCloseTo(1, 0.7);
  expect(influence.presentation.summary[0]).toMatch(/row 1 of "all"/);
});

test("diagnostics of a cubic in raw UTM metres equal those of the same model about the centre", async () => {
  const diagnose = async (formula) => {
    const steps = [
      { op: "ppm", as: "fit", points: "gold", formula },
      check("influence"),
      check("lurking", { covariate: "x", at: [5e5, 6e5] }),
    ];
    const { influence, lurking } = await run({ ...murchison, unit: "m", steps });
    return [...influence.values, ...lurking.sd];
  };
  const [raw, centred] = [await diagnose("~ y + I(y^2) + I(y^3)"), await diagnose("~ poly(y, 3)")];
  raw.forEach((value, i) => expect(value / centred[i]).toBeCloseTo(1, 3));
});

test("a multitype model's leverage integrates to p, and its dfbetas balance", async () => {
  const layers = { nests: "nests.shp", area: "area.shp", elevation: "elevation.tif" };
  const steps = [
    { op: "ppm", as: "fit", points: "nests", formula: "~ season * elevation", marks: "season" },
    ...[check("leverage"), check("dfbetas", { coefficient: "seasonrainy" }), check("checkModel", { nsim: 19 })],
    { op: "summarise", as: "ground", input: "dfbetas" },
    { op: "summarise", as: "whole", input: "leverage" },
  ];
  const { whole, ground, dfbetas, checkModel } = await run(
    { layers, studyArea: "area", unit: "km", steps },
    dataPath("gorillas"),
  );
  expect(whole.integral).toBeCloseTo(4, 3);
  expect(sum(dfbetas.values) / ground.integral).toBeCloseTo(-1, 3);
  expect(Object.keys(statuses(checkModel))).toEqual(["clustering", "regional", "elevation", "influence"]);
});

test("points and ground with no covariate are left out first, with a warning", async () => {
  const west = { op: "calculate", as: "west", expression: "ifelse(x < 550, dfault, NA)" };
  const berman = (covariate) => ({ op: "bermanTest", as: "test", points: "gold", covariate });
  const gappy = (await run({ ...murchison, steps: [dfault, west, berman("west")] })).test;
  const { extent } = (await run({ ...murchison, steps: [{ op: "describe", as: "about", input: "area" }] })).about;
  const cropped = (await run({ ...murchison, studyArea: extent.with(2, 550_000), steps: [dfault, berman("dfault")] }))
    .test;
  expect(gappy.warnings[0]).toMatch(/"west" is missing at \d+ points/);
  expect(gappy.Z1.statistic).toBeCloseTo(cropped.Z1.statistic, 1);
  expect(gappy.Z2.statistic).toBeCloseTo(cropped.Z2.statistic, 1);
});

test("ties in a covariate take the middle of their jump, and are warned of", async () => {
  const { berman } = await run({
    ...murchison,
    steps: [{ op: "bermanTest", as: "berman", points: "gold", covariate: "greenstone" }],
  });
  const [share, on] = [12221.965 / 132497.4, 219];
  const total = on * (1 - share / 2) + ((255 - on) * (1 - share)) / 2;
  expect(berman.Z2.statistic).toBeCloseTo(Math.sqrt(12 / 255) * (total - 127.5), 2);
  expect(berman.warnings[0]).toMatch(/assume no ties/);
});

test("quadrats with no ground are dropped, and a point on their edge goes to a neighbour", async () => {
  const closed = (ring) => [[...ring, ring[0]]];
  const layers = {
    area: drawn("Polygon", [closed(boxRing(0, 0, 20, 10)), closed(boxRing(0, 10, 10, 20))]),
    points: drawn("Point", [
      [10, 15],
      [15, 10],
      [10, 5],
      [20, 0],
      [0, 20],
      [1, 1],
    ]),
  };
  const steps = [{ op: "quadratTest", as: "test", points: "points", nx: 2, ny: 2 }];
  const { test } = await run({ layers, studyArea: "area", crs: "EPSG:28350", steps });
  expect([test.observed, test.df]).toEqual([[2, 1, 3], 2]);
  test.expected.forEach((count) => expect(count).toBeCloseTo(2, 9));
});

test("a ρ curve can be tested and reviewed too", async () => {
  const fit = { op: "rhohat", as: "fit", points: "gold", covariate: "dfault" };
  const steps = [
    dfault,
    fit,
    check("quadratTest", { by: "greenstone" }),
    check("checkModel", { covariates: ["greenstone"], nsim: 19 }),
  ];
  const { quadratTest, checkModel } = await run({ ...murchison, steps });
  expect(quadratTest.warnings.join()).toMatch(/no set number of parameters/);
  expect(statuses(checkModel).greenstone).toBe("fails");
});

test.each([
  [check("dfbetas", { coefficient: "dfalt" }), /no coefficient "dfalt". Did you mean "dfault"/],
  [check("parres", { covariate: "greenstone" }), /"greenstone" is true or false/],
  [check("quadratTest", { by: "dfault" }), /"dfault" is numerical/],
  [check("cdfTest", { points: "gold", covariate: "x" }), /either "points"/],
  [{ op: "envelope", as: "e", points: "gold", nsim: 9, rank: 6 }, /"rank" must be at most 5/],
  [{ op: "envelope", as: "e", points: "gold", fun: "pcf", correction: "border" }, /no "border" correction/],
  [{ op: "kfunction", as: "k", points: "gold", intensity: "greenstone" }, /"greenstone" is zero.* at 36 points/],
])("%j is refused", async (step, message) => {
  await expect(onGold("~ dfault", step)).rejects.toThrow(message);
});

test("a curve along lines is refused, since its intensity is not per unit of area", async () => {
  const lines = drawn("LineString", [
    [
      [0, 5],
      [10, 5],
    ],
  ]);
  const points = drawn(
    "Point",
    [1, 2, 4, 7, 8].map((x) => [x, 5]),
  );
  const steps = [{ op: "rhohat", as: "fit", points: "points", covariate: "x", network: "lines" }, check("simulate")];
  const recipe = { layers: { lines, points }, studyArea: [0, 0, 10, 10], crs: "EPSG:28350", steps };
  await expect(run(recipe)).rejects.toThrow(/per unit of length along "lines"/);
});

test("places are given in longitude and latitude if the data are", async () => {
  const places = Array.from({ length: 30 }, (_, i) => [120 + ((i * 0.618) % 1), -30 + (i / 30) ** 2]);
  const { influence, leverage, residuals, sample } = await run({
    layers: { gold: { ...drawn("Point", places), crs: "EPSG:4326" } },
    studyArea: [119.9, -30.1, 121.1, -28.9],
    steps: [
      { op: "ppm", as: "fit", points: "gold", formula: "~ y" },
      ...["influence", "leverage", "residuals"].map((op) => check(op)),
      { op: "sample", as: "sample", input: "leverage", points: "gold" },
    ],
  });
  const close = (place) => place.map((at) => expect.closeTo(at, 6));
  const [[row, x, y]] = influence.presentation.tables[0].rows;
  expect([x, y]).toEqual(close(places[row - 1]));
  expect(sample.presentation.tables[0].rows[7].slice(0, 2)).toEqual(close(places[7]));
  for (const { presentation } of [leverage, residuals])
    expect(presentation.summary[1]).toMatch(/near x 1(19|20|21)[.\d]*, y -(28|29|30)\b/);
});

test("an envelope that allows for an intensity but simulates without it says so", async () => {
  const envelope = (as, params) => ({ op: "envelope", as, points: "points", intensity: "fit", nsim: 1, ...params });
  const { odd, even } = await onTruth(
    "exp(0.2 * x - 1)",
    "~ x",
    envelope("odd"),
    envelope("even", { simulate: "fit" }),
  );
  expect(odd.warnings.join()).toMatch(/Set "simulate" to "fit"/);
  expect(even.warnings).toEqual([]);
});

test.each([
  ["~ kind * (x + y)", 3],
  ["~ kind + x", 2],
])("a quadrat test of %s loses no degree of freedom to what only tells the types apart", async (formula, lost) => {
  const places = scatter(5, 300, (x) => Math.exp(x / 50 - 2));
  const sites = drawn("Point", places, (i) => ({ kind: "abcdef"[i % 6] }));
  const fit = { op: "ppm", as: "fit", points: "sites", marks: "kind", formula };
  const { quadratTest } = await run(onSquare(places, [fit, check("quadratTest")], { sites }));
  expect(quadratTest.df).toBe(25 - lost);
});
