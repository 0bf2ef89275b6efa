import { runKernel } from "../kernels/runtime";
import { rangeOf } from "../numerics/summaries";

/** Weighted values gathered into narrow bins, in rising order. Empty bins are left out. */
export interface ValueBins {
  readonly weights: Float64Array;
  readonly means: Float64Array;
  readonly variances: Float64Array;
}

/** With more bins than this, only those that hold something are given a place. */
const MAX_DENSE_BINS = 2 ** 16;

/** Σw, Σwt and Σwt² for each bin, where t runs from 0 to 1 across it. */
export function denseMoments(
  values: Float64Array,
  weights: Float64Array,
  least: number,
  scale: number,
  count: number,
): Float64Array {
  return runKernel("binMoments", values, weights, least, scale, count).floats();
}

/** The bins in use, and each value's position if those were side by side. */
function packedPositions(values: Float64Array, least: number, scale: number) {
  const positions = values.map((value) => (value - least) * scale);
  const bins = Float64Array.from(new Set(positions.map(Math.floor))).sort();
  const places = new Map(Array.from(bins, (bin, place) => [bin, place]));
  for (let i = 0; i < positions.length; i++) {
    const bin = Math.floor(positions[i]);
    positions[i] = (places.get(bin) ?? 0) + Math.min(positions[i] - bin, 1 - 1e-9);
  }
  return { bins, positions };
}

/** Values must be finite and weights at least zero. `range`, if known, saves a pass. */
export function binValues(
  values: Float64Array,
  weights: Float64Array,
  width: number,
  [least, greatest]: readonly [number, number] = rangeOf(values),
): ValueBins {
  const scale = 1 / width;
  const count = values.length > 0 ? Math.floor((greatest - least) * scale) + 1 : 0;
  const packed = count > MAX_DENSE_BINS ? packedPositions(values, least, scale) : null;
  const moments = packed
    ? denseMoments(packed.positions, weights, 0, 1, packed.bins.length)
    : denseMoments(values, weights, least, scale, count);
  const size = Math.min(values.length, moments.length / 3);
  const [totals, means, variances] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  let used = 0;
  for (let bin = 0; 3 * bin < moments.length; bin++) {
    const total = moments[3 * bin];
    if (!(total > 0)) continue;
    const mean = moments[3 * bin + 1] / total;
    totals[used] = total;
    means[used] = least + ((packed ? packed.bins[bin] : bin) + mean) * width;
    variances[used++] = Math.max(0, moments[3 * bin + 2] / total - mean * mean) * width * width;
  }
  return { weights: totals.subarray(0, used), means: means.subarray(0, used), variances: variances.subarray(0, used) };
}
