import { expect, test } from "vitest";
import { naturalSplineBasis } from "../../../core/formula/splines";
import { columnCount, thinPlateColumns, thinPlateFor } from "../../../core/formula/thin-plate";
import { Random } from "../../../core/numerics/random";
import { evenSteps, mean, sum } from "../../../core/numerics/summaries";
import { linearPredictor } from "../penalised/regression.js";

/** A basis for skewed variables far from 0, and a random combination of it as a function of the scaled variables. */
function randomSpline(dimensions, size) {
  const random = new Random(size);
  const draw = (length) =>
    Array.from({ length: dimensions }, () => Float64Array.from({ length }, () => 7e6 + 50 * random.uniform() ** 2));
  const sample = { ground: draw(2000), weights: new Float64Array(2000).fill(1), points: draw(100) };
  const spline = thinPlateFor(sample, size);
  const theta = Array.from({ length: columnCount(spline) }, () => random.normal());
  const [span, ...origin] = spline.frame;
  const at = (...axes) => {
    const values = axes.map((axis, k) => Float64Array.from(axis, (u) => origin[k] + span * u));
    return linearPredictor(thinPlateColumns(spline, values), theta);
  };
  return { sample, spline, at, roughness: sum(theta.slice(0, -dimensions).map((value) => value ** 2)) };
}

test.each([3, 10, 40])("with %i functions, ∫f″² is the sum of the squared coefficients of the bends", (size) => {
  const { spline, at, roughness } = randomSpline(1, size);
  const step = 1 / 4000;
  const f = at(evenSteps(-1, 2, 12_001));
  const curvatures = f.slice(2).map((value, i) => (value - 2 * f[i + 1] + f[i]) / step ** 2);
  expect(columnCount(spline)).toBe(size - 1);
  expect((step * sum(curvatures.map((value) => value ** 2))) / roughness).toBeCloseTo(1, 1.5);
});

test("in two dimensions it is ∫∫ f₁₁² + 2f₁₂² + f₂₂² over the plane", () => {
  const { at, roughness } = randomSpline(2, 8);
  // u = ½ + sinh(t)/4 reaches far out with few steps.
  const ts = evenSteps(-5, 5, 161);
  const [us, widths] = [ts.map((t) => 0.5 + Math.sinh(t) / 4), ts.map((t) => Math.cosh(t) / 4 / 16)];
  const cells = Array.from({ length: 161 ** 2 }, (_, i) => [i % 161, Math.floor(i / 161)]);
  const h = 2e-3;
  const f = (du, dv) => at(...[du, dv].map((shift, axis) => cells.map((cell) => us[cell[axis]] + shift * h)));
  const [middle, east, west, north, south] = [f(0, 0), f(1, 0), f(-1, 0), f(0, 1), f(0, -1)];
  const [ne, nw, se, sw] = [f(1, 1), f(-1, 1), f(1, -1), f(-1, -1)];
  const parts = cells.map(([a, b], i) => {
    const bends = [east[i] + west[i] - 2 * middle[i], north[i] + south[i] - 2 * middle[i]];
    const twist = (ne[i] - nw[i] - se[i] + sw[i]) / 4;
    return (widths[a] * widths[b] * (bends[0] ** 2 + 2 * twist ** 2 + bends[1] ** 2)) / h ** 4;
  });
  expect(sum(parts) / roughness).toBeCloseTo(1, 1.5);
});

test.each([1, 2])("in %i dimensions every column has mean 0 at the points, and a gap stays a gap", (dimensions) => {
  const { sample, spline, at } = randomSpline(dimensions, 12);
  for (const column of thinPlateColumns(spline, sample.points)) expect(mean(column)).toBeCloseTo(0, 9);
  const values = at(
    ...[
      [0.5, NaN],
      [0.5, 0.5],
    ].slice(0, dimensions),
  );
  expect(Array.from(values, Number.isNaN)).toEqual([false, true]);
});

test("far beyond its knots a curve is straight", () => {
  const [near, far, farther] = randomSpline(1, 30).at([1, 1 + 1e4, 1 + 2e4]);
  expect((farther - far) / (far - near)).toBeCloseTo(1, 6);
});

test.each([
  [[0, 0.3, 0.6, 1], 1, [0.9274777915, -2.5505639267, 1.6230861352], [-3.0537634409, 0.8978494624, 3.1559139785]],
  [[0, 1], 1, [-0.8017837257], [1.6035674515]],
  [[0, 0.4, 1], 0, [-3.211864557, 1.1784727517, -0.7365454698], [-2.01244025595, 0.5481783598, 2.5323885251]],
])("natural splines on %j are those of R's ns(), at −1 and 2", (breaks, skipped, below, above) => {
  const basis = naturalSplineBasis(Float64Array.of(-1, 2), breaks, skipped).map((column) => [...column]);
  expect(basis).toEqual(below.map((value, j) => [expect.closeTo(value, 8), expect.closeTo(above[j], 8)]));
});
