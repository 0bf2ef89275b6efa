// Maps of the intensity drawn from the posterior.
import { INTERCEPT } from "../formula/design";
import type { Host } from "../host";
import { Laplace } from "../inla/laplace";
import { drawPosterior } from "../inla/samples";
import type { Random } from "../numerics/random";
import { sum } from "../numerics/summaries";
import { assemble } from "./assemble";
import type { Scenario } from "./scenario";
import { precisionOf, type CoxState } from "./state";

/** Gives `count` draws, in any order, each with its number. The array is reused, and is 0 where there is no prediction. */
export type IntensityDraws = (count: number, random: Random) => Iterable<{ index: number; intensities: Float64Array }>;

/**
 * Under a flat intercept, the expected total on the ground used has a gamma posterior of shape n, whatever the map's
 * shape. Each Gaussian draw gives the shape, and is scaled to such a total, which its own tails would overstate.
 * A scenario's draws are scaled along with those of the real evidence.
 */
export function intensityDraws({ data, components }: CoxState, host: Host, scenario?: Scenario): IntensityDraws {
  const { model, order } = assemble(data, scenario?.evidence);
  const laplace = new Laplace(model, order, host);
  const drawable = components.map((stored) => precisionOf(stored, model));
  const { areas } = data;
  const firstRow = scenario ? model.families.length - areas.length : 0;
  const shape = data.fixed.names.includes(INTERCEPT) ? sum(data.counts) : null;
  const intensities = new Float64Array(areas.length);

  function fill(component: number, departures: Float64Array, random: Random): void {
    const { means, freshSd } = components[component];
    const drawn = (scenario?.components ?? components)[component].means;
    let total = 0;
    for (let i = 0; i < areas.length; i++) {
      const fresh = freshSd > 0 && areas[i] === 0 ? freshSd * random.normal() : 0;
      intensities[i] = Math.exp(drawn[i] + departures[firstRow + i] + fresh) || 0;
      if (areas[i] > 0) total += areas[i] * (scenario ? Math.exp(means[i] + departures[i]) : intensities[i]);
    }
    const factor = shape === null ? 1 : random.gamma(shape) / total;
    for (let i = 0; i < areas.length; i++) intensities[i] *= factor;
  }

  return function* (count, random) {
    for (const { index, component, predictors } of drawPosterior(laplace, drawable, count, random)) {
      fill(component, predictors, random);
      yield { index, intensities };
    }
  };
}

/** The area of each cell that has a prediction, of those given. */
export function predictedAreas({ components }: Pick<CoxState, "components">, areas: Float64Array): Float64Array {
  return areas.map((area, i) => (Number.isNaN(components[0].means[i]) ? 0 : area));
}

/** Σ area × value, over the cells that have any area. */
export function totalOver(areas: Float64Array, valueOf: (cell: number) => number): number {
  let total = 0;
  for (let i = 0; i < areas.length; i++) if (areas[i] > 0) total += areas[i] * valueOf(i);
  return total;
}
