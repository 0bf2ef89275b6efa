import { runKernel } from "../kernels/runtime";
import type { Grid } from "./grid";

/**
 * The exact distance, in units of `unitLength`, from each of [x0, y0, x1, y1, …] to the nearest segment, given as
 * [x0, y0, x1, y1] each. NaN for a site with no location, or if there is no segment. Large batches cost least per site.
 */
export function nearestDistances(ends: Float64Array, xy: Float64Array, unitLength = 1): Float64Array {
  return runKernel("nearestDistances", ends, xy, unitLength).floats();
}

/** The same, from the centres of an unrotated grid's cells to at least one segment. It is several times quicker. */
export function gridDistances(ends: Float64Array, { width, height, transform: t }: Grid, unitLength = 1): Float64Array {
  const firstCentre = [t[0] + t[1] / 2, t[3] + t[5] / 2];
  return runKernel("gridDistances", ends, width, height, ...firstCentre, t[1], t[5], unitLength).floats();
}
