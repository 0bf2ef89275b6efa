import type { Statistics } from "../api/contract";
import type { Cell } from "../presentation/types";

const QUANTILE_STEPS = 256;
const BINS = 64;
const MOST_DISTINCT = 256;

function quantilesOf(sorted: Float64Array): number[] {
  return Array.from({ length: QUANTILE_STEPS + 1 }, (_, i) => {
    const place = (i / QUANTILE_STEPS) * (sorted.length - 1);
    const below = Math.floor(place);
    return sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
  });
}

function histogramOf(sorted: Float64Array): number[] {
  const counts = new Array<number>(BINS).fill(0);
  const range = sorted[sorted.length - 1] - sorted[0];
  for (const value of sorted) counts[Math.min(BINS - 1, Math.floor((BINS * (value - sorted[0])) / range) || 0)]++;
  return counts.map((count) => count / (sorted.length || 1));
}

function distinctOf(sorted: Float64Array, label: (value: number) => Cell): Statistics["distinct"] {
  const distinct = [];
  for (let start = 0, end = 1; end <= sorted.length; end++) {
    if (sorted[end] === sorted[start]) continue;
    if (distinct.length === MOST_DISTINCT) return null;
    distinct.push({ value: label(sorted[start]), share: (end - start) / sorted.length });
    start = end;
  }
  return distinct;
}

/** Of equally weighted values. Infinite ones count as missing, and shares are of those that have a value. */
export function summarise(
  values: Float64Array,
  sampled: boolean,
  label: (value: number) => Cell = (value) => value,
): Statistics {
  const finite = new Float64Array(values.length);
  let count = 0;
  for (const value of values) if (Number.isFinite(value)) finite[count++] = value;
  const sorted = finite.subarray(0, count).sort();
  let [sum, squares] = [0, 0];
  for (const value of sorted) sum += value;
  const mean = sum / count;
  for (const value of sorted) squares += (value - mean) ** 2;
  return {
    sampled,
    missing: values.length > 0 ? 1 - count / values.length : 0,
    min: sorted[0] ?? NaN,
    max: sorted.at(-1) ?? NaN,
    mean,
    sd: count > 1 ? Math.sqrt(squares / (count - 1)) : NaN,
    minPositive: sorted.find((value) => value > 0) ?? NaN,
    quantiles: quantilesOf(sorted),
    histogram: histogramOf(sorted),
    distinct: distinctOf(sorted, label),
  };
}
