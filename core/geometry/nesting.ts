import Flatbush from "flatbush";
import { boundsOf, boxHolds, type Box } from "./box";
import type { Geometry } from "./geometry";

/** The area of a closed ring [x0, y0, …], positive if it runs anticlockwise. */
export function signedArea(ring: Float64Array): number {
  let twice = 0;
  for (let i = 2; i + 3 < ring.length; i += 2)
    twice += (ring[i] - ring[0]) * (ring[i + 3] - ring[1]) - (ring[i + 2] - ring[0]) * (ring[i + 1] - ring[1]);
  return twice / 2;
}

/** The ring, reversed if need be. */
export function wound(ring: Float64Array, anticlockwise: boolean): Float64Array {
  if (signedArea(ring) > 0 === anticlockwise) return ring;
  return ring.map((_, i) => ring[ring.length - 2 - i + 2 * (i % 2)]);
}

/** 1 inside the ring, −1 outside, and 0 on its edge. */
function sideOf(ring: Float64Array, x: number, y: number): number {
  let inside = false;
  for (let i = 0; i + 3 < ring.length; i += 2) {
    const ay = ring[i + 1] - y;
    const by = ring[i + 3] - y;
    if (ay * by > 0) continue;
    const ax = ring[i] - x;
    const bx = ring[i + 2] - x;
    const cross = ax * by - bx * ay;
    if (cross === 0 && ax * bx <= 0) return 0;
    if (ay > 0 !== by > 0 && cross > 0 === by > ay) inside = !inside;
  }
  return inside ? 1 : -1;
}

/** Rings may touch, so vertices and then the middles of edges vote until one side leads by two. */
function surrounds(outer: Float64Array, inner: Float64Array): boolean {
  let lead = 0;
  for (const next of [0, 2])
    for (let i = 0; i + 3 < inner.length && Math.abs(lead) < 2; i += 2)
      lead += sideOf(outer, (inner[i] + inner[i + next]) / 2, (inner[i + 1] + inner[i + next + 1]) / 2);
  return lead > 0;
}

/** The parts of a feature, each a view of [x0, y0, x1, y1, …]. */
export function partsOf({ xy, partStarts, featureStarts }: Geometry, feature: number): Float64Array[] {
  const parts: Float64Array[] = [];
  for (let part = featureStarts[feature]; part < featureStarts[feature + 1]; part++)
    parts.push(xy.subarray(2 * partStarts[part], 2 * partStarts[part + 1]));
  return parts;
}

/**
 * A feature's rings grouped as polygons: each is an outer ring (anticlockwise) and then its holes (clockwise). A ring
 * is a hole if an odd number of rings surround it, whatever its direction or place in the file.
 */
export function nestRings(geometry: Geometry, feature: number): Float64Array[][] {
  const rings = partsOf(geometry, feature);
  if (rings.length < 2) return rings.map((ring) => [wound(ring, true)]);
  const boxes: Box[] = rings.map((ring) => boundsOf(ring));
  const index = new Flatbush(rings.length);
  for (const box of boxes) index.add(...box);
  index.finish();

  const areas = rings.map((ring) => Math.abs(signedArea(ring)));
  const largestFirst = rings.map((_, i) => i).sort((a, b) => areas[b] - areas[a]);
  const polygons = new Map<number, Float64Array[]>();
  for (const i of largestFirst) {
    const [xmin, ymin, xmax, ymax] = boxes[i];
    const parent = index
      .search(xmin, ymin, xmin, ymin, (other) => areas[other] > areas[i] && boxHolds(boxes[other], xmax, ymax))
      .sort((a, b) => areas[a] - areas[b])
      .find((other) => surrounds(rings[other], rings[i]));
    const shell = polygons.get(parent ?? -1);
    if (shell) shell.push(wound(rings[i], false));
    else polygons.set(i, [wound(rings[i], true)]);
  }
  return [...polygons].sort(([a], [b]) => a - b).map(([, polygon]) => polygon);
}
