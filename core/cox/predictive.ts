// The posterior predictive: an intensity from the posterior, then a Poisson pattern with that intensity.
import { UserError } from "../errors";
import { WeightedChoice, type Random } from "../numerics/random";
import { sum } from "../numerics/summaries";
import { batchOf, type Law } from "../simulation/law";
import { MAX_POINTS, tooManyPoints } from "../simulation/poisson-sampler";
import { insideFlags, type Region } from "../surfaces/region";
import { indicesOf, pickSites } from "../surfaces/sites";
import type { IntensityDraws } from "./draws";
import { spansWithin, type Lattice } from "./lattice";
import type { CoxData } from "./types";

/** Points held at a time. Each batch factorises afresh, so batches are large. */
const BATCH = 2 ** 20;
const MAX_PROPOSALS = 2 ** 20;

/** Puts points on the ground of some cells, by proposing them on each cell's part of the region's box. */
export class CellScatter {
  private readonly spans;

  /** `areas` are the cells' areas in the region. */
  constructor(
    private readonly lattice: Lattice,
    private readonly region: Region,
    private readonly areas: Float64Array,
  ) {
    this.spans = [spansWithin(lattice, region.box, 0), spansWithin(lattice, region.box, 1)];
  }

  /** A Poisson pattern with these intensities, or exactly `count` independent points with that density. */
  async draw(intensities: Float64Array, random: Random, count?: number): Promise<Float64Array> {
    const { columns, unitLength } = this.lattice;
    const [across, down] = this.spans;
    const masses = new Float64Array(intensities.length);
    let wanted = 0;
    for (let i = 0; i < masses.length; i++) {
      if (!(this.areas[i] > 0)) continue;
      masses[i] =
        (intensities[i] * across.lengths[i % columns] * down.lengths[Math.floor(i / columns)]) / unitLength ** 2;
      wanted += intensities[i] * this.areas[i];
    }
    const total = sum(masses);
    if (!((count ?? total) <= MAX_POINTS && total < Infinity)) throw tooManyPoints("the Cox model", count ?? total);
    if (total === 0 && count) {
      throw new UserError("no-ground", "The Cox model predicts nothing on this ground, so no point can be put there.");
    }
    const choice = new WeightedChoice(masses);
    if (count === undefined) return this.propose(choice, random.poisson(total), random);
    const xy = new Float64Array(2 * count);
    for (let filled = 0; filled < xy.length;) {
      const proposals = Math.min(MAX_PROPOSALS, Math.ceil((((xy.length - filled) / 2) * total) / wanted));
      const kept = await this.propose(choice, proposals, random);
      xy.set(kept.subarray(0, xy.length - filled), filled);
      filled += kept.length;
    }
    return xy;
  }

  private async propose(choice: WeightedChoice, count: number, random: Random): Promise<Float64Array> {
    const { columns } = this.lattice;
    const [across, down] = this.spans;
    const xy = new Float64Array(2 * count);
    for (let i = 0; i < xy.length; i += 2) {
      const cell = choice.draw(random);
      const column = cell % columns;
      const row = (cell - column) / columns;
      xy[i] = across.starts[column] + across.lengths[column] * random.coarseUniform();
      xy[i + 1] = down.starts[row] + down.lengths[row] * random.coarseUniform();
    }
    if (this.region.conditions.length === 0) return xy;
    return pickSites({ xy }, indicesOf(await insideFlags(this.region, { xy }))).xy;
  }
}

export function predictiveLaw({ counts }: CoxData, draws: IntensityDraws, scatter: CellScatter): Law {
  return {
    description:
      "Each pattern has an intensity of its own, drawn from the posterior, so the spread is that of chance and of " +
      "the model's uncertainty together.",
    warning: () => null,
    async *batches(random, nsim, count) {
      const perBatch = Math.ceil(BATCH / ((count ?? sum(counts)) + 100));
      for (let done = 0; done < nsim; done += perBatch) {
        const patterns = new Array<Float64Array>(Math.min(perBatch, nsim - done));
        for (const { index, intensities } of draws(patterns.length, random)) {
          patterns[index] = await scatter.draw(intensities, random, count);
        }
        yield batchOf(patterns);
      }
    },
  };
}
