import { heightOf, widthOf } from "../geometry/box";
import { rangeOf } from "../numerics/summaries";
import { variesSmoothly } from "../surfaces/jumps";
import { insideFlags, type Region } from "../surfaces/region";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { Quadrature } from "./quadrature";

/** The best site of each of PATCHES² patches is a candidate, and the best few of those start a search. */
const PATCHES = 8;
const STARTS = 4;
/** Each round looks at a square of (2 REACH + 1)² locations round the best so far, and then shrinks it. */
const REACH = 3;
const ROUNDS = 14;

interface Peak {
  x: number;
  y: number;
  /** The value times `sign`, so that higher is always better. */
  height: number;
  readonly sign: number;
}

function startingPeaks({ box }: Region, xy: Float64Array, values: Float64Array, sign: number): Peak[] {
  const heights = new Float64Array(PATCHES ** 2).fill(-Infinity);
  const bestSites = new Int32Array(PATCHES ** 2).fill(-1);
  const [west, south, width, height] = [box[0], box[1], widthOf(box) / PATCHES, heightOf(box) / PATCHES];
  for (let i = 0; i < values.length; i++) {
    const patch = PATCHES * (((xy[2 * i + 1] - south) / height) | 0) + (((xy[2 * i] - west) / width) | 0);
    if (!(sign * values[i] > heights[patch])) continue;
    heights[patch] = sign * values[i];
    bestSites[patch] = i;
  }
  return [...bestSites]
    .filter((i) => i >= 0)
    .map((i) => ({ x: xy[2 * i], y: xy[2 * i + 1], height: sign * values[i], sign }))
    .sort((a, b) => b.height - a.height)
    .slice(0, STARTS);
}

/**
 * The least and greatest values of a surface on a region, or NaN if it has none. A continuous surface has its extremes
 * between the quadrature's sites, often on a fault or in a corner, so the best sites are only where a search starts.
 */
export async function extremesOf(surface: Surface, region: Region, { sites }: Quadrature): Promise<[number, number]> {
  const values = await valuesAt(surface, sites);
  const [least, greatest] = rangeOf(values);
  if (least > greatest) return [NaN, NaN];
  if (surface.scale.type !== "number" || !variesSmoothly(surface.details)) return [least, greatest];

  const { box } = region;
  const peaks = [-1, 1].flatMap((sign) => startingPeaks(region, sites.xy, values, sign));
  const side = 2 * REACH + 1;
  const firstStep = Math.max(widthOf(box), heightOf(box)) / 24 / REACH;
  for (let round = 0, step = firstStep; round < ROUNDS; round++, step /= REACH) {
    const xy = new Float64Array(2 * peaks.length * side ** 2);
    for (let i = 0; i < xy.length / 2; i++) {
      const { x, y } = peaks[Math.floor(i / side ** 2)];
      xy[2 * i] = Math.min(box[2], Math.max(box[0], x + ((i % side) - REACH) * step));
      xy[2 * i + 1] = Math.min(box[3], Math.max(box[1], y + ((Math.floor(i / side) % side) - REACH) * step));
    }
    const probes = { xy };
    const [inside, found] = [await insideFlags(region, probes), await valuesAt(surface, probes)];
    for (let i = 0; i < found.length; i++) {
      const peak = peaks[Math.floor(i / side ** 2)];
      const height = peak.sign * found[i];
      if (inside[i] && height > peak.height && height < Infinity)
        Object.assign(peak, { x: xy[2 * i], y: xy[2 * i + 1], height });
    }
  }
  const [low, high] = rangeOf([least, greatest, ...peaks.map(({ sign, height }) => sign * height)]);
  // What is left of a zero, such as the distance on a fault, after the last round.
  return [Math.abs(low) < 1e-7 * (high - low) && least > 0 && isDistance(surface) ? 0 : low, high];
}

const isDistance = (surface: Surface): boolean =>
  surface.details.some((detail) => detail.type === "crease" && detail.distance === surface);
