// How a covariate's values are spread over the ground: what bands, knots and scalings are made from.
import { dot, rangeOf, sum } from "../numerics/summaries";

/** A covariate on the ground used. No value is missing. */
export interface Spread {
  readonly values: Float64Array;
  /** The area that each value stands for. */
  readonly weights: Float64Array;
  /** Its true extremes, which may lie between the sites. */
  readonly range: readonly [number, number];
}

const BINS = 1024;

/** The least value that at least the share `p` of the area does not exceed. Histograms narrow it down, with no sort. */
export function quantileByArea({ values, weights }: Spread, p: number): number {
  let [low, high] = rangeOf(values);
  let wanted = p * sum(weights);
  while (low < high) {
    const areas = new Float64Array(BINS + 1);
    const least = new Float64Array(BINS + 1).fill(Infinity);
    const greatest = new Float64Array(BINS + 1).fill(-Infinity);
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value < low || value > high) continue;
      const bin = Math.floor(((value - low) / (high - low)) * BINS);
      areas[bin] += weights[i];
      if (value < least[bin]) least[bin] = value;
      if (value > greatest[bin]) greatest[bin] = value;
    }
    let bin = 0;
    while (bin < BINS && (areas[bin] < wanted || least[bin] === Infinity)) wanted -= areas[bin++];
    [low, high] = [least[bin], greatest[bin]];
  }
  return low;
}

/** The next of a family of orthogonal polynomials, before scaling: (z − a)·current − b·previous. */
export function nextPolynomial(
  z: Float64Array,
  current: Float64Array,
  previous: Float64Array,
  a: number,
  b: number,
): Float64Array {
  return z.map((value, i) => (value - a) * current[i] - b * previous[i]);
}

/**
 * [a₁, b₁, a₂, b₂, …] for the polynomials bₖPₖ = (z − aₖ)Pₖ₋₁ − bₖ₋₁Pₖ₋₂ that are orthonormal by area (Stieltjes's
 * procedure). a₁ and b₁ are the mean and the standard deviation.
 */
export function recurrenceByArea({ values, weights }: Spread, degree: number): number[] {
  const area = sum(weights);
  const recurrence: number[] = [];
  let [previous, current] = [new Float64Array(values.length), new Float64Array(values.length).fill(1)];
  for (let k = 0; k < degree; k++) {
    const weighted = (polynomial: Float64Array) => polynomial.map((value, i) => value * value * weights[i]);
    const a = dot(weighted(current), values) / area;
    const next = nextPolynomial(values, current, previous, a, recurrence.at(-1) ?? 0);
    const b = Math.sqrt(sum(weighted(next)) / area);
    recurrence.push(a, b);
    [previous, current] = [current, next.map((value) => value / b)];
  }
  return recurrence;
}
