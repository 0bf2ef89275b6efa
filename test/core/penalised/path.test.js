import { describe, expect, test } from "vitest";
import { Random } from "../../../core/numerics/random";
import { dot, mean, sum } from "../../../core/numerics/summaries";
import { PathSolver, TRUST } from "../../../core/penalised/path";
import { onSquare, rectangle, scatter } from "../../support/made-up-study.js";
import { drawn, run } from "../../support/recipes.js";
import { denseRegression, linearPredictor, usesOf } from "./regression.js";

/** Columns that are nearly alike, exactly alike, huge and constant, with fewer points than some have columns. */
function awkwardRegression(seed, expected) {
  const random = new Random(seed);
  const draw = () => Float64Array.from({ length: 400 }, () => random.normal());
  const [a, b, wobble] = [draw(), draw(), draw()];
  const columns = [
    a.map(() => 1),
    a,
    a.map((value, i) => value + 0.01 * wobble[i]),
    a.slice(),
    b.map((value) => 7e6 + 1e3 * value),
    a.map(() => 3),
    b.map((value) => Number(value > 2)),
    ...Array.from({ length: 15 }, draw),
  ];
  const areas = a.map(() => 0.5 + random.uniform());
  const counts = a.map((value, i) => random.poisson((expected / 600) * areas[i] * Math.exp(0.8 * value - 0.5 * b[i])));
  return { columns, areas, counts };
}

test.each([
  [1, 300],
  [1, 15],
  [0.5, 300],
  [0, 15],
])("with alpha %f and about %i points, every fit on the path meets the conditions for a minimum", (alpha, expected) => {
  const { columns, areas, counts } = awkwardRegression(expected, expected);
  const solver = new PathSolver(denseRegression(columns, areas, counts), columns.length, true, alpha);
  const means = columns.map((column) => dot(column, areas) / sum(areas));
  const centred = columns.map((column, j) => column.map((value) => value - means[j]));
  const spreads = centred.map((column) =>
    Math.sqrt(
      dot(
        column.map((value) => value ** 2),
        areas,
      ) / sum(areas),
    ),
  );
  for (const lambda of solver.usualLambdas().filter((_, i) => i % 8 === 0)) {
    const { theta, logLik, converged } = solver.fitAt(lambda, TRUST.chosen);
    const eta = linearPredictor(columns, theta);
    const residuals = eta.map((value, i) => counts[i] - areas[i] * Math.exp(value));
    expect(converged).toBe(true);
    expect(sum(residuals)).toBeCloseTo(0, 5);
    expect(logLik).toBeCloseTo(dot(counts, eta) - sum(counts), 5);
    expect(theta[5]).toBe(0);
    for (const j of [...columns.keys()].filter((j) => j !== 0 && j !== 5)) {
      const slope = dot(centred[j], residuals) / sum(counts) / spreads[j];
      const pull = lambda * (alpha * Math.sign(theta[j]) + (1 - alpha) * spreads[j] * theta[j]);
      if (theta[j] === 0) expect(Math.abs(slope)).toBeLessThan(lambda * alpha + 1e-6);
      else expect(slope).toBeCloseTo(pull, 6);
    }
  }
});

const ppm = (as, formula, penalty, more) => ({ op: "ppm", as, points: "sites", formula, penalty, ...more });
const layers = { belt: drawn("Polygon", [rectangle(0, 0, 20, 100)]) };
const fitted = (places, ...steps) => run(onSquare(places, steps, layers));

test("on two classes the lasso moves n λ s points from the richer to the poorer, even if one has none", async () => {
  for (const outside of [0.2, 0]) {
    const places = scatter(1, 200, (x) => (x < 20 ? 1 : outside));
    const { fit } = await fitted(places, ppm("fit", "~ belt", { lambda: 0.1 }));
    // The indicator of a fifth of the ground has the standard deviation 0.4.
    const inside = places.filter(([x]) => x < 20).length - 200 * 0.1 * 0.4;
    expect(fit.coefficients["(Intercept)"].estimate).toBeCloseTo(Math.log((200 - inside) / 8000), 7);
    expect(fit.coefficients.beltTRUE).toMatchObject({
      estimate: expect.closeTo(Math.log(inside / 2000 / ((200 - inside) / 8000)), 7),
      se: null,
    });
  }
});

test("ridge runs from the flat model to the plain fit, and shares an effect equally between twins", async () => {
  const places = scatter(3, 200, (x) => Math.exp((x - 100) / 40));
  const { ridge, plain } = await fitted(
    places,
    ppm("ridge", "~ x + I(2 * x)", { alpha: 0, lambda: [1e7, 1, 1e-7] }),
    ppm("plain", "~ x"),
  );
  const { df, coefficients } = ridge.path;
  expect([df[0], df[2]]).toEqual([expect.closeTo(1, 5), expect.closeTo(2, 5)]);
  expect(coefficients.x[1] / coefficients["I(2 * x)"][1]).toBeCloseTo(2, 6);
  expect((2 * coefficients.x[2]) / plain.coefficients.x.estimate).toBeCloseTo(1, 3);
});

test("a choice that only traces a few points is flagged", async () => {
  const { fit } = await fitted(scatter(3, 3), ppm("fit", "~ polynom(x, y, 4)", { criterion: "aic" }));
  expect(fit.warnings.join()).toMatch(/degrees of freedom on 3 points.*"cv"/);
});

describe("a trend in x among useless terms", () => {
  const places = scatter(2, 250, (x) => Math.exp((x - 100) / 40));
  const formula = "~ x + y + belt + sin(y / 9) + cos(x / 7)";

  test("the path runs from no term to the plain fit, whatever the units, and BIC keeps the true term", async () => {
    const rescaled = formula.replace("x +", "I(1e6 + 1000 * x) +");
    const { lasso, plain, other } = await fitted(
      places,
      ppm("lasso", formula, {}),
      ppm("plain", formula),
      ppm("other", rescaled, {}),
    );
    expect(lasso.path.df.slice(0, 2)).toEqual([1, 2]);
    expect(lasso.path.logLik.at(-1)).toBeCloseTo(plain.logLik, 3);
    expect(lasso.kept).toEqual(["x"]);
    lasso.path.logLik.forEach((value, i) => expect(other.path.logLik[i]).toBeCloseTo(value, 3));
    expect(lasso.presentation.summary.join(" ")).not.toMatch(/\bNA\b|NaN/);
    expect(lasso.presentation.charts.map(({ title }) => title)).toContain("Path of the coefficients");
  });

  test("an offset is part of the model with no terms, from which the path starts", async () => {
    const { fit, bare } = await fitted(
      places,
      ppm("fit", "~ x + offset(x / 100)", {}),
      ppm("bare", "~ offset(x / 100)"),
    );
    expect(fit.path.df.slice(0, 2)).toEqual([1, 2]);
    expect(fit.path.logLik[0]).toBeCloseTo(bare.logLik, 4);
  });

  test("the cross-validated score is that of fits made without each fold", async () => {
    const lambda = [0.3, 0.05, 0.001];
    const { fit, ...others } = await fitted(
      places,
      ppm("fit", "~ x + y + belt", { criterion: "cv", blockSize: 25, lambda }),
      ppm("one", "~ x + y + belt", { lambda: lambda[1] }),
      { op: "crossValidate", as: "judged", models: ["one"], blockSize: 25 },
    );
    expect(Math.abs(fit.path.score[1] + 2 * others.judged.models.one.logScore)).toBeLessThan(0.2);
    expect(fit.lambda).toBe(lambda[fit.path.score.indexOf(Math.min(...fit.path.score))]);
    expect(fit.lambda).toBeLessThan(0.3);
  });

  test("the model counts, simulates, validates, yields targets and explains a place", async () => {
    const { count, simulated, validated, targets, why } = await fitted(
      places,
      ppm("fit", formula, {}),
      ...usesOf("fit"),
    );
    expect(count).toMatchObject({ estimate: expect.closeTo(250, 0), se: null });
    expect(Math.abs(mean(simulated.counts) - 250)).toBeLessThan(15);
    expect(validated.models.fit.auc).toBeGreaterThan(0.6);
    expect(targets.count).toBe(1);
    expect(why.presentation.summary.join()).toMatch(/favour.*\bx\b/);
  });

  test.each([
    [[ppm("fit", "~ s(x)", {})], /s\(x\) has a penalty of its own/],
    [[ppm("fit", "~ x", {}, { method: "logi" })], /cannot go with "logi"/],
    [[ppm("fit", "~ 1", {})], /no term to shrink/],
    [[ppm("fit", "~ x", { lambda: [0.1, 1] })], /must decrease/],
    [[ppm("fit", "~ x", { blockSize: 10 })], /is for cross-validation/],
    [[ppm("fit", "~ x", { criterion: "cv", blockSize: 500 })], /every point lies in one fold/],
    [[ppm("fit", "~ x", {}), { op: "predict", as: "map", model: "fit", type: "se" }], /no standard errors/],
    [[ppm("fit", "~ x", {}), { op: "anova", as: "tests", model: "fit" }], /"fit" is a penalised fit/],
    [[ppm("fit", "~ x", {}), { op: "step", as: "search", model: "fit" }], /"fit" is a penalised fit/],
  ])("what makes no sense is refused: %#", async (steps, message) => {
    await expect(fitted(places, ...steps)).rejects.toThrow(message);
  });

  test.each([
    [{ lambda: [5, 4] }, /uses none of the evidence/],
    [{ lambda: [0.5, 0.4] }, /on the edge of the path/],
    [{ lambda: 0 }, /no penalty/],
  ])("a doubtful penalty is flagged: %j", async (penalty, message) => {
    expect((await fitted(places, ppm("fit", "~ x", penalty))).fit.warnings.join()).toMatch(message);
  });
});
