// Thin plate splines at some sites, and the pass over a regression's rows that choosing their smoothness needs.
import { Floats } from "./memory";
import { addressOf, addScaled, constantFeature, expectedCounts, inner, multiply } from "./regression";

/** Rows that are worked on together, few enough to stay in the nearest cache. A multiple of 8. */
const STRIP = 64;

/** target = Σₖ factors[k] × the k-th strip of `strips`, eight rows at a time. */
function mixStrips(target: usize, strips: usize, factors: usize, count: i32): void {
  for (let at: usize = 0; at < usize(STRIP << 3); at += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let k = 0, from = strips + at; k < count; k++, from += STRIP << 3) {
      const factor = v128.load64_splat(factors + (k << 3));
      a = f64x2.add(a, f64x2.mul(factor, v128.load(from)));
      b = f64x2.add(b, f64x2.mul(factor, v128.load(from, 16)));
      c = f64x2.add(c, f64x2.mul(factor, v128.load(from, 32)));
      d = f64x2.add(d, f64x2.mul(factor, v128.load(from, 48)));
    }
    v128.store(target + at, a);
    v128.store(target + at, b, 16);
    v128.store(target + at, c, 32);
    v128.store(target + at, d, 48);
  }
}

/** |u − knot|³/12 for each knot. Beyond the outer knots, 0 and 1, each goes on along its tangent. */
function cubicsAt(strips: Floats, i: i32, u: f64, knots: Floats): void {
  const within = max<f64>(0, min<f64>(1, u));
  for (let k = 0; k < knots.length; k++) {
    const gap = within - knots[k];
    strips[k * STRIP + i] = (abs<f64>(gap) * gap * (gap + 3 * (u - within))) / 12;
  }
}

/** r² log r / 8π for each knot. */
function platesAt(strips: Floats, i: i32, u: f64, v: f64, knots: Floats): void {
  for (let k = 0; k < knots.length >> 1; k++) {
    const square = (u - knots[2 * k]) * (u - knots[2 * k]) + (v - knots[2 * k + 1]) * (v - knots[2 * k + 1]);
    strips[k * STRIP + i] = square == 0 ? 0 : (square * Math.log(square)) / (16 * Math.PI);
  }
}

/**
 * Columns one after another, each a row of `mixing` times (the radial function about each knot, 1, u, v). `v` is empty
 * in one dimension. The place is (first − origin₀, second − origin₁)/span. Where it is not finite, nor is any column.
 */
export function thinPlateColumns(first: Floats, second: Floats, frame: Floats, knots: Floats, mixing: Floats): Floats {
  const rows = first.length;
  const flat = second.length == 0;
  const radials = flat ? knots.length : knots.length >> 1;
  const width = radials + (flat ? 2 : 3);
  const count = mixing.length / width;
  const columns = new StaticArray<f64>(count * rows);
  const strips = new StaticArray<f64>((radials + 3) * STRIP);
  const mixed = addressOf(new StaticArray<f64>(STRIP), 0);
  for (let start = 0; start < rows; start += STRIP) {
    const length = min(STRIP, rows - start);
    for (let i = 0; i < length; i++) {
      const u = (first[start + i] - frame[1]) / frame[0];
      const v = flat ? 0 : (second[start + i] - frame[2]) / frame[0];
      if (flat) cubicsAt(strips, i, u, knots);
      else platesAt(strips, i, u, v, knots);
      strips[radials * STRIP + i] = 1;
      strips[(radials + 1) * STRIP + i] = u;
      strips[(radials + 2) * STRIP + i] = v;
    }
    for (let j = 0; j < count; j++) {
      mixStrips(mixed, addressOf(strips, 0), addressOf(mixing, j * width), width);
      memory.copy(addressOf(columns, j * rows + start), mixed, length << 3);
    }
  }
  for (let i = 0; i < rows; i++) {
    const size = first[i] + (flat ? 0 : second[i]);
    if (!isFinite(size)) for (let j = 0; j < count; j++) columns[j * rows + i] = size;
  }
  return columns;
}

/**
 * Σ μ h fₖ for each feature of a block, where μ is as in `exponentialMoments` and h = fᵀ A f. `variance` is the
 * symmetric matrix A, by rows.
 */
export function leverageMoments(
  features: Floats,
  weights: Floats,
  offset: Floats,
  coefficients: Floats,
  variance: Floats,
): Floats {
  const rows = weights.length;
  const count = coefficients.length;
  const constant = addressOf(constantFeature(rows), 0);
  const mu = expectedCounts(features, weights, offset, coefficients, constant);
  // With the entries off the diagonal doubled, the lower triangle gives the whole form.
  for (let k = 0; k < count; k++) for (let l = 0; l < k; l++) variance[k * count + l] *= 2;
  const moments = new StaticArray<f64>(count);
  const strips = new StaticArray<f64>(count * STRIP);
  const mixed = addressOf(new StaticArray<f64>(STRIP), 0);
  const leverage = addressOf(new StaticArray<f64>(STRIP), 0);
  for (let start = 0; start < rows; start += STRIP) {
    const length = min(STRIP, rows - start);
    memory.fill(leverage, 0, STRIP << 3);
    for (let k = 0; k < count; k++) {
      const strip = addressOf(strips, k * STRIP);
      memory.copy(strip, k == 0 ? constant : addressOf(features, (k - 1) * rows + start), length << 3);
      mixStrips(mixed, addressOf(strips, 0), addressOf(variance, k * count), k + 1);
      multiply(mixed, mixed, strip, length);
      addScaled(leverage, leverage, 1, mixed, length);
    }
    multiply(leverage, leverage, mu + (start << 3), length);
    for (let k = 0; k < count; k++) moments[k] += inner(leverage, addressOf(strips, k * STRIP), length);
  }
  return moments;
}
