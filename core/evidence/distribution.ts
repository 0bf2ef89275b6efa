// How the ground is shared among the values of a surface.
import { ValueDistribution } from "../nonparametric/value-distribution";
import { rangeOf } from "../numerics/summaries";
import { NumberList } from "../numerics/number-list";
import { valuesAt, type Surface } from "../surfaces/surface";
import { sumOver, type Ground } from "./ground";

/** Every distinct value is kept, so larger rasters are sampled. */
const MOST_CELLS = 2 ** 22;
/** Stands in for infinity, as sorting needs differences to be finite. */
const HUGE = 1e300;

/** Runs of one value, which rasters are full of, take one entry. */
class ValueRuns {
  readonly values = new NumberList();
  readonly areas = new NumberList();
  missing = 0;

  add(values: Float64Array, areas: Float64Array): void {
    for (let i = 0; i < values.length;) {
      const value = values[i];
      let area = areas[i++];
      if (Number.isNaN(value)) {
        this.missing += area;
        continue;
      }
      while (i < values.length && values[i] === value) area += areas[i++];
      this.values.add(Math.max(-HUGE, Math.min(HUGE, value)));
      this.areas.add(area);
    }
  }
}

export interface GroundDistribution {
  /** Its knots are the distinct values. Null if the surface has no value on the ground. */
  readonly distribution: ValueDistribution | null;
  readonly missing: number;
}

export async function distributionOver(surface: Surface, ground: Ground): Promise<GroundDistribution> {
  const runs = await sumOver(ground, {
    details: surface.details,
    mostCells: MOST_CELLS,
    start: () => new ValueRuns(),
    add: async (total, { sites, weights }) => total.add(await valuesAt(surface, sites), weights),
  });
  const values = runs.values.values();
  return {
    distribution: values.length > 0 ? new ValueDistribution(values, runs.areas.values(), rangeOf(values), false) : null,
    missing: runs.missing,
  };
}
