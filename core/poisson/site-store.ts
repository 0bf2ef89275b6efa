import { concatenate } from "../numerics/summaries";
import type { Quadrature } from "../quadrature/quadrature";
import { pickSites, pickValues, type Sites } from "../surfaces/sites";
import { supposing, valuesAt, type Surface } from "../surfaces/surface";

/** Gathers a few sites from each of many batches, with their values, so that the rasters need not be read again. */
export class SiteStore {
  private readonly places: Float64Array[] = [];
  private readonly weights: Float64Array[] = [];
  private readonly values: Float64Array[][];

  constructor(private readonly surfaces: readonly Surface[]) {
    this.values = surfaces.map(() => []);
  }

  async add(sites: Sites, picked: readonly number[], weights: readonly number[]): Promise<void> {
    const indices = Uint32Array.from(picked);
    this.places.push(pickSites(sites, indices).xy);
    this.weights.push(Float64Array.from(weights));
    for (const [k, surface] of this.surfaces.entries())
      this.values[k].push(pickValues(await valuesAt(surface, sites), indices));
  }

  /** The sites of stores that each cover the whole ground. */
  static quadratureOf(stores: readonly SiteStore[]): Quadrature {
    const all = (part: (store: SiteStore) => Float64Array[]) => concatenate(stores.flatMap(part));
    const known = new Map(stores[0].surfaces.map((surface, k) => [surface, all(({ values }) => values[k])]));
    return {
      sites: supposing({ xy: all(({ places }) => places) }, known),
      weights: all(({ weights }) => weights).map((weight) => weight / stores.length),
      method: "sampled",
      finest: true,
    };
  }
}
