import { BLOCK_ROWS, type Block } from "../fitting/blocks";
import type { Expansion } from "../fitting/newton";
import { addScaled, inner, zeros } from "../fitting/vectors";

const expected = new Float64Array(BLOCK_ROWS);
const weighted = new Float64Array(BLOCK_ROWS);

/** Turns each η − level into weight × exp(η), and returns their sum. */
function exponentiate(values: Float64Array, level: number, weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] = weights[i] * Math.exp(values[i] + level);
  return total;
}

/** Fills `product` with a × b, and returns its sum. */
function multiply(product: Float64Array, a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < product.length; i++) total += product[i] = a[i] * b[i];
  return total;
}

/** Σ μ fₖ fₗ for each pair of a block's features, where μ is the count that a row is expected to hold. */
function featureMoments({ weights, offset, features, loadings }: Block, coefficients: Float64Array): Float64Array {
  const count = features.length;
  const constant = features[0][0];
  const mu = expected.subarray(0, weights.length);
  const product = weighted.subarray(0, weights.length);
  if (offset) mu.set(offset);
  else mu.fill(0);
  for (let k = 1; k < count; k++) addScaled(mu, inner(loadings[k], coefficients), features[k]);
  const moments = new Float64Array(count * count);
  moments[0] = constant * constant * exponentiate(mu, constant * inner(loadings[0], coefficients), weights);
  for (let k = 1; k < count; k++) {
    moments[k] = moments[k * count] = constant * multiply(product, mu, features[k]);
    for (let l = 1; l <= k; l++) moments[k * count + l] = moments[l * count + k] = inner(product, features[l]);
  }
  return moments;
}

function addOuterProduct(lower: readonly Float64Array[], a: Float64Array, b: Float64Array): void {
  for (let j = 0; j < a.length; j++) {
    const row = lower[j];
    const factor = a[j];
    if (factor !== 0) for (let i = 0; i <= j; i++) row[i] += factor * b[i];
  }
}

/**
 * The log-likelihood θ·Σ Z(xᵢ) − ∫ exp(B + θ·Z), less the offset B at the points, with its derivatives.
 * Baddeley, Rubak and Turner (2015), section 9.7.4. `totals` is Σ Z(xᵢ), all that it needs of the points.
 */
export function poissonLikelihood(ground: readonly Block[], totals: Float64Array, theta: Float64Array): Expansion {
  let value = inner(totals, theta);
  const gradient = totals.slice();
  const information = zeros(theta.length, theta.length);
  const mixed = new Float64Array(theta.length);
  for (const block of ground) {
    const { loadings, features } = block;
    const moments = featureMoments(block, theta);
    const constant = features[0][0];
    value -= moments[0] / (constant * constant);
    for (let k = 0; k < loadings.length; k++) {
      addScaled(gradient, -moments[k] / constant, loadings[k]);
      mixed.fill(0);
      for (let l = 0; l < loadings.length; l++) addScaled(mixed, moments[k * loadings.length + l], loadings[l]);
      addOuterProduct(information, loadings[k], mixed);
    }
  }
  return { value, gradient, information };
}
