import { describe, expect, test } from "vitest";
import { drawn } from "../../support/recipes.js";
import { estimates, predicted, rectangle, scatter, study } from "./studies.js";

const points = scatter(200);
const others = scatter(300, 1).map(([x, y]) => [y, x]);
const layers = { barren: drawn("Point", others) };
const fit = (formula, more) => ({ op: "ppm", points: "p", formula, ...more });
const logi = (formula, more) => fit(formula, { method: "logi", ...more });
const interceptSe = ({ coefficients }) => coefficients["(Intercept)"].se;

describe("logistic fits", () => {
  test("a constant's variance is 1/n with one dummy point in each tile, and 1/n + 1/m with random ones", async () => {
    const { tiled, thrown } = await study(points, {
      tiled: logi("~ 1", { quadrature: { nd: 10 } }),
      thrown: logi("~ 1", { quadrature: { nd: 10, dummy: "poisson" } }),
    });
    expect(Math.exp(estimates(tiled)[0])).toBeCloseTo(200, 6);
    expect(interceptSe(tiled) ** 2).toBeCloseTo(1 / 200, 6);
    expect(interceptSe(thrown) ** 2).toBeCloseTo(1 / 200 + 1 / thrown.dummyPoints, 6);
  });

  test("types that share their dummy points lose nothing in the contrast between them", async () => {
    const own = logi("~ kind", { marks: "kind", quadrature: { nd: 8, dummy: "poisson" } });
    const { own: found } = await study(points, { own }, { properties: (i) => ({ kind: i < 50 ? "a" : "b" }) });
    expect(found.coefficients.kindb.estimate).toBeCloseTo(Math.log(3), 6);
    expect(found.coefficients.kindb.se ** 2).toBeLessThan(1 / 50 + 1 / 150 + 0.5 / found.dummyPoints);
    expect(found.coefficients.kindb.se ** 2).toBeGreaterThan(0.999 * (1 / 50 + 1 / 150));
  });

  test("many dummy points give the maximum likelihood fit, offset and subset included", async () => {
    const [formula, subset] = ["~ x + offset(y)", [0.2, 0, 1, 0.7]];
    const { exact, own } = await study(points, {
      exact: fit(formula, { subset }),
      own: logi(formula, { subset, quadrature: { nd: 150 } }),
    });
    expect(own.area).toBeCloseTo(0.56, 9);
    for (const [name, { estimate, se }] of Object.entries(exact.coefficients)) {
      expect(Math.abs(own.coefficients[name].estimate - estimate)).toBeLessThan(0.05 * se);
      expect(own.coefficients[name].se / se).toBeCloseTo(1, 1);
    }
  });

  test("a category with no points has no estimate, and one with no dummy point does not converge", async () => {
    const [x, y] = points[0];
    const speck = rectangle(x - 1e-4, y - 1e-4, x + 1e-4, y + 1e-4);
    const steps = { empty: logi("~ (x < 0.02)"), full: logi("~ speck", { quadrature: { dummy: "grid", nd: 11 } }) };
    const { empty, full } = await study(
      points.filter(([east]) => east > 0.02),
      steps,
      { layers: { speck } },
    );
    expect(empty.diverging).toHaveLength(1);
    expect(full.converged).toBe(false);
    expect(full.warnings.join()).toMatch(/points but no dummy point/);
  });

  test("are changed, tested and searched on the same dummy points", async () => {
    const { small, large, tests, best } = await study(points, {
      small: logi("~ x", { seed: 5 }),
      large: { op: "update", model: "small", formula: "~ . + y" },
      tests: { op: "anova", models: ["small", "large"] },
      best: { op: "step", model: "large" },
    });
    expect(tests.deviance[0]).toBeCloseTo(2 * (large.logLik - small.logLik), 6);
    expect(best.coefficients.x.se).toBeCloseTo(small.coefficients.x.se, 5);
  });

  test("a change of method says which of the model's settings is in the way", async () => {
    const steps = {
      own: fit("~ x", { quadrature: { ntile: 8 } }),
      next: { op: "update", model: "own", method: "logi" },
    };
    await expect(study(points, steps)).rejects.toThrow(/list "quadrature" in "without"/);
  });

  test("residuals take the fit as given, and leverage is refused", async () => {
    const { left } = await study(points, {
      own: logi("~ x"),
      left: { op: "lurking", model: "own", covariate: "y", at: [2] },
    });
    expect(left.sd[0]).toBeCloseTo(Math.sqrt(200), 0);
    await expect(study(points, { own: logi("~ x"), most: { op: "leverage", model: "own" } })).rejects.toThrow(
      /another method/,
    );
  });
});

describe("cases and controls", () => {
  const risk = fit("~ (x > 0.5)", { controls: "barren" });

  test("give the odds ratio of a 2 × 2 table, and call it no intensity", async () => {
    const {
      risk: own,
      at,
      atMap,
    } = await study(points, { risk, ...predicted("at", "risk", [[0.9, 0.5]]) }, { layers });
    const [a, b, c, d] = [points, others].flatMap((all) =>
      [true, false].map((east) => all.filter(([x]) => x > 0.5 === east).length),
    );
    const { estimate, se } = own.coefficients[own.names[1]];
    expect(estimate).toBeCloseTo(Math.log((a * d) / (b * c)), 7);
    expect(se).toBeCloseTo(Math.sqrt(1 / a + 1 / b + 1 / c + 1 / d), 5);
    expect(at.values[0]).toBeCloseTo(a / c, 7);
    expect(own.presentation.summary[0]).toMatch(/relative risk is highest/);
    expect(atMap.presentation.summary[0]).toMatch(/odds of a point of "p" against one of "barren"/);
  });

  test.each([{ op: "simulate" }, { op: "predict", type: "count" }, { op: "residuals" }, { op: "checkModel" }])(
    "%j is refused, as it needs an intensity",
    async (step) => {
      await expect(study(points, { risk, next: { ...step, model: "risk" } }, { layers })).rejects.toThrow(
        /odds of a point/,
      );
    },
  );
});

describe("variational Bayes", () => {
  const bayes = (formula, prior) => fit(formula, { method: "VBlogi", prior, quadrature: { dummy: "barren" } });

  test("is the fixed point that plain iteration reaches", async () => {
    const [priorMean, priorVariance, offset] = [4, 0.02, -Math.log(300)];
    let [mean, variance] = [0, 1];
    for (let round = 0; round < 500; round++) {
      const xi = Math.sqrt((mean + offset) ** 2 + variance);
      const weight = (500 * Math.tanh(xi / 2)) / (2 * xi);
      variance = 1 / (1 / priorVariance + weight);
      mean = variance * (priorMean / priorVariance + 200 - 250 - weight * offset);
    }
    const { own } = await study(
      points,
      { own: bayes("~ 1", { mean: [priorMean], variance: [priorVariance] }) },
      { layers },
    );
    expect(estimates(own)[0]).toBeCloseTo(mean, 6);
    expect(own.aic).toBeNull();
    expect(own.presentation.summary.join()).toMatch(/the two disagree/);
  });

  test("a prior settles what the data cannot, and a vague one is flagged", async () => {
    const formula = "~ x + I(2 * x) + (y > 2)";
    const steps = {
      firm: bayes(formula, { mean: [0, 0, 0, 3], variance: [100, 1, 1, 4] }),
      vague: bayes("~ (x < 0.02)"),
    };
    const { firm, vague } = await study(
      points.filter(([x]) => x > 0.02),
      steps,
      { layers },
    );
    const [, once, twice, unseen] = firm.names.map((name) => firm.coefficients[name]);
    expect(twice.estimate).toBeCloseTo(2 * once.estimate, 6);
    expect(unseen.estimate).toBeCloseTo(3, 8);
    expect(unseen.se).toBeCloseTo(2, 8);
    expect(vague.warnings.join()).toMatch(/do not settle/);
  });

  test.each([
    [
      [
        [1, 2],
        [2, 1],
      ],
    ],
    [
      [
        [1, 0.5],
        [0, 1],
      ],
    ],
  ])("the variance %j is refused", async (variance) => {
    await expect(study(points, { own: bayes("~ x", { variance }) }, { layers })).rejects.toThrow(
      /symmetric and positive/,
    );
  });
});

describe("comparisons that make no sense", () => {
  const slrm = (formula, more) => ({ op: "slrm", points: "p", formula, cellSize: 0.02, ...more });
  const tests = { op: "anova", models: ["small", "large"] };

  test.each([
    ["methods", fit("~ x"), logi("~ x + y"), /different fitting methods/],
    ["links", slrm("~ x"), slrm("~ x + y", { link: "log" }), /different fitting methods/],
    ["cell sizes", slrm("~ x"), slrm("~ x + y", { cellSize: 0.025 }), /different cells/],
    ["draws", logi("~ x"), logi("~ x + y", { seed: 2 }), /different dummy points/],
    ["controls", logi("~ x"), logi("~ x + y", { controls: "barren" }), /different controls/],
    ["priors", logi("~ x"), fit("~ x + y", { method: "VBlogi" }), /Bayesian fit/],
  ])("a test across %s is refused", async (_, small, large, message) => {
    await expect(study(points, { small, large, tests }, { layers })).rejects.toThrow(message);
  });

  test("random quadratures of different seeds are fitted again on the accurate one", async () => {
    const quadrature = { dummy: "stratified" };
    const found = await study(points, {
      small: fit("~ x", { quadrature }),
      large: fit("~ x + y", { quadrature, seed: 2 }),
      tests,
    });
    expect(found.tests.warnings.join()).toMatch(/fitted again on the accurate one/);
  });
});
