// DIC and WAIC, over all observations, with D = −2 Σ log p(y | predictor).
import { runKernel } from "../kernels/runtime";
import { sum } from "../numerics/summaries";
import type { Laplace } from "./laplace";
import { UNOBSERVED, likelihoodConstant } from "./latent-model";
import type { Component } from "./moments";

export interface Criteria {
  readonly dic: number;
  readonly pD: number;
  readonly waic: number;
  readonly pWaic: number;
  /** False if observations with very wide predictors make up much of `pWaic`. */
  readonly waicReliable: boolean;
}

/** An observation whose log-likelihood has a larger posterior variance is beyond a normal marginal's reach. */
const WILD_VARIANCE = 10;

/** The first component must be at the hyperparameters' mode. */
export function criteriaOf(laplace: Laplace, components: readonly Component[]): Criteria {
  const families = Int32Array.from(laplace.model.families);
  const observed = Float64Array.from(laplace.model.observed);
  const count = families.length;
  const pointwise = (theta: readonly number[], means: Float64Array, variances: Float64Array) => {
    const { floats } = runKernel("pointwiseFit", families, observed, laplace.weightsAt(theta), means, variances);
    return [floats(0), floats(1), floats(2)];
  };
  const fits = components.map(({ theta, predictors }) => pointwise(theta, predictors.means, predictors.variances));
  const meanPredictors = new Float64Array(count);
  let [constant, expected, logMean, pWaic, wild] = [0, 0, 0, 0, 0];
  for (let r = 0; r < count; r++) {
    if (families[r] === UNOBSERVED) continue;
    // Sums are taken about the first component's values, so that nothing overflows or cancels.
    const [origin, logOrigin] = [fits[0][0][r], fits[0][2][r]];
    let [first, second, density] = [0, 0, 0];
    for (let k = 0; k < fits.length; k++) {
      const { weight, predictors } = components[k];
      const gap = fits[k][0][r] - origin;
      first += weight * gap;
      second += weight * (gap * gap + fits[k][1][r]);
      density += weight * Math.exp(fits[k][2][r] - logOrigin);
      meanPredictors[r] += weight * predictors.means[r];
    }
    const variance = second - first * first;
    constant += likelihoodConstant(families[r], observed[r]);
    expected += origin + first;
    logMean += logOrigin + Math.log(density);
    pWaic += variance;
    const isBounded = observed[r] === 0 && fits[0][1][r] === -origin;
    if (isBounded || variance > WILD_VARIANCE) wild += variance;
  }
  const pD = 2 * (sum(pointwise(components[0].theta, meanPredictors, new Float64Array(count))[0]) - expected);
  return {
    dic: pD - 2 * (expected + constant),
    pD,
    waic: -2 * (logMean + constant - pWaic),
    pWaic,
    waicReliable: wild < 0.2 * pWaic || wild === 0,
  };
}
