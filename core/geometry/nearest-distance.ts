import type Flatbush from "flatbush";
import { runKernel } from "../kernels/runtime";
import { finiteBounds, heightOf, widthOf, type Box } from "./box";
import { gridExtent, type Grid } from "./grid";
import { indexSegments } from "./segment-index";

/** The kernels look at every segment once for each batch. With more than this many, an index first rules most out. */
const MANY_SEGMENTS = 2 ** 14;

const indices = new WeakMap<Float64Array, Flatbush>();

function indexOf(ends: Float64Array): Flatbush {
  const known = indices.get(ends);
  if (known) return known;
  const index = indexSegments(ends);
  indices.set(ends, index);
  return index;
}

/** Segments among which is the nearest to every place in the box that `boxOf` gives. */
function segmentsNear(ends: Float64Array, boxOf: () => Box | null): Float64Array {
  const box = ends.length > 4 * MANY_SEGMENTS && boxOf();
  if (!box) return ends;
  const index = indexOf(ends);
  const [width, height] = [widthOf(box), heightOf(box)];
  if (4 * width * height > (index.maxX - index.minX) * (index.maxY - index.minY)) return ends;
  // No place is further from its nearest segment than from a vertex near the middle of its part of the box.
  const PARTS = 4;
  let reach = 0;
  for (let part = 0; part < PARTS ** 2; part++) {
    const x = box[0] + (width * ((part % PARTS) + 0.5)) / PARTS;
    const y = box[1] + (height * (Math.floor(part / PARTS) + 0.5)) / PARTS;
    const [near] = index.neighbors(x, y, 1);
    reach = Math.max(reach, Math.hypot(ends[4 * near] - x, ends[4 * near + 1] - y));
  }
  reach = 1.001 * (reach + Math.hypot(width, height) / (2 * PARTS));
  const found = index.search(box[0] - reach, box[1] - reach, box[2] + reach, box[3] + reach);
  const near = new Float64Array(4 * found.length);
  for (let i = 0; i < near.length; i++) near[i] = ends[4 * found[i >> 2] + (i & 3)];
  return near;
}

/**
 * The exact distance, in units of `unitLength`, from each of [x0, y0, x1, y1, …] to the nearest segment, given as
 * [x0, y0, x1, y1] each. NaN for a site with no location, or if there is no segment. Large batches cost least per site.
 */
export function nearestDistances(ends: Float64Array, xy: Float64Array, unitLength = 1): Float64Array {
  const near = segmentsNear(ends, () => finiteBounds(xy));
  return runKernel("nearestDistances", near, xy, unitLength).floats();
}

/** The same, from the centres of an unrotated grid's cells to at least one segment. It is several times quicker. */
export function gridDistances(ends: Float64Array, grid: Grid, unitLength = 1): Float64Array {
  const { width, height, transform: t } = grid;
  const firstCentre = [t[0] + t[1] / 2, t[3] + t[5] / 2];
  const near = segmentsNear(ends, () => gridExtent(grid));
  return runKernel("gridDistances", near, width, height, ...firstCentre, t[1], t[5], unitLength).floats();
}
