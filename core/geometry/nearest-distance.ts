import { runKernel } from "../kernels/runtime";

/**
 * The exact distance, in units of `unitLength`, from each of [x0, y0, x1, y1, …] to the nearest segment, given as
 * [x0, y0, x1, y1] each. NaN for a site with no location, or if there is no segment. Large batches cost least per site.
 */
export function nearestDistances(ends: Float64Array, xy: Float64Array, unitLength = 1): Float64Array {
  return runKernel("nearestDistances", ends, xy, unitLength).floats();
}
