import { featureCount, type Geometry } from "../geometry/geometry";
import { nearestTurn } from "./transform";

type Carry = (xy: Float64Array) => Float64Array;

/** How far, in metres, a carried edge may stray from the image of the straight one. */
export const EDGE_TOLERANCE = 0.25;
const MOST_PIECES = 256;

/** Where the edge from longitude `from` ends if it takes the short way round. A whole turn is meant as drawn. */
const edgeEnd = (from: number, to: number) => (Math.abs(to - from) === 360 ? to : nearestTurn(to, from));

/**
 * Carries a geometry to another system. An edge is straight in its own system, so it gains vertices wherever its
 * image bows by more than `tolerance` (in the new units): a boundary along a parallel still follows that parallel.
 */
export function carryGeometry(geometry: Geometry, carry: Carry, inDegrees: boolean, tolerance: number): Geometry {
  const { xy, partStarts } = geometry;
  const ends = carry(xy);
  if (geometry.kind === "points") return { ...geometry, xy: ends };

  const along = (v: number, t: number): [number, number] => {
    const x = inDegrees ? edgeEnd(xy[2 * v], xy[2 * v + 2]) : xy[2 * v + 2];
    return [xy[2 * v] + t * (x - xy[2 * v]), xy[2 * v + 1] + t * (xy[2 * v + 3] - xy[2 * v + 1])];
  };
  // An edge shorter than a thousand tolerances cannot bow that much in any usable projection.
  const long: number[] = [];
  for (let part = 0; part + 1 < partStarts.length; part++)
    for (let v = partStarts[part]; v + 1 < partStarts[part + 1]; v++)
      if (Math.abs(ends[2 * v + 2] - ends[2 * v]) + Math.abs(ends[2 * v + 3] - ends[2 * v + 1]) > 1000 * tolerance)
        long.push(v);
  const middles = carry(Float64Array.from(long.flatMap((v) => along(v, 0.5))));
  const added = new Map<number, number>();
  const inner: number[] = [];
  long.forEach((v, i) => {
    const [dx, dy] = [ends[2 * v + 2] - ends[2 * v], ends[2 * v + 3] - ends[2 * v + 1]];
    const bow = Math.abs((middles[2 * i] - ends[2 * v]) * dy - (middles[2 * i + 1] - ends[2 * v + 1]) * dx);
    // The bow falls as the square of the number of pieces.
    const pieces = Math.min(MOST_PIECES, Math.ceil(Math.sqrt(bow / Math.hypot(dx, dy) / tolerance)));
    if (!(pieces > 1)) return;
    added.set(v, pieces - 1);
    for (let piece = 1; piece < pieces; piece++) inner.push(...along(v, piece / pieces));
  });
  if (added.size === 0) return { ...geometry, xy: ends };

  const carriedInner = carry(Float64Array.from(inner));
  const dense = new Float64Array(ends.length + inner.length);
  const starts = new Uint32Array(partStarts.length);
  for (let part = 0, used = 0; part + 1 < partStarts.length; part++) {
    for (let v = partStarts[part]; v < partStarts[part + 1]; v++) {
      dense[2 * v + used] = ends[2 * v];
      dense[2 * v + used + 1] = ends[2 * v + 1];
      const more = 2 * (added.get(v) ?? 0);
      if (more > 0) dense.set(carriedInner.subarray(used, used + more), 2 * v + used + 2);
      used += more;
    }
    starts[part + 1] = partStarts[part + 1] + used / 2;
  }
  return { ...geometry, xy: dense, partStarts: starts };
}

/** The indices of the features that have no undefined vertex. */
export function definedFeatures(geometry: Geometry): number[] {
  const { xy, partStarts, featureStarts } = geometry;
  const kept: number[] = [];
  for (let feature = 0; feature < featureCount(geometry); feature++) {
    let sum = 0;
    for (let i = 2 * partStarts[featureStarts[feature]]; i < 2 * partStarts[featureStarts[feature + 1]]; i++)
      sum += xy[i];
    if (Number.isFinite(sum)) kept.push(feature);
  }
  return kept;
}
