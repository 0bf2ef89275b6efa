import { runKernel } from "../kernels/runtime";
import { rangeOf } from "../numerics/summaries";

/** Weighted values gathered into narrow bins, in rising order. Empty bins are left out. */
export interface ValueBins {
  readonly weights: Float64Array;
  readonly means: Float64Array;
  readonly variances: Float64Array;
}

/** Values must be finite and weights at least zero. `range`, if known, saves a pass. */
export function binValues(
  values: Float64Array,
  weights: Float64Array,
  width: number,
  [least, greatest]: readonly [number, number] = rangeOf(values),
): ValueBins {
  const output = runKernel("gatherBins", values, weights, least, greatest, width);
  return { weights: output.floats(0), means: output.floats(1), variances: output.floats(2) };
}

/** The weight in each of `count` even bins. Both ends of the range are included, and other values left out. */
export function histogramOf(
  values: Float64Array,
  weights: Float64Array,
  [from, to]: readonly [number, number],
  count: number,
): Float64Array {
  const scale = (count * (1 - 1e-12)) / (to - from || 1e-300);
  return runKernel("binMoments", values, weights, from, scale, count)
    .floats()
    .filter((_, k) => k % 3 === 0);
}
