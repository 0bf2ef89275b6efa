// The Thomas process: each parent has a Poisson number of offspring, scattered normally about it. Only they are seen.
import { insideFlags, type Region } from "../surfaces/region";
import { indicesOf, pickSites } from "../surfaces/sites";
import type { Random } from "../numerics/random";
import { sum } from "../numerics/summaries";
import { batchOf, drawOne, type Law } from "./law";
import { MAX_POINTS, tooManyPoints } from "./poisson-sampler";

/** Fewer than one offspring in three million strays further than this many sds in a given direction. */
const REACH = 5;

export interface ThomasSettings {
  readonly parents: Law;
  /** The sd along each axis, in map coordinates. */
  readonly spread: number;
  readonly mu: number;
  /** Independent points to add. */
  readonly added?: Law;
}

/** All the ground whose parents could have offspring in a region. */
export function parentGround({ box }: Region, spread: number): Region {
  const margin = REACH * spread;
  return { box: [box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin], conditions: [] };
}

export function thomasLaw(region: Region, { parents, spread, mu, added }: ThomasSettings): Law {
  async function offspringOf(centres: Float64Array, random: Random): Promise<Float64Array> {
    if ((mu * centres.length) / 2 > MAX_POINTS) throw tooManyPoints("mu", (mu * centres.length) / 2);
    const sizes = Array.from({ length: centres.length / 2 }, () => random.poisson(mu));
    const xy = new Float64Array(2 * sum(sizes));
    for (let parent = 0, i = 0; parent < sizes.length; parent++) {
      for (let k = 0; k < 2 * sizes[parent]; k++) xy[i++] = centres[2 * parent + (k & 1)] + spread * random.normal();
    }
    return pickSites({ xy }, indicesOf(await insideFlags(region, { xy }))).xy;
  }
  return {
    warning: () => parents.warning() ?? added?.warning() ?? null,
    async *batches(random, nsim) {
      for (let k = 0; k < nsim; k++) {
        const offspring = await offspringOf(await drawOne(parents, random), random);
        const { sites } = batchOf(added ? [offspring, await drawOne(added, random)] : [offspring]);
        yield batchOf([sites.xy]);
      }
    },
  };
}
