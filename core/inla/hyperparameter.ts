// Hyperparameters and their priors. The engine works with θ: the logarithm of an sd or range, or a factor in its unit.
import { chiSquareTail, normalCdf } from "../numerics/distributions";

export type Prior =
  /** The value is exponential (`power` 1), or its reciprocal is (−1). */
  | { readonly type: "exponential"; readonly rate: number; readonly power: 1 | -1 }
  /** Of 1 / value². */
  | { readonly type: "gamma"; readonly shape: number; readonly rate: number }
  /** `unit` is a change that matters, which makes θ of order 1. */
  | { readonly type: "normal"; readonly mean: number; readonly sd: number; readonly unit: number };

export interface Hyperparameter {
  readonly name: string;
  readonly prior: Prior;
  /** The value that the search starts from. */
  readonly start: number;
  /** A guess at 1 / Var θ, which sizes the first step. */
  readonly information: number;
}

export const valueOf = (prior: Prior, theta: number): number =>
  prior.type === "normal" ? theta * prior.unit : Math.exp(theta);

export const thetaOf = (prior: Prior, value: number): number =>
  prior.type === "normal" ? value / prior.unit : Math.log(value);

/** The log density of θ, up to a constant. */
export function logPrior(prior: Prior, theta: number): number {
  if (prior.type === "normal") return -(((theta * prior.unit - prior.mean) / prior.sd) ** 2) / 2;
  if (prior.type === "gamma") return -2 * prior.shape * theta - prior.rate * Math.exp(-2 * theta);
  return prior.power * theta - prior.rate * Math.exp(prior.power * theta);
}

/** The prior chance of a value below this. */
export function priorChanceBelow(prior: Prior, value: number): number {
  if (prior.type === "normal") return normalCdf((value - prior.mean) / prior.sd);
  if (prior.type === "gamma") return chiSquareTail((2 * prior.rate) / value ** 2, 2 * prior.shape);
  return prior.power === 1 ? -Math.expm1(-prior.rate * value) : Math.exp(-prior.rate / value);
}
