import { describe, expect, test } from "vitest";
import { movedWithin, scatter } from "../../support/made-up-study.js";
import { drawn } from "../../support/recipes.js";
import { ippm, ppm, profilepl, study, warningsOf } from "./studies.js";

/** Four times as dense west of x = 30. */
const stepped = scatter(1, 400, (x) => (x < 30 ? 1 : 0.25));
/** log λ = 2 exp(−x/20), and a constant. */
const haloed = scatter(2, 1500, (x) => Math.exp(2 * Math.exp(-x / 20) - 2));
const [STEP, HALO] = ["~ I(x < r)", "~ exp(-x / reach)"];
const steps = (from, to, by) => ({ r: { from, to, by } });

/** The log-likelihood of one intensity on each side of x = r. */
function twoLevels(places, r) {
  const west = places.filter(([x]) => x < r).length;
  const side = (count, area) => count * Math.log(count / area) - count;
  return side(west, 100 * r) + side(places.length - west, 100 * (100 - r));
}

describe("a profile", () => {
  test("of a threshold has its closed form, and its interval holds the truth", async () => {
    const { fit } = await study(stepped, { fit: profilepl(STEP, steps(10, 60, 0.25)) });
    fit.profile.r.forEach((r, i) => expect(fit.profile.logLik[i]).toBeCloseTo(twoLevels(stepped, r), 3));
    const { lo, hi } = fit.parameters.r;
    expect([lo < 30, hi > 30, hi - lo < 6, fit.warnings]).toEqual([true, true, true, []]);
    expect(fit.aic).toBeCloseTo(6 - 2 * Math.max(...fit.profile.logLik), 6);
    expect(fit.presentation.charts[0].marks.find(({ type }) => type === "shade").ranges).toEqual([[lo, hi]]);
  });

  test("with coarse steps claims no more than they can show", async () => {
    const { fit } = await study(stepped, { fit: profilepl(STEP, { r: [13, 23, 33, 43, 53] }) });
    expect(fit.parameters.r).toEqual({ estimate: 33, lo: 23, hi: 43 });
  });

  test.each([
    ["the accurate quadrature", {}],
    ["a grid", { quadrature: { nd: 30 } }],
    ["controls", { controls: "barren" }],
  ])("of two parameters equals the separate fits, with %s", async (_, settings) => {
    const formula = (r, p) => `~ I(x < ${r}) + offset(${p} * y / 100)`;
    const pairs = [0, 0.5].flatMap((p) => [20, 30].map((r) => [r, p]));
    const { fit, ...single } = await study(
      stepped,
      {
        fit: profilepl(formula("r", "p"), { r: [20, 30], p: [0, 0.5] }, settings),
        ...Object.fromEntries(pairs.map((pair, i) => [`at${i}`, ppm(formula(...pair), settings)])),
      },
      { barren: drawn("Point", scatter(3, 300)) },
    );
    pairs.forEach((_, i) => expect(fit.profile.logLik[i]).toBeCloseTo(single[`at${i}`].logLik, 2));
  });

  test("warns of a peak at the edge, of a flat likelihood, and of values with none", async () => {
    const { edge, flat, gaps } = await study(stepped, {
      edge: profilepl(STEP, steps(5, 20, 5)),
      flat: profilepl("~ I(r * x)", steps(1, 3, 1)),
      gaps: profilepl("~ log(x + r)", { r: [-20, 1, 10, 100] }),
    });
    expect([edge.parameters.r.hi, warningsOf(edge)]).toEqual([null, expect.stringMatching(/edge.*larger values/)]);
    expect(warningsOf(flat)).toMatch(/hardly changes/);
    expect([gaps.count, gaps.profile.logLik[0]]).toEqual([400, null]);
    expect(warningsOf(gaps)).toMatch(/no likelihood at 1 of its 4/);
  });
});

describe("Newton's method", () => {
  test("recovers a decay length in any unit, and agrees with the profile", async () => {
    const { fit, tiny, listed } = await study(haloed, {
      fit: ippm(HALO, { reach: 5 }),
      tiny: ippm("~ exp(-x * 1e6 / reach)", { reach: 6e7 }),
      listed: profilepl(HALO, { reach: { from: 10, to: 35, by: 0.25 } }),
    });
    const [{ estimate, se }, profiled] = [fit.parameters.reach, listed.parameters.reach];
    expect(Math.abs(estimate - 20)).toBeLessThan(2.5 * se);
    expect(tiny.parameters.reach.estimate / 1e6).toBeCloseTo(estimate, 1);
    expect(tiny.parameters.reach.se / 1e6 / se).toBeCloseTo(1, 2);
    expect(Math.abs(profiled.estimate - estimate)).toBeLessThan(0.25);
    expect((profiled.hi - profiled.lo) / (3.92 * se)).toBeCloseTo(1, 1);
  });

  test("gives a coefficient that is disguised as a parameter its usual estimate and error", async () => {
    const { plain, fit } = await study(haloed, {
      plain: ppm("~ x + y + I(x * y)"),
      fit: ippm("~ y + offset(a * x + b * x * y)", { a: 0, b: 0 }),
    });
    for (const [name, term] of Object.entries({ a: "x", b: "I(x * y)" })) {
      const { estimate, se } = plain.coefficients[term];
      expect((fit.parameters[name].estimate - estimate) / se).toBeCloseTo(0, 1);
      expect(fit.parameters[name].se / se).toBeCloseTo(1, 2);
    }
    expect(fit.aic).toBeCloseTo(plain.aic, 2);
  });

  test("flags a parameter that a coefficient absorbs, or whose best value is infinite", async () => {
    const domed = scatter(4, 600, (x) => Math.exp(-((x / 60) ** 2)));
    const { absorbed, endless } = await study(domed, {
      absorbed: ippm("~ I(a * x)", { a: 1 }),
      endless: ippm(HALO, { reach: 20 }),
    });
    expect([absorbed.converged, endless.converged, endless.parameters.reach.se]).toEqual([false, false, null]);
    expect(warningsOf(absorbed)).toMatch(/hardly changes/);
    expect(warningsOf(endless)).toMatch(/grows without end/);
  });
});

test.each([
  [ippm(HALO, {}), /"reach" is no covariate, and has no value in "start"/],
  [ippm("~ x", {}), /no irregular parameter/],
  [ippm(STEP, { r: 30 }), /not smooth in "r".*jump.*profilepl/s],
  [ippm("~ pmin(x, r)", { r: 30 }), /kink/],
  [ippm("~ s(y) + I(x^p)", { p: 1 }), /no steady peak/],
  [ippm("~ x + r", { r: 1 }), /no term by itself/],
  [profilepl("~ x", { r: [1, 2] }), /names "r", but the formula does not hold it/],
  [profilepl(STEP, steps(10, 5, 1)), /do not lead "r" from 10 to 5/],
  [profilepl(STEP, steps(0, 100, 1e-6)), /The limit is 10000/],
  [profilepl("~ bs(x^r, 4)", steps(1, 2, 1)), /knots or bands/],
])("%j is refused", async (fit, reason) => {
  await expect(study(stepped, { fit })).rejects.toThrow(reason);
});

describe("a model with irregular parameters", () => {
  test("predicts, explains and simulates as the model with its estimates typed in", async () => {
    const uses = (model) => ({
      [`${model}Count`]: { op: "predict", model, type: "count", region: [0, 0, 40, 50] },
      [`${model}Effect`]: { op: "effect", model, covariate: "x", at: [29, 31] },
      [`${model}Why`]: { op: "explain", model, location: [10, 10] },
      [`${model}Drawn`]: { op: "simulate", model, seed: 1 },
      [`${model}Targets`]: { op: "targets", input: model, fraction: 0.2 },
    });
    const found = await study(stepped, {
      own: profilepl(STEP, steps(10, 50, 10)),
      typed: ppm("~ I(x < 30)"),
      ...uses("own"),
      ...uses("typed"),
    });
    const numbers = (model) => [
      found[`${model}Count`].estimate,
      ...found[`${model}Effect`].intensity,
      found[`${model}Why`].evidence.x.factor,
      found[`${model}Drawn`].expected,
      found[`${model}Targets`].table.expected[0],
    ];
    numbers("own").forEach((value, i) => expect(value / numbers("typed")[i]).toBeCloseTo(1, 3));
  });

  test("is changed, tested and searched with its parameters counted", async () => {
    const found = await study(haloed, {
      fit: ippm(HALO, { reach: 10 }),
      wider: { op: "update", model: "fit", formula: "~ . + y" },
      none: { op: "update", model: "fit", formula: "~ 1" },
      fixed: ppm("~ exp(-x / 15)"),
      ofTerm: { op: "anova", models: ["none", "fit"] },
      ofValue: { op: "anova", models: ["fixed", "fit"] },
      ofOther: { op: "anova", models: ["fit", "wider"] },
      best: { op: "step", model: "wider" },
    });
    const { fit, wider, none, ofTerm, ofValue, ofOther, best } = found;
    expect([none.df, fit.df, wider.df, none.parameters]).toEqual([1, 3, 4, undefined]);
    expect([ofTerm.df, ofValue.df, ofOther.df]).toEqual([[2], [1], [1]]);
    expect(warningsOf(ofTerm)).toMatch(/χ² distribution does not hold/);
    expect([ofValue.warnings, ofOther.warnings]).toEqual([[], []]);
    expect(best.aic).toBeCloseTo(Math.min(fit.aic, wider.aic), 1);
  });

  test("has them estimated again in each fold, without that fold's points", async () => {
    const validate = async (places) => {
      const board = { op: "crossValidate", models: ["fit"], blockSize: 25 };
      const found = await study(places, { fit: ippm(HALO, { reach: 10 }), board });
      return [found.fit.parameters.reach.estimate, found.board.models.fit.folds.expected[0]];
    };
    const [before, after] = [await validate(haloed), await validate(movedWithin(haloed, 0))];
    expect(Math.abs(after[0] - before[0])).toBeGreaterThan(1);
    expect(after[1]).toBeCloseTo(before[1], 6);
  });
});
