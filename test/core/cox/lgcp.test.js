import { describe, expect, test } from "vitest";
import { Random } from "../../../core/numerics/random";
import { mean, sum } from "../../../core/numerics/summaries";
import { dataPath, drawn, murchison, run } from "../../support/recipes.js";

const MATERN = { field: { type: "matern" } };
const lgcp = (settings, as = "fit") => ({ op: "lgcp", as, points: "gold", cellSize: 15, ...settings });
const onGold = (steps, changes) =>
  run({ ...murchison, ...changes, steps: [{ op: "distance", as: "dfault", to: "faults" }, ...steps] });
const marked = (steps) =>
  run({ layers: { gold: dataPath("simulated/cox-marked.csv") }, studyArea: [0, 0, 200, 200], steps });
const mapAt = (as, request, locations) => [
  { op: "predict", as: `${as}Map`, model: "fit", ...request },
  { op: "sample", as, input: `${as}Map`, locations },
];
const ring = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];

describe("the mean intensity adds up to the 255 deposits, within 3 %", () => {
  test.each([
    ["a Matérn field", { formula: "~ dfault + greenstone", cellSize: 5, effects: MATERN }, false],
    ["a rough walk over empty ground", { cellSize: 10, effects: { field: { type: "rw2d", sd: 20 } } }, true],
    ["a cubic that empty ground bounds on one side", { formula: "~ polynom(dfault, 3)" }, true],
  ])("with %s", async (_, settings, variational) => {
    const steps = [
      lgcp(settings),
      { op: "predict", as: "map", model: "fit" },
      { op: "summarise", as: "all", input: "map" },
    ];
    const { fit, all } = await onGold(steps);
    expect([fit.converged, fit.integration.variational]).toEqual([true, variational]);
    expect(Math.abs(all.integral / 255 - 1)).toBeLessThan(0.03);
    expect(fit.expected / all.integral).toBeCloseTo(1, 5);
  });
});

test("the defaults give the same model in metres as in kilometres", async () => {
  const effects = { ...MATERN, curve: { type: "rw1", covariate: "y", bins: 6 } };
  const fitIn = async (unit, cellSize) =>
    (await onGold([lgcp({ formula: "~ dfault", cellSize, effects })], { unit })).fit;
  const [km, m] = [await fitIn("km", 15), await fitIn("m", 15_000)];
  const ratio = (part, name) => m[part][name].mean / km[part][name].mean;
  expect(ratio("hyperparameters", "field.sd")).toBeCloseTo(1, 3);
  expect(ratio("hyperparameters", "field.range") / 1000).toBeCloseTo(1, 3);
  expect(ratio("coefficients", "dfault") * 1000).toBeCloseTo(1, 3);
  expect(m.dic).toBeCloseTo(km.dic, 1);
});

test("with no effects, the expected total has its exact gamma posterior", async () => {
  const { fit, all } = await onGold([
    lgcp({ cellSize: 100 }),
    { op: "predict", as: "all", model: "fit", type: "count" },
  ]);
  expect(fit.coefficients["(Intercept)"].mode).toBeCloseTo(Math.log(255 / fit.area), 4);
  expect(all.estimate).toBeCloseTo(255, 2);
  expect(Math.abs(all.se / Math.sqrt(255) - 1)).toBeLessThan(0.03);
  expect(all.prediction[1] - all.prediction[0]).toBeGreaterThan(1.3 * (all.confidence[1] - all.confidence[0]));
});

describe("a fit says when it should be doubted", () => {
  const warningsOf = async (settings) => (await onGold([lgcp(settings)])).fit.warnings.join("\n");

  test("but not otherwise", async () => {
    expect(await warningsOf({ formula: "~ dfault + greenstone", cellSize: 10, effects: MATERN })).toBe("");
  });

  test.each([
    [
      /prior dominates "field.sd".*want it larger/,
      { effects: { field: { type: "matern", range: 50, sd: { pc: [0.05, 0.01] } } } },
    ],
    [/prior dominates "field.range".*say little/, { effects: { field: { type: "matern", sd: 0.01 } } }],
    [/no limit to "I\(dfault > 60\)TRUE".*prior dominates/s, { formula: "~ I(dfault > 60)" }],
    [/"I\(2 \* dfault\)" only repeats/, { formula: "~ dfault + I(2 * dfault)" }],
    [/"I\(dfault\^2\)" is far from normal/, { formula: "~ polynom(dfault, 2)" }],
    [
      /"field.range" .* less than two cells/,
      { effects: { field: { type: "matern", sd: 0.01, range: { pc: [5, 0.5] } } } },
    ],
  ])("%s", async (pattern, settings) => expect(await warningsOf(settings)).toMatch(pattern));

  test("one that has no peak says so, and so does every map of it", async () => {
    // A mark that its formula predicts exactly drives the noise to zero.
    const responses = { copy: { value: "leaf", formula: "~ leaf" } };
    const twice = (op, params) => [1, 2].map((turn) => ({ op, as: op + turn, model: "fit", ...params }));
    const { fit, ...uses } = await marked([
      lgcp({ cellSize: 50, responses }),
      { op: "predict", as: "map", model: "fit" },
      ...twice("explain", { location: [60, 60] }),
      ...twice("valueRange", { covariate: "x", from: 0, to: 100 }),
    ]);
    expect(fit.converged).toBe(false);
    for (const { warnings } of [fit, ...Object.values(uses)]) expect(warnings[0]).toMatch(/did not converge/);
  });

  test("cells finer than a raster's draw a warning", async () => {
    const layers = { gold: dataPath("bei/trees.csv"), elev: dataPath("bei/elev.tif") };
    const { fit } = await run({
      layers,
      studyArea: [0, 0, 100, 100],
      steps: [lgcp({ formula: "~ elev", cellSize: 4 })],
    });
    expect(fit.warnings.join()).toMatch(/cells \(4\) are smaller than those of "elev" \(5\)/);
  });
});

test("two fields that are alike do not hold the search at their saddle", async () => {
  const { fit } = await onGold([
    lgcp({ formula: "~ dfault", effects: { f: { type: "matern" }, g: { type: "matern" } } }),
  ]);
  expect(fit.converged).toBe(true);
  expect(Math.abs(fit.hyperparameters["f.sd"].mode - fit.hyperparameters["g.sd"].mode)).toBeGreaterThan(0.3);
});

describe("on ground with a hole", () => {
  const random = new Random(1);
  const places = Array.from({ length: 400 }, () => [10 * random.uniform(), 10 * random.uniform()]);
  const inHole = ([x, y]) => x > 3.5 && x < 7 && y > 3 && y < 7.25;
  const layers = {
    gold: drawn(
      "Point",
      places.filter((place) => !inHole(place)),
    ),
    area: drawn("Polygon", [[ring(0, 0, 10, 10), ring(3.5, 3, 7, 7.25)]]),
  };
  const withHole = (steps) => run({ layers, studyArea: "area", steps });

  test.each([
    ["the posterior predictive", { cell: { type: "iid", sd: 0.3 } }],
    ["the Metropolis chain", { local: { type: "nearest", sd: 0.1, bins: 5 } }],
  ])("%s puts points evenly in cut cells, and none in the hole", async (_, effects) => {
    const simulate = {
      op: "simulate",
      as: "sims",
      model: "fit",
      nsim: 100,
      list: 100,
      iterations: 4000,
      countIn: [3.4, 3, 3.6, 7],
    };
    const { fit, sims } = await withHole([lgcp({ cellSize: 0.2, effects }), simulate]);
    expect(fit.area).toBeCloseTo(100 - 3.5 * 4.25, 9);
    expect(sims.patterns.some((xy) => xy.some((x, i) => i % 2 === 0 && inHole([x, xy[i + 1]])))).toBe(false);
    expect(Math.abs(sims.inRegion.mean - sims.inRegion.expected)).toBeLessThan(
      4 * Math.sqrt(sims.inRegion.expected / 100),
    );
    expect(sims.warnings).toEqual([]);
  });

  test("the Metropolis chain warns of crowded cells and of too few steps", async () => {
    const fitting = lgcp({ cellSize: 2, effects: { local: { type: "nearest", sd: 0.1 } } });
    const { sims } = await withHole([fitting, { op: "simulate", as: "sims", model: "fit", iterations: 100 }]);
    expect(sims.warnings.join()).toMatch(/100 iterations are few.*smaller cells/);
  });

  test("the edge correction drops the term, but not the count, of cells nearer to a boundary than to a point", async () => {
    const fitWith = (edge) => lgcp({ cellSize: 0.25, effects: { local: { type: "nearest", sd: 0.2, edge } } });
    const centres = Array.from({ length: 40 }, (_, i) => [0.125 + i / 4, 5.125]).filter((place) => !inHole(place));
    const [plain, corrected] = await Promise.all(
      [false, true].map((edge) => withHole([fitWith(edge), ...mapAt("d", { type: "covariate" }, centres)])),
    );
    const border = ([x]) => Math.min(x, 10 - x, Math.abs(x - 3.5), Math.abs(x - 7));
    expect(corrected.d.values).toEqual(plain.d.values.map((d, i) => (border(centres[i]) < d ? null : d)));
    expect(corrected.d.values).toContain(null);
    expect(corrected.fit.count).toBe(plain.fit.count);
  });
});

test("cross-validation predicts held-out ground, and an explanation gives the evidence its due", async () => {
  const location = [515948.9, 6719277];
  const { fit, scores, why, there } = await onGold([
    lgcp({
      formula: "~ dfault",
      effects: { field: { type: "matern", sd: 1.3, range: 50 }, cell: { type: "iid", sd: 0.3 } },
    }),
    { op: "crossValidate", as: "scores", models: ["fit"], folds: 3 },
    { op: "explain", as: "why", model: "fit", location },
    ...mapAt("there", {}, [location]),
  ]);
  expect(scores.models.fit.auc).toBeGreaterThan(0.8);
  expect(scores.warnings.join()).not.toMatch(/no value|missing/);
  expect(why.value).toBeCloseTo(there.values[0], 12);
  expect(why.evidence.dfault.factor).toBeGreaterThan(2);
  expect(why.average * why.evidence.dfault.factor * why.place).toBeCloseTo(why.value, 9);
  expect(fit.coefficients.dfault.sd).toBeGreaterThan(fit.poisson.coefficients.dfault.sd);
});

test("limits and exceedance describe one distribution, and densities integrate to 1", async () => {
  const at = [[515948.9, 6719277]];
  const fitting = lgcp({ formula: "~ dfault", effects: MATERN });
  const { fit, hi } = await onGold([fitting, ...mapAt("hi", { type: "hi", level: 0.8 }, at)]);
  const { chance } = await onGold([fitting, ...mapAt("chance", { type: "exceedance", threshold: hi.values[0] }, at)]);
  expect(chance.values[0]).toBeCloseTo(0.1, 4);
  for (const { x, y } of Object.values(fit.densities).flatMap(Object.values)) {
    expect(sum(x.slice(1).map((next, i) => ((next - x[i]) * (y[i] + y[i + 1])) / 2))).toBeCloseTo(1, 1);
  }
});

describe("a prediction with changed covariates", () => {
  const places = [
    [450e3, 6800e3],
    [600e3, 7000e3],
    [520e3, 6750e3],
  ];
  const maps = (as, replace) =>
    ["intensity", "se", "lo"].flatMap((type) => mapAt(as + type, { type, replace }, places));
  const count = (as, replace, region) => ({ op: "predict", as, model: "fit", type: "count", replace, region });
  const ratios = (a, b) => a.values.map((value, i) => value / b.values[i]);
  const near = (value, digits) => places.map(() => expect.closeTo(value, digits));

  test.each([
    ["a field and a curve", { ...MATERN, curve: { type: "rw1", covariate: "dfault", bins: 8 } }],
    ["a variational fit", { field: { type: "rw2d", sd: 20 }, noise: { type: "iid", sd: 0.3 } }],
  ])("is the usual one if the values are the same, with %s", async (_, effects) => {
    const out = await onGold([
      { op: "calculate", as: "copy", expression: "dfault + 0" },
      lgcp({ formula: "~ dfault + greenstone", effects }),
      ...maps("usual"),
      ...maps("same", { dfault: "copy" }),
    ]);
    for (const type of ["intensity", "lo"]) expect(ratios(out[`same${type}`], out[`usual${type}`])).toEqual(near(1, 2));
  });

  test("has the uncertainty of a model in which those values are the origin", async () => {
    const steps = [lgcp({ formula: "~ I(dfault - 3)" }), ...maps("at3", { dfault: 3 })];
    const { fit, at3intensity, at3lo } = await onGold(steps);
    const { mean, sd, lo } = fit.coefficients["(Intercept)"];
    expect(at3lo.values.map(Math.log)).toEqual(near(lo, 3));
    expect(at3intensity.values.map(Math.log)).toEqual(near(mean + sd ** 2 / 2, 3));
  });

  test("follows a curve, and keeps the field", async () => {
    const curve = { type: "rw1", covariate: "dfault", bins: 4, limits: [0, 40] };
    const field = { type: "matern", sd: 1, range: 60 };
    const median = (as, dfault) => mapAt(as, { type: "lo", level: 1e-9, replace: { dfault } }, places);
    const { fit, close, far } = await onGold([
      lgcp({ effects: { field, curve: { ...curve, sd: 1 } } }),
      ...median("close", 5),
      ...median("far", 15),
    ]);
    const [first, second] = fit.effects.curve.mean;
    expect(ratios(close, far).map(Math.log)).toEqual(near(first - second, 3));
    expect(close.values[0] / close.values[1]).not.toBeCloseTo(1, 1);
  });

  test("gives a count whose draws agree with the map of its cell", async () => {
    const replace = { greenstone: true, dfault: 1 };
    const inCell = [450e3, 6800e3, 450e3 + 1, 6800e3 + 1];
    const { tiny, newintensity, newse } = await onGold([
      lgcp({ formula: "~ dfault + greenstone", effects: { field: { type: "matern", sd: 0.4, range: 80 } } }),
      ...maps("new", replace),
      count("tiny", replace, inCell),
    ]);
    expect(tiny.estimate / tiny.area / newintensity.values[0]).toBeCloseTo(1, 4);
    expect(tiny.se / tiny.area / newse.values[0]).toBeCloseTo(1, 1);
  });

  test.each([
    [{ replace: { depth: 1 } }, /no covariate "depth"/],
    [{ replace: { dfault: 1 }, type: "effect" }, /as it was fitted/],
  ])("refuses %j", async (request, message) => {
    const fit = lgcp({ formula: "~ dfault", effects: { noise: { type: "iid", sd: 0.3 } } });
    await expect(onGold([fit, { op: "predict", as: "map", model: "fit", ...request }])).rejects.toThrow(message);
  });
});

describe("marks", () => {
  const model = (value, as) =>
    lgcp(
      { cellSize: 20, effects: { field: { type: "rw2d" } }, responses: { size: { value, shares: { field: "free" } } } },
      as,
    );

  test("a free share finds its true value in any unit, and a point's parts add up to its mark", async () => {
    const { fit, huge, parts } = await marked([
      model("leaf"),
      model("1e6 * leaf", "huge"),
      { op: "markEffects", as: "parts", model: "fit" },
    ]);
    const [share, hugeShare] = [fit, huge].map(({ hyperparameters }) => hyperparameters["size.field"]);
    expect(Math.abs(share.mean + 0.8)).toBeLessThan(3 * share.sd);
    expect(hugeShare.mean / 1e6).toBeCloseTo(share.mean, 3);
    const intercept = fit.responses.size.coefficients["(Intercept)"].mean;
    parts.observed.forEach((value, i) => expect(intercept + parts.shared[i] + parts.effect[i]).toBeCloseTo(value, 9));
    expect(Math.abs(mean(parts.effect))).toBeLessThan(1e-3);
  });

  test("points with no value are left out of the response alone", async () => {
    const { fit } = await marked([model("log(visits)")]);
    expect([fit.count, fit.responses.size.count < 912]).toEqual([912, true]);
    expect(fit.warnings.join()).toMatch(/"log\(visits\)" .* missing or infinite/);
  });
});

test.each([
  [/either "grid" or "cellSize"/, [lgcp({ grid: [5, 5] })]],
  [/too fine/, [lgcp({ cellSize: 0.01 })]],
  [/needs too much memory/, [lgcp({ cellSize: 0.3, effects: { f: { type: "rw2d" }, g: { type: "rw2d" } } })]],
  [/nothing to fit/, [lgcp({ formula: "~ 0" })]],
  [/"limits" of the effect "c"/, [lgcp({ effects: { c: { type: "nearest", limits: [2, 1] } } })]],
  [/"type" of "f" of "effects" must be "matern", "rw2d"/, [lgcp({ effects: { f: { type: "matren" } } })]],
  [/no setting "rang". Did you mean "range"/, [lgcp({ effects: { f: { type: "matern", rang: 1 } } })]],
  [/no field "grade"/, [lgcp({ responses: { r: { value: "grade" } } })]],
  [/same at every point/, [lgcp({ responses: { r: { value: "0 * leaf" } } })]],
  [/needs a "threshold"/, [lgcp(), { op: "predict", as: "map", model: "fit", type: "exceedance" }]],
  [
    /no effect "feld". Did you mean "field"/,
    [lgcp({ cellSize: 50, effects: MATERN }), ...mapAt("e", { type: "effect", effect: "feld" }, [[1, 1]])],
  ],
  [/Strauss process needs "r"/, [{ op: "generate", as: "p", process: "strauss", beta: 1, gamma: 0.5 }]],
  [/"gamma" must be at most 1/, [{ op: "generate", as: "p", process: "strauss", beta: 1, gamma: 2, r: 1 }]],
  [/Poisson process has no "mu"/, [{ op: "generate", as: "p", process: "poisson", lambda: 1, mu: 2 }]],
])("bad input is refused: %s", async (pattern, steps) => {
  await expect(marked(steps)).rejects.toThrow(pattern);
});

test("generated patterns follow the unit: a hard core has no close pair, and γ = 1 is Poisson", async () => {
  const strauss = (as, gamma) => ({
    op: "generate",
    as,
    process: "strauss",
    beta: 2e-4,
    gamma,
    r: 30,
    nsim: 200,
    pairDistance: 30,
  });
  const thomas = { op: "generate", as: "clusters", process: "thomas", kappa: 1e-4, sigma: 40, mu: 5, nsim: 400 };
  const { hard, free, clusters } = await onGold([strauss("hard", 0), strauss("free", 1), thomas]);
  const area = 132_497;
  expect(hard.meanPairs).toBe(0);
  expect(Math.abs(free.mean - 2e-4 * area)).toBeLessThan(4 * Math.sqrt((2e-4 * area) / 200));
  expect(Math.abs(clusters.mean - 5e-4 * area)).toBeLessThan(4 * Math.sqrt(clusters.variance / 400));
});

test("the plan gives the lattice, the counts and the priors in words, without a fit", async () => {
  const steps = [
    { ...lgcp({ cellSize: 5, effects: MATERN }, "plan"), op: "lgcpPlan" },
    { op: "sample", as: "counts", input: "plan", points: "gold" },
  ];
  const { plan, counts } = await onGold(steps);
  expect(plan.grid).toEqual([66, 81]);
  expect(sum(counts.values.map((count) => 1 / count))).toBeCloseTo(plan.occupied, 9);
  expect(plan.priors["field.range"]).toMatch(/^95 % sure to be above 33 km/);
});
