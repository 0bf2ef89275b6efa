// Integrated nested Laplace approximation, from start to finish.
import { UserError } from "../errors";
import { criteriaOf, type Criteria } from "./criteria";
import { findMode } from "./find-mode";
import { thetaOf } from "./hyperparameter";
import { designSize, integrate } from "./integrate";
import { SHARP, type Approximation, type Laplace } from "./laplace";
import { NormalMixture, hyperparameterMarginal, type Marginal } from "./marginals";
import { componentsOf, type Component } from "./moments";

export interface Posterior {
  /** At the hyperparameters' mode. */
  readonly centre: Approximation;
  /** The latent values' posterior is their mixture. The first is at the mode. */
  readonly components: readonly Component[];
  /** In the order of the model's. */
  readonly hyperparameters: readonly Marginal[];
  readonly criteria: Criteria;
  /** A mode was found, the posterior falls away on all sides of it, and nothing higher was met. */
  readonly converged: boolean;
  /** Some components are variational approximations. */
  readonly variational: boolean;
}

/** A point of the design that is this much higher than the mode shows a better one. */
const HIGHER = 0.05;
const MAX_RESTARTS = 2;

/** About how many approximations the search for the mode makes, one after another. */
export const searchLength = (dimensions: number): number => (dimensions === 0 ? 1 : 4 + 3 * dimensions);

/** About how many approximations follow it, which threads can share. */
export const integrationLength = (dimensions: number): number => dimensions + designSize(dimensions);

/** The approximation at the hyperparameters' starting values. */
export function approximateAtStart(laplace: Laplace, start: Float64Array, tolerance = SHARP): Approximation {
  const theta = laplace.model.hyperparameters.map((each) => thetaOf(each.prior, each.start));
  const first = laplace.at({ theta, start, tolerance });
  if (Number.isFinite(first.logPosterior)) return first;
  throw new UserError(
    "no-convergence",
    "The fit did not converge: the latent values have no mode. Check for a fixed sd, range or share of the wrong " +
      "size, and for terms of the formula that repeat each other or have extreme values.",
  );
}

/** `start` holds latent values that meet the constraints. */
export async function fitPosterior(laplace: Laplace, start: Float64Array): Promise<Posterior> {
  const { hyperparameters } = laplace.model;
  laplace.startThreads(2 * hyperparameters.length);
  let from = approximateAtStart(laplace, start);
  for (let restarts = 0; ; restarts++) {
    const peak = await findMode(laplace, from);
    const { centre } = peak;
    const { points, shapes, highest, enclosed } = await integrate(laplace, peak);
    const isHighest = highest.logPosterior < centre.logPosterior + HIGHER;
    if (!isHighest && restarts < MAX_RESTARTS) {
      from = laplace.at({ theta: highest.theta, start: highest.latent.modes, tolerance: SHARP });
      if (Number.isFinite(from.logPosterior)) continue;
    }
    const { components, variational } = await componentsOf(laplace, points);
    return {
      centre,
      components,
      hyperparameters: hyperparameters.map(({ prior }, j) => hyperparameterMarginal(shapes, j, centre.theta[j], prior)),
      criteria: criteriaOf(laplace, components),
      converged: peak.converged && enclosed && isHighest,
      variational,
    };
  }
}

/** The posterior of one unknown or one predictor. */
export function mixtureOf({ components }: Posterior, of: "latent" | "predictors", index: number): NormalMixture {
  return new NormalMixture(
    components.map(({ weight }) => weight),
    components.map((component) => component[of].means[index]),
    components.map((component) => Math.sqrt(Math.max(0, component[of].variances[index]))),
  );
}

/** The posterior means and sds of a run of unknowns or predictors. */
export function momentsOf(
  { components }: Posterior,
  of: "latent" | "predictors",
  first: number,
  count: number,
): { mean: Float64Array; sd: Float64Array } {
  const [mean, sd] = [new Float64Array(count), new Float64Array(count)];
  for (const { weight, [of]: moments } of components) {
    for (let i = 0; i < count; i++) mean[i] += weight * moments.means[first + i];
  }
  for (const { weight, [of]: moments } of components) {
    for (let i = 0; i < count; i++) {
      sd[i] += weight * (moments.variances[first + i] + (moments.means[first + i] - mean[i]) ** 2);
    }
  }
  return { mean, sd: sd.map((variance) => Math.sqrt(Math.max(0, variance))) };
}
