import { expect, test } from "vitest";
import { compile } from "../../../core/expression/compile";
import { parse } from "../../../core/expression/parse";
import { contrastCodings } from "../../../core/formula/contrasts";
import { splineBasis } from "../../../core/formula/splines";
import { quantileByArea, recurrenceByArea } from "../../../core/formula/spread";
import { dot, evenSteps, sum } from "../../../core/numerics/summaries";

/** The categories that an expression of constants gives, and its values as their names. */
function categorised(text) {
  const { scale, constants } = compile(parse(text), { text, variables: new Map(), warn() {} });
  return { categories: scale.categories, values: constants.map((code) => scale.categories[code] ?? null) };
}

test.each([1, 2, 3, 5])("B-splines of degree %i sum to 1 and reproduce z, beyond their ends too", (degree) => {
  const breaks = [7e6, 7e6 + 1, 7e6 + 1, 7e6 + 4, 7e6 + 10];
  const knots = [...Array(degree).fill(breaks[0]), ...breaks, ...Array(degree).fill(breaks[4])];
  const z = evenSteps(7e6 - 1, 7e6 + 11, 49);
  const basis = splineBasis(z, breaks, degree);
  // Marsden's identity: the coefficients of z are the means of each function's inner knots.
  const means = basis.map((_, j) => sum(knots.slice(j + 1, j + 1 + degree)) / degree - 7e6);
  z.forEach((value, i) => {
    const row = basis.map((column) => column[i]);
    expect(sum(row)).toBeCloseTo(1, 10);
    expect(dot(row, means)).toBeCloseTo(value - 7e6, 6);
  });
});

test.each([2, 3, 7, 40])("polynomial contrasts on %i categories are orthonormal, with the right sign", (count) => {
  const codings = contrastCodings("poly", Array.from({ length: count }, String)).map(({ values }) => values);
  codings.forEach((a, j) => {
    expect(sum(a)).toBeCloseTo(0, 10);
    expect(a.at(-1)).toBeGreaterThan(0);
    codings.forEach((b, k) => expect(dot(a, b)).toBeCloseTo(Number(j === k), 10));
  });
});

test("quantiles go by area, through ties and outliers", () => {
  const spread = { values: Float64Array.of(1e9, 3, 1, 3, 2), weights: Float64Array.of(1, 2, 4, 2, 1) };
  expect([0.1, 0.4, 0.45, 0.6, 0.9, 0.95].map((p) => quantileByArea(spread, p))).toEqual([1, 1, 2, 3, 3, 1e9]);
});

test("polynomials orthogonal over an even spread are Legendre's", () => {
  const values = evenSteps(-0.9999, 0.9999, 10_000).map((value) => 7e6 + value);
  const recurrence = recurrenceByArea({ values, weights: new Float64Array(10_000).fill(3) }, 3);
  [1, 2, 3].forEach((k) => {
    expect(recurrence[2 * k - 2]).toBeCloseTo(7e6, 5);
    expect(recurrence[2 * k - 1]).toBeCloseTo(k / Math.sqrt(4 * k * k - 1), 5);
  });
});

test.each([
  ["cut(1, c(900, 1200, Inf, -Inf))", ["(-Inf,900]", "(900,1.2e+03]", "(1.2e+03,Inf]"]],
  ["cut(1, c(0.00001, 0.0001, 12.25, 100.5))", ["(1e-05,0.0001]", "(0.0001,12.2]", "(12.2,100]"]],
  ["cut(1, c(1000, 1001, 1002))", ["(1000,1001]", "(1001,1002]"]],
  ["cut(1, 0:2, right = FALSE, include.lowest = TRUE)", ["[0,1)", "[1,2]"]],
  ['cut(1, 0:2, labels = c("near", "far"))', ["near", "far"]],
  ['relevel(c("b", "c", "a"), "c")', ["c", "a", "b"]],
])("the categories of %s are R's", (text, names) => expect(categorised(text).categories).toEqual(names));

test("a band holds its upper edge, and values outside every band are missing", () => {
  expect(categorised("cut(0:3, 0:2)").values).toEqual([null, "(0,1]", "(1,2]", null]);
  expect(categorised("cut(0:1, 0:2, include.lowest = TRUE)").values).toEqual(["[0,1]", "[0,1]"]);
  expect(categorised("factor(c(10, 9, 8), levels = c(9, 10))").values).toEqual(["10", "9", null]);
});
