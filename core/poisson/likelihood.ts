import type { Block } from "../fitting/blocks";
import type { Expansion } from "../fitting/newton";
import { addScaled, inner, zeros } from "../fitting/vectors";
import { runKernel } from "../kernels/runtime";

/** Σ μ fₖ fₗ for each pair of a block's features, where μ is the count that a row is expected to hold. */
function featureMoments({ weights, offset, features, loadings }: Block, theta: Float64Array): Float64Array {
  const coefficients = new Float64Array(loadings.length);
  for (let k = 0; k < loadings.length; k++) coefficients[k] = inner(loadings[k], theta);
  if (weights.length > 1) return runKernel("exponentialMoments", features, weights, offset, coefficients).floats();
  return Float64Array.of(weights[0] * Math.exp(coefficients[0] + (offset[0] ?? 0)));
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
    const { loadings, weights } = block;
    const moments = featureMoments(block, theta);
    // Feature 0 is 1/√rows, so the first row of the moments holds Σ μ and each Σ μ fₖ.
    value -= moments[0] * weights.length;
    for (let k = 0; k < loadings.length; k++) {
      addScaled(gradient, -moments[k] * Math.sqrt(weights.length), loadings[k]);
      mixed.fill(0);
      for (let l = 0; l < loadings.length; l++) addScaled(mixed, moments[k * loadings.length + l], loadings[l]);
      addOuterProduct(information, loadings[k], mixed);
    }
  }
  return { value, gradient, information };
}
