import { expect, test } from "vitest";
import { scatter, study } from "./studies.js";

const points = scatter(200);
const test2 = (small, large) => study(points, { small, large, test: { op: "anova", models: ["small", "large"] } });

test.each([
  ["~ x", "~ bs(x, 5)", 4],
  ["~ I(2 * x - y)", "~ x + y", 1],
  ["~ offset(log(x))", "~ log(x)", 1],
  ["~ (x < 0.5)", "~ cut(x, c(-1, 0.2, 0.5, 2))", 1],
  ["~ x", "~ I(1 - x)", 0],
])("%s is nested in %s, whatever the names", async (smaller, larger, df) => {
  const { small, large, test } = await test2(smaller, larger);
  expect(test.df).toEqual([df]);
  // Each of the three fits has its own quadrature, good to 0.3 in the log-likelihood.
  expect(Math.abs(test.deviance[0] - 2 * (large.logLik - small.logLik))).toBeLessThan(0.6);
  expect(test.p[0] === null).toBe(df === 0);
});

test.each([
  ["~ x + y", "~ x", /other way round/],
  ["~ x", "~ log(x) + y", /Compare their AICs/],
  ["~ offset(x)", "~ y", /not nested/],
  ["~ 1", "~ x + offset(log(x > 0.01))", /not nested/],
  [{ op: "ppm", formula: "p ~ 1", subset: [0, 0, 1, 0.5] }, "~ x", /different ground/],
])("%j against %s is refused", (small, large, message) => expect(test2(small, large)).rejects.toThrow(message));

test("a candidate that lacks values takes the same ground from every model", async () => {
  const { test, added, best, total, alone } = await study(points, {
    patchy: { op: "calculate", expression: "ifelse(y < 0.5, NA, y)" },
    small: "~ x",
    large: "~ x + patchy",
    alone: { op: "ppm", formula: "p ~ x", subset: [0, 0.5, 1, 1] },
    test: { op: "anova", models: ["small", "large"] },
    added: { op: "add1", model: "small", scope: "~ . + patchy" },
    best: { op: "step", model: "large" },
    total: { op: "predict", model: "best", type: "count" },
  });
  expect(test.deviance[0]).toBeLessThan(1);
  expect(test.warnings.join()).toContain(`the same ${alone.count} points`);
  expect(added.aic).toBeCloseTo(alone.aic, 3);
  expect(best).toMatchObject({ path: ["- patchy"], count: alone.count, aic: expect.closeTo(alone.aic, 3) });
  expect(total.estimate).toBeCloseTo(alone.count, 2);
});

test("a ranking agrees with its models fitted one by one", async () => {
  const { ranks, best, full } = await study(points, {
    best: "~ x",
    full: "~ x * y",
    ranks: { op: "rankModels", model: "full" },
  });
  const aicOf = (formula) => ranks.models.find((model) => model.formula === formula).aic;
  expect(ranks.terms).toEqual(["x"]);
  expect([aicOf("~ x"), aicOf("~ x + y + x:y")]).toEqual([expect.closeTo(best.aic, 3), expect.closeTo(full.aic, 3)]);
  expect(ranks.models.reduce((total, { weight }) => total + weight, 0)).toBeCloseTo(1, 12);
  // A test against the best is given only where one model holds the other.
  expect(ranks.models.filter(({ p }) => p === null).map(({ formula }) => formula)).toEqual(["~ x", "~ y"]);
});

test("searches refuse what they cannot do", async () => {
  const search = (formula, step) => study(points, { fit: formula, search: { model: "fit", ...step } });
  await expect(search("~ polynom(x, y, 4)", { op: "rankModels" })).rejects.toThrow(/limit is 4096/);
  await expect(search("~ x", { op: "step", keep: "~ y" })).rejects.toThrow(/"y" cannot be kept/);
});

test("two maps' agreement on the best ground runs from none to all", async () => {
  const compared = (second) => ({ op: "compareMaps", model: "fit", first: "~ x", second, cells: 40 });
  const steps = {
    fit: "~ 1",
    same: compared("~ log(x)"),
    opposite: compared("~ offset(-x)"),
    across: compared("~ y"),
    flat: compared("~ 1"),
  };
  const { same, opposite, across, flat } = await study(points, steps);
  expect([same, opposite, across].map(({ overlap }) => overlap)).toEqual(
    [1, 0, 0.1].map((share) => expect.closeTo(share, 9)),
  );
  expect(flat.overlap).toBeNull();
});
