export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export const mean = (values: ArrayLike<number>): number => sum(values) / values.length;

/** The sample variance, which divides by n − 1. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return squares / (values.length - 1);
}

/** The least and greatest values, ignoring NaN. With no values the range is inside out. */
export function rangeOf(values: ArrayLike<number>): [number, number] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return [least, greatest];
}

/** Interpolates at rank 1 + p(n − 1), as R does by default. */
export function quantileOfSorted(sorted: ArrayLike<number>, p: number): number {
  const rank = p * (sorted.length - 1);
  const below = Math.floor(rank);
  return rank === below ? sorted[below] : sorted[below] + (rank - below) * (sorted[below + 1] - sorted[below]);
}

/** `count` even steps, both ends included. */
export function evenSteps(from: number, to: number, count: number): Float64Array {
  return new Float64Array(count).map((_, i) =>
    i > 0 && i === count - 1 ? to : from + (i && ((to - from) * i) / (count - 1)),
  );
}

export function concatenate(lists: readonly ArrayLike<number>[]): Float64Array {
  const all = new Float64Array(sum(lists.map(({ length }) => length)));
  let start = 0;
  for (const list of lists) {
    all.set(list, start);
    start += list.length;
  }
  return all;
}

/** Turns each entry into the sum of those up to it. */
export function accumulate(values: Float64Array): Float64Array {
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
  return values;
}
