// Passes over one block of a regression's rows. A block's features lie one after another, each `rows` long, and a
// constant feature of length 1 is implied before them.
import { exponentiate } from "./elementary";
import { Floats, resized, setResult } from "./memory";

const EPSILON: f64 = 2.220446049250313e-16;
/** With less than this share of a feature left, rounding has spoilt its orthogonality, and a second sweep restores it. */
const SECOND_SWEEP: f64 = 1e-5;

export function addressOf(values: Floats, i: i32): usize {
  return changetype<usize>(values) + ((i as usize) << 3);
}

export function inner(a: usize, b: usize, rows: i32): f64 {
  const end = (rows as usize) << 3;
  let first = f64x2.splat(0);
  let second = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 32 <= end; at += 32) {
    first = f64x2.add(first, f64x2.mul(v128.load(a + at), v128.load(b + at)));
    second = f64x2.add(second, f64x2.mul(v128.load(a + at, 16), v128.load(b + at, 16)));
  }
  first = f64x2.add(first, second);
  let total = f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1);
  for (; at < end; at += 8) total += load<f64>(a + at) * load<f64>(b + at);
  return total;
}

/** target = base + factor × values. */
export function addScaled(target: usize, base: usize, factor: f64, values: usize, rows: i32): void {
  const end = (rows as usize) << 3;
  const factors = f64x2.splat(factor);
  let at: usize = 0;
  for (; at + 16 <= end; at += 16) {
    v128.store(target + at, f64x2.add(v128.load(base + at), f64x2.mul(factors, v128.load(values + at))));
  }
  if (at < end) store<f64>(target + at, load<f64>(base + at) + factor * load<f64>(values + at));
}

export function multiply(target: usize, a: usize, b: usize, rows: i32): void {
  const end = (rows as usize) << 3;
  let at: usize = 0;
  for (; at + 16 <= end; at += 16) v128.store(target + at, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  if (at < end) store<f64>(target + at, load<f64>(a + at) * load<f64>(b + at));
}

export function total(values: Floats): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function constantFeature(rows: i32): Floats {
  return new StaticArray<f64>(rows).fill(1 / Math.sqrt(rows));
}

/**
 * Modified Gram–Schmidt. Returns the orthonormal features, without those that add only rounding error. Result 0 is a
 * square matrix by rows: row k holds each given feature's coordinate on the k-th orthonormal one.
 */
export function orthonormalise(features: Floats, rows: i32): Floats {
  const count = features.length / rows + 1;
  const coordinates = new StaticArray<f64>(count * count);
  const constant = addressOf(constantFeature(rows), 0);
  const zero = addressOf(new StaticArray<f64>(rows), 0);
  coordinates[0] = Math.sqrt(rows);
  let kept = 1;
  for (let f = 1; f < count; f++) {
    const feature = addressOf(features, (f - 1) * rows);
    const size = Math.sqrt(inner(feature, feature, rows));
    let left = size;
    for (let sweep = 0; sweep === 0 || (sweep === 1 && left < SECOND_SWEEP * size); sweep++) {
      for (let k = 0; k < kept; k++) {
        const earlier = k === 0 ? constant : addressOf(features, (k - 1) * rows);
        const overlap = inner(earlier, feature, rows);
        addScaled(feature, feature, -overlap, earlier, rows);
        coordinates[k * count + f] += overlap;
      }
      left = Math.sqrt(inner(feature, feature, rows));
    }
    if (kept === rows || !(left > 2 * EPSILON * size)) continue;
    addScaled(addressOf(features, (kept - 1) * rows), zero, 1 / left, feature, rows);
    coordinates[kept++ * count + f] = left;
  }
  setResult(0, coordinates);
  return resized(features, (kept - 1) * rows);
}

/** The address of μ for each row. `constant` is that of the constant feature. */
export function expectedCounts(
  features: Floats,
  weights: Floats,
  offset: Floats,
  coefficients: Floats,
  constant: usize,
): usize {
  const rows = weights.length;
  const mu = addressOf(new StaticArray<f64>(rows + 1), 0);
  addScaled(mu, offset.length > 0 ? addressOf(offset, 0) : mu, coefficients[0], constant, rows);
  for (let k = 1; k < coefficients.length; k++) {
    addScaled(mu, mu, coefficients[k], addressOf(features, (k - 1) * rows), rows);
  }
  exponentiate(mu, rows);
  multiply(mu, mu, addressOf(weights, 0), rows);
  return mu;
}

/** The square matrix of Σ μ fₖ fₗ, where μ = weight × exp(offset + Σ coefficientₖ fₖ). `offset` may be empty. */
export function exponentialMoments(features: Floats, weights: Floats, offset: Floats, coefficients: Floats): Floats {
  const rows = weights.length;
  const count = coefficients.length;
  const constant = addressOf(constantFeature(rows), 0);
  const mu = expectedCounts(features, weights, offset, coefficients, constant);

  const moments = new StaticArray<f64>(count * count);
  const product = addressOf(weights, 0);
  for (let k = 0; k < count; k++) {
    multiply(product, mu, k === 0 ? constant : addressOf(features, (k - 1) * rows), rows);
    for (let l = 0; l <= k; l++) {
      const moment = inner(product, l === 0 ? constant : addressOf(features, (l - 1) * rows), rows);
      moments[k * count + l] = moment;
      moments[l * count + k] = moment;
    }
  }
  return moments;
}
