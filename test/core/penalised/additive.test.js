import { beforeAll, describe, expect, test } from "vitest";
import { cholesky, maximise } from "../../../core/fitting/newton";
import { thinPlateColumns, thinPlateFor } from "../../../core/formula/thin-plate";
import { Random } from "../../../core/numerics/random";
import { mean, sum } from "../../../core/numerics/summaries";
import { solveAdditive } from "../../../core/penalised/additive-solver";
import { likelihoodOf } from "../../../core/poisson/likelihood";
import { onSquare, rectangle, scatter } from "../../support/made-up-study.js";
import { drawn, run } from "../../support/recipes.js";
import { denseRegression, usesOf } from "./regression.js";

/** Laplace's approximation to the restricted likelihood, by its definition. */
function restrictedLikelihood({ ground, points }, groups, rho, start) {
  const likelihood = likelihoodOf("log", ground, points, start.length);
  const objective = (theta) => {
    const { value, gradient, information } = likelihood(theta);
    let penalty = 0;
    groups.forEach((group, j) => {
      for (const k of group) {
        penalty += (Math.exp(rho[j]) * theta[k] ** 2) / 2;
        gradient[k] -= Math.exp(rho[j]) * theta[k];
        information[k][k] += Math.exp(rho[j]);
      }
    });
    return { value: value - penalty, gradient, information };
  };
  const { value, information } = objective(maximise(objective, start, { tolerance: 1e-14 }).at);
  const halfLogDeterminant = sum(cholesky(information, 0).map((column, k) => Math.log(column[k])));
  return value + sum(groups.map(({ length }, j) => length * rho[j])) / 2 - halfLogDeterminant;
}

test.each([1, 2, 3])("the smoothing parameters maximise the restricted likelihood, with few points (%i)", (seed) => {
  const random = new Random(seed);
  const [a, b] = [0, 1].map(() => Float64Array.from({ length: 600 }, () => random.uniform()));
  const areas = a.map(() => 1);
  const counts = a.map((value, i) => random.poisson(0.3 * Math.exp(2 * Math.sin(7 * value) - 20 * (b[i] - 0.4) ** 2)));
  const basisOf = (z) => thinPlateColumns(thinPlateFor({ ground: [z], weights: areas, points: [z] }, 8), [z]);
  const columns = [areas, ...basisOf(a), ...basisOf(b)];
  const groups = [1, 8].map((first) => Array.from({ length: 6 }, (_, k) => first + k));
  const withHeld = denseRegression([...columns, a.map(() => 0)], areas, counts);
  const { smoothing, converged } = solveAdditive({ ...withHeld, start: new Float64Array(15), groups });
  expect(converged).toBe(true);
  const regression = denseRegression(columns, areas, counts);
  for (const moved of [0, 1]) {
    const [below, here, above] = [-0.05, 0, 0.05].map((shift) => {
      const rho = smoothing.rho.map((value, j) => value + (j === moved ? shift : 0));
      return restrictedLikelihood(regression, groups, rho, smoothing.theta);
    });
    expect(here).toBeGreaterThan(Math.max(below, above));
  }
});

const ppm = (as, formula, more) => ({ op: "ppm", as, points: "sites", formula, ...more });
const layers = { belt: drawn("Polygon", [rectangle(0, 0, 100, 20)]) };
const fitted = (places, ...steps) => run(onSquare(places, steps, layers));
const mapped = (as, locations, request) => [
  { op: "predict", as: `${as}Map`, ...request },
  { op: "sample", as, input: `${as}Map`, locations },
];

describe("a wave in x, a slope in y and a belt with no points", () => {
  const shape = (x, y) => Math.exp(Math.sin(x / 11) + y / 100 - 2);
  const places = scatter(3, 900, (x, y) => (y < 20 ? 0 : shape(x, y)));
  const across = [10, 17, 30, 52, 70, 86].map((x) => [x, 60]);
  const formula = "~ s(x) + s(y, k = 6) + belt";
  let output;
  beforeAll(async () => {
    output = await fitted(
      places,
      ppm("fit", formula),
      ppm("tiled", formula, { quadrature: { nd: 200 } }),
      ppm("line", "~ s(x) + y + belt"),
      ...mapped("term", across, { model: "fit", type: "effect", effect: "s(x)" }),
      ...mapped("error", across, { model: "fit", type: "effectSe", effect: "s(x)" }),
      ...mapped("inBelt", [[50, 10]], { model: "fit" }),
      { op: "effect", as: "beyond", model: "fit", covariate: "x", at: [100, 150, 200] },
      { op: "anova", as: "bend", models: ["line", "fit"] },
      { op: "drop1", as: "dropped", model: "fit" },
      { op: "update", as: "more", model: "line", formula: "~ . + s(cos(y / 3), k = 5)" },
      { op: "step", as: "stepped", model: "more", k: Math.log(900) },
      { op: "leverage", as: "leverage", model: "line" },
      { op: "summarise", as: "leverages", input: "leverage" },
      ...usesOf("fit"),
    );
  }, 120_000);

  test("the wave is found within its errors, and the slope stays straight", () => {
    const { fit, line, term, error } = output;
    const centre = mean(places.map(([x]) => Math.sin(x / 11)));
    across.forEach(([x], i) =>
      expect(Math.abs(term.values[i] - Math.sin(x / 11) + centre)).toBeLessThan(3 * error.values[i]),
    );
    expect(Math.max(...error.values)).toBeLessThan(0.2);
    expect(fit.smooths["s(x)"].edf).toBeGreaterThan(4);
    expect(fit.smooths["s(y)"].edf).toBeLessThan(2);
    expect(fit.df).toBeCloseTo(2 + fit.smooths["s(x)"].edf + fit.smooths["s(y)"].edf, 9);
    expect(Math.abs(fit.logLik - line.logLik)).toBeLessThan(1);
  });

  test("the empty belt diverges as it does in a plain fit", () => {
    expect(output.fit).toMatchObject({ diverging: ["beltTRUE"], aliased: [], converged: true });
    expect(output.inBelt.values).toEqual([0]);
  });

  test("the quadrature agrees with one of 40,000 tiles", () => {
    const { fit, tiled } = output;
    expect(Math.abs(fit.logLik - tiled.logLik)).toBeLessThan(0.3);
    for (const name of fit.names.filter((each) => each !== "beltTRUE")) {
      const { estimate, se } = fit.coefficients[name];
      expect(Math.abs(estimate - tiled.coefficients[name].estimate)).toBeLessThan(0.05 * se);
    }
  });

  test("beyond the ground the log intensity is straight, as the result says", () => {
    const [first, second, third] = output.beyond.intensity.map(Math.log);
    expect(third - second).toBeCloseTo(second - first, 8);
    expect(output.fit.presentation.summary.join(" ")).toMatch(/^s\(x\) bends.*goes on along its last trend/);
  });

  test("tests use effective degrees of freedom, and say that they are approximate", () => {
    const { fit, bend, dropped, stepped } = output;
    expect(bend.p[0]).toBeGreaterThan(0.2);
    // Each eigenvalue f of F lies in 0…1, and counts 2f − f² in a test.
    expect(dropped.terms["s(x)"].df).toBeGreaterThan(fit.smooths["s(x)"].edf + 0.25);
    expect(dropped.terms["s(x)"].df).toBeLessThan(fit.smooths["s(x)"].maxDf);
    expect(dropped.terms["s(x)"].p).toBeLessThan(1e-20);
    expect(stepped.terms).toEqual(["s(x)", "y", "belt"]);
    for (const { warnings } of [bend, dropped, stepped]) expect(warnings.join()).toContain("approximate");
  });

  test("the leverage adds up to the effective number of coefficients that have an estimate", () => {
    expect(output.leverages.integral).toBeCloseTo(output.line.df - 1, 1);
    expect(output.leverage.mean * 1e4).toBeCloseTo(output.line.df - 1, 6);
  });

  test("the model counts, simulates, validates, yields targets and explains a place", () => {
    const { count, simulated, validated, targets, why } = output;
    expect(count.estimate).toBeCloseTo(900, 0);
    expect(count.se).toBeCloseTo(30, 0);
    expect(Math.abs(mean(simulated.counts) - 900)).toBeLessThan(30);
    expect(validated.models.fit.auc).toBeGreaterThan(0.65);
    expect(targets.count).toBe(2);
    expect(why.presentation.summary.join()).toMatch(/favour.*\bx\b/);
  });
});

test("a surface finds a dome, whichever way its axes are turned, and is drawn with its error", async () => {
  const dome = (x, y) => Math.exp(-((x - 40) ** 2 + (y - 60) ** 2) / 1500);
  const spots = [
    [40, 60],
    [60, 40],
    [20, 75],
  ];
  const { fit, turned, values, others } = await fitted(
    scatter(4, 1000, dome),
    ppm("fit", "~ s(x, y)"),
    ppm("turned", "~ s(7e6 + 0.6 * x + 0.8 * y, 0.6 * y - 0.8 * x)"),
    ...mapped("values", spots, { model: "fit" }),
    ...mapped("others", spots, { model: "turned" }),
  );
  spots.forEach((spot, i) => {
    // The dome's integral over the square is 4,249.
    expect(Math.abs(Math.log(values.values[i] / ((1000 * dome(...spot)) / 4249)))).toBeLessThan(0.2);
    expect(others.values[i] / values.values[i]).toBeCloseTo(1, 2);
  });
  expect(turned.df).toBeCloseTo(fit.df, 1);
  expect(fit.presentation.charts.map(({ type }) => type)).toEqual(["heat-map", "heat-map"]);
});

test("neither the unit nor the origin of a variable changes its smooth", async () => {
  const places = scatter(6, 300, (x) => Math.exp(Math.sin(x / 11) - 1));
  const { fit, ...others } = await fitted(
    places,
    ppm("fit", "~ s(x)"),
    ppm("huge", "~ s(7e6 + 1000 * x)"),
    ppm("tiny", "~ s(x / 1e9)"),
  );
  for (const { df, logLik } of Object.values(others))
    expect([df, logLik]).toEqual([expect.closeTo(fit.df, 2), expect.closeTo(fit.logLik, 2)]);
});

test("a smooth of an exactly loglinear pattern is the straight line, with one degree of freedom", async () => {
  // The quantiles of a density in proportion to exp(x / 50).
  const places = Array.from({ length: 200 }, (_, i) => [50 * Math.log1p(((i + 0.5) / 200) * Math.expm1(2)), 50]);
  const { smooth, line } = await fitted(places, ppm("smooth", "~ s(x)"), ppm("line", "~ x"));
  expect(smooth.smooths["s(x)"].edf).toBeCloseTo(1, 2);
  expect(smooth.logLik).toBeCloseTo(line.logLik, 2);
  expect(smooth.presentation.summary[0]).toContain("is a straight line");
});

test("averaged along the curve and over patterns, the 95 % band holds the truth about that often", async () => {
  const at = Array.from({ length: 20 }, (_, i) => 2.5 + 5 * i);
  const wave = (x) => Math.sin((Math.PI * x) / 50);
  const held = [];
  for (let seed = 1; seed <= 40; seed++) {
    const places = scatter(seed, 250, (x) => Math.exp(wave(x) - 1));
    const { fit } = await fitted(places, ppm("fit", "~ s(x)"));
    const [{ x, lo, hi }] = fit.presentation.charts[0].marks;
    const centre = mean(places.map(([z]) => wave(z)));
    for (const i of at.map((z) => x.findIndex((value) => value >= z)))
      held.push(Number(lo[i] <= wave(x[i]) - centre && wave(x[i]) - centre <= hi[i]));
  }
  // Some 200 independent stretches of curve give a standard error of 0.015.
  expect(mean(held)).toBeGreaterThan(0.91);
  expect(mean(held)).toBeLessThan(0.995);
});

describe("awkward formulas", () => {
  const places = scatter(5, 120, (x) => x / 100);

  test("a straight part that is already there is aliased, and changes nothing", async () => {
    const { alone, twice } = await fitted(places, ppm("alone", "~ s(x)"), ppm("twice", "~ x + s(x)"));
    expect(twice.aliased).toEqual(["s(x).9"]);
    expect([twice.logLik, twice.df]).toEqual([expect.closeTo(alone.logLik, 2), expect.closeTo(alone.df, 2)]);
  });

  test("a covariate with three values, and a smooth for each class, can be fitted", async () => {
    const { few, classes, each } = await fitted(
      places,
      ppm("few", "~ s((x > 34) + (x > 68))"),
      ppm("classes", "~ factor((x > 34) + (x > 68))"),
      ppm("each", "~ belt * s(x, k = 5)"),
    );
    expect(few.df).toBeLessThan(3.001);
    expect(classes.logLik - few.logLik).toBeLessThan(1);
    expect(Object.keys(each.smooths)).toEqual(["s(x)", "belt:s(x)"]);
    expect(each.converged).toBe(true);
  });

  test.each([
    ["~ s(x, y / 50, k = 10)", 120, "scale(x)"],
    ["~ s(exp(x / 4))", 120, "Smooth its logarithm"],
    ["~ s(x) - 1", 120, 'Remove the "- 1"'],
    ["~ s(x):belt", 120, "Add the term belt"],
    ["~ s(x, y)", 3, "on 3 points"],
  ])("a doubtful smooth is flagged: %s", async (formula, count, message) => {
    expect((await fitted(places.slice(0, count), ppm("fit", formula))).fit.warnings.join()).toContain(message);
  });

  test("classes give a smooth its level as an intercept does", async () => {
    const { usual, bare } = await fitted(places, ppm("usual", "~ belt + s(x)"), ppm("bare", "~ belt + s(x) - 1"));
    expect(bare.logLik).toBeCloseTo(usual.logLik, 2);
    expect(bare.warnings).toEqual([]);
  });

  test("the bootstrap shows no coefficient of a basis", async () => {
    const { spread } = await fitted(places, ppm("fit", "~ s(x) + y"), {
      op: "bootstrap",
      as: "spread",
      model: "fit",
      nsim: 10,
    });
    expect(spread.presentation.tables[0].rows.map(([name]) => name)).toEqual(["(Intercept)", "y"]);
  });

  test("ns() has R's names, and with two columns or more holds the straight line", async () => {
    const { curve, tests } = await fitted(places, ppm("line", "~ x"), ppm("curve", "~ ns(x, df = 3)"), {
      op: "anova",
      as: "tests",
      models: ["line", "curve"],
    });
    expect(curve.names).toEqual(["(Intercept)", "ns(x, df = 3)1", "ns(x, df = 3)2", "ns(x, df = 3)3"]);
    expect(tests.df).toEqual([2]);
  });

  test.each([
    [ppm("fit", "~ s(belt)"), /"belt" is true or false/],
    [ppm("fit", "~ s(x, 5)"), /k = 5/],
    [ppm("fit", "~ s(x, y, x * y)"), /one or two variables/],
    [ppm("fit", "~ s(x, by = belt)"), /rock \* s\(z\)/],
    [ppm("fit", "~ s(x, k = 2)"), /from 3 to/],
    [ppm("fit", "~ s(0 * x)"), /needs a covariate that varies/],
    [ppm("fit", "~ s(x, 2 * x)"), /vary apart from each other/],
    [ppm("fit", "~ s(x):s(y)"), /multiplies two smooths/],
    [ppm("fit", "~ s(x) + s(x, k = 5)"), /the same smooth/],
    [ppm("fit", "~ log(s(x))"), /a term of its own/],
    [ppm("fit", "~ s(x)", { method: "logi" }), /cannot go with "logi"/],
    [{ op: "slrm", as: "fit", points: "sites", formula: "~ s(x)", cellSize: 5 }, /a pixel regression/],
    [{ op: "lgcp", as: "fit", points: "sites", formula: "~ s(x)" }, /cannot choose the smoothness/],
  ])("what makes no sense is refused: $formula", async (step, message) => {
    await expect(fitted(places, step)).rejects.toThrow(message);
  });
});
