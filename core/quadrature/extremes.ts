import { heightOf, widthOf, type Box } from "../geometry/box";
import { runKernel } from "../kernels/runtime";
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
const PROBES = (2 * REACH + 1) ** 2;
const ROUNDS = 14;

interface Peak {
  x: number;
  y: number;
  /** The value times `sign`, so that higher is always better. */
  height: number;
  readonly sign: number;
}

/** The lowest sites of the lowest patches, and then the highest of the highest. */
function startingPeaks(box: Box, xy: Float64Array, values: Float64Array): Peak[] {
  const best = runKernel("patchExtremes", Float64Array.from(box), xy, values, PATCHES).integers();
  return [-1, 1].flatMap((sign, k) =>
    [...best.subarray(k * PATCHES ** 2, (k + 1) * PATCHES ** 2)]
      .filter((i) => i >= 0)
      .map((i) => ({ x: xy[2 * i], y: xy[2 * i + 1], height: sign * values[i], sign }))
      .sort((a, b) => b.height - a.height)
      .slice(0, STARTS),
  );
}

const rangeOfPeaks = (peaks: readonly Peak[]) => rangeOf(peaks.map(({ sign, height }) => sign * height));

function probesAround(peaks: readonly Peak[], step: number, [west, south, east, north]: Box): Float64Array {
  const xy = new Float64Array(2 * peaks.length * PROBES);
  let at = 0;
  for (const { x, y } of peaks) {
    for (let row = -REACH; row <= REACH; row++) {
      const level = Math.min(north, Math.max(south, y + row * step));
      for (let column = -REACH; column <= REACH; column++) {
        const across = x + column * step;
        xy[at++] = across < west ? west : across > east ? east : across;
        xy[at++] = level;
      }
    }
  }
  return xy;
}

function climb(peaks: readonly Peak[], xy: Float64Array, found: Float64Array, inside: Uint8Array): void {
  peaks.forEach((peak, k) => {
    for (let i = k * PROBES; i < (k + 1) * PROBES; i++) {
      const height = peak.sign * found[i];
      if (!(height > peak.height && height < Infinity && inside[i])) continue;
      peak.x = xy[2 * i];
      peak.y = xy[2 * i + 1];
      peak.height = height;
    }
  });
}

/**
 * The least and greatest values of a surface on a region, or NaN if it has none. A continuous surface has its extremes
 * between the quadrature's sites, often on a fault or in a corner, so the best sites are only where a search starts.
 */
export async function extremesOf(surface: Surface, region: Region, { sites }: Quadrature): Promise<[number, number]> {
  const { box } = region;
  const peaks = startingPeaks(box, sites.xy, await valuesAt(surface, sites));
  if (peaks.length === 0) return [NaN, NaN];
  const [least, greatest] = rangeOfPeaks(peaks);
  if (surface.scale.type !== "number" || !variesSmoothly(surface.details)) return [least, greatest];

  const firstStep = Math.max(widthOf(box), heightOf(box)) / 24 / REACH;
  for (let round = 0, step = firstStep; round < ROUNDS; round++, step /= REACH) {
    const probes = { xy: probesAround(peaks, step, box) };
    climb(peaks, probes.xy, await valuesAt(surface, probes), await insideFlags(region, probes));
  }
  const [low, high] = rangeOfPeaks(peaks);
  // What is left of a zero, such as the distance on a fault, after the last round.
  return [Math.abs(low) < 1e-7 * (high - low) && least > 0 && isDistance(surface) ? 0 : low, high];
}

const isDistance = (surface: Surface): boolean =>
  surface.details.some((detail) => detail.type === "crease" && detail.distance === surface);
