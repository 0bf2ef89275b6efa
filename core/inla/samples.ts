// Joint draws from the posterior: a point of the design by its weight, then latent values from its Gaussian.
import { WeightedChoice, type Random } from "../numerics/random";
import type { Laplace } from "./laplace";
import type { Component } from "./moments";

export type DrawableComponent = Pick<Component, "theta" | "weight" | "centre" | "extraOffsets">;

export interface Draw {
  /** Which of the draws this is. They come grouped by component, not in this order. */
  readonly index: number;
  readonly component: number;
  /** Departures from that component's means. */
  readonly latent: Float64Array;
  readonly predictors: Float64Array;
}

/** Each component that is drawn from costs one factorisation, and each draw one back substitution. */
export function* drawPosterior(
  laplace: Laplace,
  components: readonly DrawableComponent[],
  count: number,
  random: Random,
): Generator<Draw> {
  const choice = new WeightedChoice(components.map(({ weight }) => weight));
  const chosen = Array.from({ length: count }, () => choice.draw(random));
  const kernels = laplace.team.local;
  const normals = new Float64Array(laplace.model.size + laplace.model.constraintCount);
  for (const [component, { theta, centre, extraOffsets }] of components.entries()) {
    if (!chosen.includes(component)) continue;
    if (!kernels.run("centreLatent", [laplace.weightsAt(theta), centre, extraOffsets]).value) {
      throw new Error("The posterior precision of a fitted model could not be factorised again.");
    }
    for (let index = 0; index < count; index++) {
      if (chosen[index] !== component) continue;
      for (let i = 0; i < normals.length; i++) normals[i] = random.normal();
      const { floats } = kernels.run("drawLatent", [normals]);
      yield { index, component, latent: floats(0), predictors: floats(1) };
    }
  }
}
