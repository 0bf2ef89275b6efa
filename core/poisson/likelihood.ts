import { NO_OFFSET, combinationIn, featureOf, weightedTotals, type Block } from "../fitting/blocks";
import type { Expansion } from "../fitting/newton";
import { addScaled, inner, zeros } from "../fitting/vectors";
import { runKernel } from "../kernels/runtime";
import { sum } from "../numerics/summaries";
import { PRESENCE_RULES, type RowRule } from "./presence";
import type { Link } from "./settings";

/** Where there are hundreds of small blocks, making arrays for each costs more than its sums. */
const scratch = { moments: new Float64Array(), mixed: new Float64Array() };

/**
 * Σ μ fₖ fₗ for each pair of a block's features, where μ is the count that a row is expected to hold. The next call
 * overwrites them.
 */
function featureMoments({ weights, offset, features, loadings }: Block, theta: Float64Array): Float64Array {
  const coefficients = new Float64Array(loadings.length);
  for (let k = 0; k < loadings.length; k++) coefficients[k] = inner(loadings[k], theta);
  if (weights.length === 1) return Float64Array.of(weights[0] * Math.exp(coefficients[0] + (offset[0] ?? 0)));
  if (scratch.moments.length < loadings.length ** 2) scratch.moments = new Float64Array(loadings.length ** 2);
  return runKernel("exponentialMoments", features, weights, offset, coefficients).floatsInto(scratch.moments);
}

function addOuterProduct(lower: readonly Float64Array[], a: Float64Array, b: Float64Array): void {
  for (let j = 0; j < a.length; j++) {
    const row = lower[j];
    const factor = a[j];
    if (factor !== 0) for (let i = 0; i <= j; i++) row[i] += factor * b[i];
  }
}

/** Adds a block's `featureMoments` to the lower triangle of the columns' moments. */
function addMoments(lower: readonly Float64Array[], { loadings }: Block, moments: Float64Array): void {
  if (scratch.mixed.length !== lower.length) scratch.mixed = new Float64Array(lower.length);
  const { mixed } = scratch;
  for (let k = 0; k < loadings.length; k++) {
    mixed.fill(0);
    for (let l = 0; l < loadings.length; l++) addScaled(mixed, moments[k * loadings.length + l], loadings[l]);
    addOuterProduct(lower, loadings[k], mixed);
  }
}

/** Adds Σ weight × ZZᵀ over a block's rows, with these weights in place of its own. */
export function addCrossProducts(lower: readonly Float64Array[], block: Block, weights: Float64Array): void {
  addMoments(lower, block, featureMoments({ ...block, weights, offset: NO_OFFSET }, new Float64Array(lower.length)));
}

/**
 * The log-likelihood θ·Σ Z(xᵢ) − ∫ exp(B + θ·Z), less the offset B at the points, with its derivatives.
 * Baddeley, Rubak and Turner (2015), section 9.7.4. `totals` is Σ Z(xᵢ), all that it needs of the points.
 */
export function poissonLikelihood(ground: readonly Block[], totals: Float64Array, theta: Float64Array): Expansion {
  let value = inner(totals, theta);
  const gradient = totals.slice();
  const information = zeros(theta.length, theta.length);
  for (const block of ground) {
    const { loadings, weights } = block;
    const moments = featureMoments(block, theta);
    // Feature 0 is 1/√rows, so the first row of the moments holds Σ μ and each Σ μ fₖ.
    value -= moments[0] * weights.length;
    for (let k = 0; k < loadings.length; k++) addScaled(gradient, -moments[k] * Math.sqrt(weights.length), loadings[k]);
    addMoments(information, block, moments);
  }
  return { value, gradient, information };
}

/** The log-likelihood of absences and presences, each weighted by its count. */
export function presenceLikelihood(
  rule: RowRule,
  absences: readonly Block[],
  presences: readonly Block[],
  theta: Float64Array,
): Expansion {
  let value = 0;
  const gradient = new Float64Array(theta.length);
  const information = zeros(theta.length, theta.length);
  let first = 0;
  const terms = { value: 0.5, slope: 0.5, curvature: 0.5 };
  const add = (block: Block, present: boolean) => {
    const { weights, offset, loadings } = block;
    const slopes = combinationIn(block, theta);
    addScaled(slopes, 1, offset);
    const curvatures = new Float64Array(weights.length);
    let part = 0;
    for (let i = 0; i < weights.length; i++) {
      rule(slopes[i], present, terms, first + i);
      part += weights[i] * terms.value;
      slopes[i] = weights[i] * terms.slope;
      curvatures[i] = weights[i] * terms.curvature;
    }
    value += part;
    first += weights.length;
    loadings.forEach((loading, k) => addScaled(gradient, inner(slopes, featureOf(block, k)), loading));
    addCrossProducts(information, block, curvatures);
  };
  for (const block of absences) add(block, false);
  for (const block of presences) add(block, true);
  return { value, gradient, information };
}

/** The whole log-likelihood of some rows, as a function of the coefficients of their `count` columns. */
export function likelihoodOf(
  link: Link,
  ground: readonly Block[],
  points: readonly Block[],
  count: number,
): (theta: Float64Array) => Expansion {
  if (link !== "log") return (theta) => presenceLikelihood(PRESENCE_RULES[link], ground, points, theta);
  const totals = weightedTotals(points, count);
  const offsets = sum(points.map(({ weights, offset }) => (offset.length > 0 ? inner(weights, offset) : 0)));
  return (theta) => {
    const expansion = poissonLikelihood(ground, totals, theta);
    return { ...expansion, value: expansion.value + offsets };
  };
}
