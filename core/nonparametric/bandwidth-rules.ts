// Bandwidths from the values at the points alone, as in density estimation. The values are in rising order.
import { quantileOfSorted, variance } from "../numerics/summaries";
import { binValues } from "../smoothing/value-bins";
import { risingRoot } from "../numerics/search";

/** Values whose spread is this share of a wider one differ by rounding alone, as do the distances of points on a line. */
export const ROUNDING = 1e-10;

/** min(sd, IQR / divisor), or the sd alone if ties leave no interquartile range. */
function robustSpread(sorted: Float64Array, divisor: number): number {
  const sd = Math.sqrt(variance(sorted));
  const middle = (quantileOfSorted(sorted, 0.75) - quantileOfSorted(sorted, 0.25)) / divisor;
  return middle > ROUNDING * sd ? Math.min(sd, middle) : sd;
}

/** Silverman (1986), eq. (3.31), has the factor 0.9. Scott's version has 1.06. */
export function normalReference(sorted: Float64Array, factor = 0.9): number {
  return factor * robustSpread(sorted, 1.34) * sorted.length ** -0.2;
}

/** The 4th or 6th derivative of k_t, summed over all pairs of values and divided by n(n − 1). */
function pairSum(sorted: Float64Array, order: 4 | 6, t: number): number {
  const n = sorted.length;
  const { means, weights, variances } = binValues(sorted, new Float64Array(n).fill(1), t / 10);
  let total = 0;
  for (let a = 0; a < means.length; a++) {
    for (let b = a; b < means.length && means[b] - means[a] < 9 * t; b++) {
      const spread = t * t + variances[a] + variances[b];
      const u = (means[b] - means[a]) ** 2 / spread;
      const hermite = order === 4 ? (u - 6) * u + 3 : (((u - 15) * u + 45) * u - 15) / spread;
      const term = (weights[a] * weights[b] * hermite * Math.exp(-u / 2)) / (spread * spread * Math.sqrt(spread));
      total += a === b ? term : 2 * term;
    }
  }
  return total / (Math.sqrt(2 * Math.PI) * n * (n - 1));
}

/** The solve-the-equation rule of Sheather and Jones (1991). NaN if it has no solution. */
export function sheatherJones(sorted: Float64Array): number {
  const n = sorted.length;
  const s = robustSpread(sorted, 1.349);
  const ratio = pairSum(sorted, 4, 1.24 * s * n ** (-1 / 7)) / -pairSum(sorted, 6, 1.23 * s * n ** (-1 / 9));
  const implied = (h: number) =>
    (2 * Math.sqrt(Math.PI) * n * pairSum(sorted, 4, 1.357 * ratio ** (1 / 7) * h ** (5 / 7))) ** -0.2;
  return risingRoot((h) => h - implied(h), normalReference(sorted));
}
