import type { Box } from "../geometry/box";
import type { Geometry } from "../geometry/geometry";
import { segmentsOf } from "../geometry/segments";
import { sum } from "../numerics/summaries";
import { keepSites, type Quadrature, type QuadratureRequest } from "../quadrature/quadrature";
import { insideFlags } from "../surfaces/region";

/** The network is cut into about this many pieces at level 0, and four times as many at each level after it. */
const FIRST_PIECES = 2048;
const MAX_PIECES = 2 ** 19;
/** Gauss's two-point rule on [0, 1] has its nodes this far from the middle. */
const GAUSS_OFFSET = 0.5 / Math.sqrt(3);

/** The parts of the network's segments inside a box, as [x0, y0, x1, y1] each. None has zero length. */
export function segmentsWithin(network: Geometry, box: Box): Float64Array {
  const { ends } = segmentsOf(network);
  const clipped = new Float64Array(ends.length);
  let used = 0;
  for (let i = 0; i < ends.length; i += 4) {
    const along = [ends[i + 2] - ends[i], ends[i + 3] - ends[i + 1]];
    let [from, to] = [0, along[0] === 0 && along[1] === 0 ? 0 : 1];
    for (const axis of [0, 1]) {
      const [low, high] = [box[axis] - ends[i + axis], box[axis + 2] - ends[i + axis]];
      if (along[axis] === 0) {
        if (low > 0 || high < 0) to = 0;
        continue;
      }
      from = Math.max(from, Math.min(low / along[axis], high / along[axis]));
      to = Math.min(to, Math.max(low / along[axis], high / along[axis]));
    }
    if (!(to > from)) continue;
    for (let k = 0; k < 4; k++) clipped[used++] = ends[i + (k & 1)] + (k < 2 ? from : to) * along[k & 1];
  }
  return clipped.subarray(0, used);
}

/** Two Gauss points in each piece. `stepFor` gives the longest piece from the segments' lengths, in map units. */
export async function sitesAlong(
  network: Geometry,
  { region, unitLength }: QuadratureRequest,
  stepFor: (lengths: Float64Array) => number,
): Promise<Quadrature> {
  const ends = segmentsWithin(network, region.box);
  const lengths = new Float64Array(ends.length / 4).map((_, s) =>
    Math.hypot(ends[4 * s + 2] - ends[4 * s], ends[4 * s + 3] - ends[4 * s + 1]),
  );
  const step = stepFor(lengths);
  const counts = lengths.map((length) => Math.ceil(length / step));
  const weights = new Float64Array(2 * sum(counts));
  const xy = new Float64Array(2 * weights.length);
  for (let s = 0, site = 0; s < counts.length; s++) {
    for (let k = 0; k < 2 * counts[s]; k++, site++) {
      const share = ((k >> 1) + 0.5 + (k & 1 ? GAUSS_OFFSET : -GAUSS_OFFSET)) / counts[s];
      xy[2 * site] = ends[4 * s] + share * (ends[4 * s + 2] - ends[4 * s]);
      xy[2 * site + 1] = ends[4 * s + 1] + share * (ends[4 * s + 3] - ends[4 * s + 1]);
      weights[site] = lengths[s] / (2 * counts[s] * unitLength);
    }
  }
  const all: Quadrature = { sites: { xy }, weights, method: "sampled", finest: weights.length >= 2 * MAX_PIECES };
  return region.conditions.length > 0 ? keepSites(all, await insideFlags(region, all.sites)) : all;
}

interface Levels {
  readonly settings: string;
  readonly conditions: readonly unknown[];
  readonly levels: Promise<Quadrature>[];
}

/** Each network keeps the levels of the last region asked for, so that steps on it share their values. */
const latest = new WeakMap<Geometry, Levels>();

/** Sites along the lines within the region. Weights are lengths, not areas. */
export function networkQuadrature(network: Geometry, request: QuadratureRequest, level: number): Promise<Quadrature> {
  const { box, conditions } = request.region;
  const settings = `${box.join()} ${request.unitLength} ${conditions.length}`;
  let known = latest.get(network);
  if (known?.settings !== settings || known.conditions.some((condition, i) => condition !== conditions[i])) {
    latest.set(network, (known = { settings, conditions, levels: [] }));
  }
  // Many short segments count as pieces, or two levels could agree by being the same.
  const step = (lengths: Float64Array) =>
    sum(lengths) / Math.min(MAX_PIECES, Math.max(FIRST_PIECES, lengths.length) * 4 ** level);
  return (known.levels[level] ??= sitesAlong(network, request, step));
}
