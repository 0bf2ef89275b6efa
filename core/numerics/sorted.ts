import { runKernel } from "../kernels/runtime";

/** How many of the rising values are at most `value`. */
export function countUpTo(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The values in rising order, each once. */
export function distinctSorted(values: ArrayLike<number>): Float64Array {
  const sorted = Float64Array.from(values).sort();
  let count = 0;
  for (let i = 0; i < sorted.length; i++) if (i === 0 || sorted[i] !== sorted[count - 1]) sorted[count++] = sorted[i];
  return sorted.subarray(0, count);
}

/** Finite values in rising order, and where each came from. A bucket sort, in about linear time. */
export function sortWithOrder(values: Float64Array): { sorted: Float64Array; order: Uint32Array } {
  const output = runKernel("bucketSort", values);
  return { sorted: output.floats(0), order: new Uint32Array(output.integers().buffer) };
}
