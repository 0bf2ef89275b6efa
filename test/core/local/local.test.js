import { expect, test } from "vitest";
import { foldAt, rectangle, scatter } from "../../support/made-up-study.js";
import { drawn } from "../../support/recipes.js";
import { locppm, ppm, study, warningsOf } from "../irregular/studies.js";

const PLACES = [
  [50, 50],
  [12, 81],
  [97, 4],
];
const wave = { op: "calculate", expression: "sin(y / 3)" };
/** The coefficient of the wave runs from −1 in the west to 1 in the east. */
const turning = scatter(1, 1500, (x, y) => Math.exp((x / 50 - 1) * Math.sin(y / 3) - 1));
const steady = scatter(2, 300, (_, y) => Math.exp(Math.sin(y / 3) - 1));

/** The steps that read a map of "fit" at some places. The values are those of the step `name`. */
const read = (name, options, locations = PLACES) => ({
  [`${name}Map`]: { op: "predict", model: "fit", ...options },
  [name]: { op: "sample", input: `${name}Map`, locations },
});

/** The integral over the square of a Gaussian kernel with a peak of 1, by the midpoint rule. */
function kernelMass(place, sigma) {
  const along = (centre) => {
    let total = 0;
    for (let at = 0.05; at < 100; at += 0.1) total += 0.1 * Math.exp(-((at - centre) ** 2) / (2 * sigma ** 2));
    return total;
  };
  return along(place[0]) * along(place[1]);
}

const kernelSum = (places, [x, y], sigma) =>
  places.reduce((total, [u, v]) => total + Math.exp(-((u - x) ** 2 + (v - y) ** 2) / (2 * sigma ** 2)), 0);

test("a local constant is the edge-corrected kernel estimate, with its variance and its leave-one-out score", async () => {
  const sigma = 15;
  const { fit, at, se, total } = await study(steady, {
    fit: locppm("~ 1", sigma),
    ...read("at"),
    ...read("se", { type: "coefficientSe" }),
    total: { op: "predict", model: "fit", type: "count" },
  });
  PLACES.forEach((place, i) => {
    const [nearby, mass] = [kernelSum(steady, place, sigma), kernelMass(place, sigma)];
    expect(at.values[i] / (nearby / mass)).toBeCloseTo(1, 2);
    expect(se.values[i] / Math.sqrt(kernelMass(place, sigma / Math.SQRT2) / (nearby * mass))).toBeCloseTo(1, 2);
  });
  const leftOut = steady.map((place) => Math.log((kernelSum(steady, place, sigma) - 1) / kernelMass(place, sigma)));
  expect(Math.abs(fit.cv.logLik[0] - leftOut.reduce((a, b) => a + b) + total.estimate)).toBeLessThan(0.3);
});

test("a huge bandwidth gives the global coefficients, errors and effect curve", async () => {
  const effect = (model) => ({ op: "effect", model, covariate: "wave", at: [-1, 0.5] });
  const formula = "~ wave + x + offset(y / 100)";
  const { global, b, t, own, usual } = await study(steady, {
    wave,
    global: ppm(formula),
    fit: locppm(formula, 1e5),
    ...read("b", { type: "coefficient", coefficient: "wave" }),
    ...read("t", { type: "coefficientT", coefficient: "wave" }),
    own: effect("fit"),
    usual: effect("global"),
  });
  for (const value of b.values) expect(value).toBeCloseTo(global.coefficients.wave.estimate, 2);
  for (const value of t.values) expect(value / global.coefficients.wave.z).toBeCloseTo(1, 2);
  for (const part of ["intensity", "se"])
    own[part].forEach((value, i) => expect(value / usual[part][i]).toBeCloseTo(1, 2));
});

test("the search finds a coefficient that changes sign, whatever the covariate's unit", async () => {
  const across = [20, 50, 80].map((x) => [x, 50]);
  const maps = (name) => ({
    ...read("b", { type: "coefficient", coefficient: name }, across),
    ...read("t", { type: "coefficientT", coefficient: name }, across),
  });
  const { fit, b, t } = await study(turning, { wave, fit: locppm("~ wave"), ...maps("wave") });
  expect(Math.max(...fit.cv.logLik) - fit.cv.global).toBeGreaterThan(50);
  expect([fit.sigma > 8, fit.sigma < 35, fit.warnings]).toEqual([true, true, []]);
  [-0.6, 0, 0.6].forEach((truth, i) => expect(Math.abs(b.values[i] - truth)).toBeLessThan(0.2));
  expect([t.values[0] < -4, Math.abs(t.values[1]) < 3, t.values[2] > 4]).toEqual([true, true, true]);

  const raw = { op: "calculate", expression: "7e6 + 1000 * sin(y / 3)" };
  const other = await study(turning, { raw, fit: locppm("~ raw", fit.sigma), ...maps("raw") });
  other.b.values.forEach((value, i) => expect(1000 * value).toBeCloseTo(b.values[i], 2));
  other.t.values.forEach((value, i) => expect(value).toBeCloseTo(t.values[i], 1));
});

test("an effect curve and an explanation at a place agree with the maps there", async () => {
  const [, location] = PLACES;
  const { at, se, curve, why } = await study(turning, {
    wave,
    fit: locppm("~ wave", 15),
    ...read("at", {}, [location]),
    ...read("se", { type: "se" }, [location]),
    curve: { op: "effect", model: "fit", covariate: "wave", location, at: [Math.sin(location[1] / 3)] },
    why: { op: "explain", model: "fit", location },
  });
  expect(curve.intensity[0] / at.values[0]).toBeCloseTo(1, 6);
  expect(curve.se[0] / se.values[0]).toBeCloseTo(1, 6);
  expect((why.average * why.evidence.wave.factor * why.place) / at.values[0]).toBeCloseTo(1, 6);
});

test("an effect curve spans only the values near its place", async () => {
  const curve = { op: "effect", model: "fit", covariate: "x", location: [15, 50] };
  const { z, fixed } = (await study(steady, { fit: locppm("~ x + y", 10), curve })).curve;
  expect([z[0], z.at(-1), fixed.y]).toEqual([0, 35, 50].map((value) => expect.closeTo(value, 1)));
});

test("a category's coefficient is blank far from that category, where the intensity is still mapped", async () => {
  const layers = { belt: drawn("Polygon", [rectangle(0, 0, 15, 100)]) };
  const places = [15, 90].map((x) => [x, 50]);
  const steps = { fit: locppm("~ belt", 10), ...read("b", { type: "coefficient" }, places), ...read("at", {}, places) };
  const { fit, b, at } = await study(turning, steps, layers);
  expect([Math.abs(b.values[0]) < 0.5, b.values[1]]).toEqual([true, null]);
  expect(at.values[1]).toBeCloseTo(0.15, 1);
  expect(warningsOf(fit)).toMatch(/too few points lie nearby to estimate "beltTRUE"/);
});

test("each fold chooses its own bandwidth, without that fold's points", async () => {
  const sigmas = Array.from({ length: 6 }, (_, i) => 6 * 1.2 ** i);
  const camped = scatter(3, 150, (x, y) => 0.05 + Math.exp(-((x - 20) ** 2 + (y - 20) ** 2) / 500));
  const validate = (places) =>
    study(places, { fit: locppm("~ 1", sigmas), board: { op: "crossValidate", models: ["fit"], blockSize: 25 } });
  const huddled = camped.map((place) => (foldAt(place) === 0 ? place.map((at) => at - 0.9 * (at % 25)) : place));
  const [before, after] = [await validate(camped), await validate(huddled)];
  const expected = ({ board }) => board.models.fit.folds.expected[0];
  expect(after.fit.sigma).not.toBe(before.fit.sigma);
  expect(expected(after)).toBeCloseTo(expected(before), 6);
});

test("steady coefficients, and a bandwidth too narrow for the points, are pointed out", async () => {
  const { searched } = await study(steady, { wave, searched: locppm("~ wave") });
  expect(searched.presentation.summary[0]).toMatch(/One set of coefficients will do/);
  const { narrow } = await study(steady.slice(0, 20), { narrow: locppm("~ 1", 3) });
  expect(warningsOf(narrow)).toMatch(/bandwidth is too narrow/);
  expect(narrow.presentation.summary[0]).toMatch(/worse than the global fit.*search for a better one/);
});

test.each([
  [{ fit: locppm("~ x", 0.1) }, /too narrow for this study area/],
  [{ fit: locppm("~ s(x)", 20) }, /A local fit/],
  [{ fit: locppm("~ x + y", 50), ...read("b", { type: "coefficient" }) }, /Say which "coefficient"/],
  [{ fit: ppm("~ x"), ...read("b", { type: "coefficient" }) }, /Fit a local model/],
  [{ fit: locppm("~ x", 50), best: { op: "step", model: "fit" } }, /no single likelihood/],
  [{ fit: locppm("~ x", 50), curve: { op: "effect", model: "fit", covariate: "x", location: [-5, 0] } }, /outside/],
  [{ fit: ppm("~ x"), curve: { op: "effect", model: "fit", covariate: "x", location: [5, 5] } }, /same coefficients/],
])("%j is refused", async (steps, reason) => {
  await expect(study(steady, steps)).rejects.toThrow(reason);
});
