import { UserError } from "../errors";
import { dot, sum } from "../numerics/summaries";
import { keepSites } from "../quadrature/quadrature";
import type { Region } from "../surfaces/region";
import { pickSites, type Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import { evenSample } from "../validation/even-sample";

/** A few places that stand for all the ground of a map. */
export interface Backdrop {
  readonly sites: Sites;
  /** They sum to 1. */
  readonly weights: Float64Array;
  /** The share of the ground with a lower value, plus half of that with the same. */
  rankOf(value: number): number;
}

const PLACES = 400;

/**
 * Half of the places go by area and half by the map's mass, in even steps through the ground in order of value. So the
 * few rich places that make up most of an average are not missed.
 */
export async function backdropOf(map: Surface, region: Region, unitLength: number): Promise<Backdrop> {
  const whole = await evenSample(region, unitLength, 0);
  const usable = Uint8Array.from(await valuesAt(map, whole.sites), (value) => Number(Number.isFinite(value)));
  const { sites, weights: areas } = keepSites(whole, usable);
  const values = await valuesAt(map, sites);
  const [area, mass] = [sum(areas), dot(values, areas)];
  if (!(mass > 0))
    throw new UserError("no-ground", "The map is zero or missing all over, so it has nothing to explain.");
  const order = Uint32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  const picked: number[] = [];
  const weights: number[] = [];
  let reached = 0.5;
  for (const site of order) {
    const density = 1 / area + Math.abs(values[site]) / mass;
    const before = Math.floor(reached);
    reached += (PLACES / 2) * areas[site] * density;
    if (Math.floor(reached) === before) continue;
    picked.push(site);
    weights.push((Math.floor(reached) - before) / density);
  }
  const total = sum(weights);
  const { xy, anchors } = pickSites(sites, Uint32Array.from(picked));
  return {
    sites: { xy, anchors },
    weights: Float64Array.from(weights, (weight) => weight / total),
    rankOf: (value) =>
      values.reduce((rank, other, i) => rank + areas[i] * (1 + Math.sign(value - other)), 0) / (2 * area),
  };
}
