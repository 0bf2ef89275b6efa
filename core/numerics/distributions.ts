import erfc from "@stdlib/math-base-special-erfc";
import gammainc from "@stdlib/math-base-special-gammainc";
import quantile from "@stdlib/stats-base-dists-normal-quantile";

/** P(Z ≤ z) for a standard normal Z, accurate far into the lower tail. */
export const normalCdf = (z: number): number => erfc(-z / Math.SQRT2) / 2;

export const normalQuantile = (p: number): number => quantile(p, 0, 1);

/** The q for which estimate ± q·se has this confidence level. */
export const confidenceFactor = (level: number): number => -normalQuantile((1 - level) / 2);

export const twoSidedNormalP = (z: number): number => 2 * normalCdf(-Math.abs(z));

export function chiSquareTail(statistic: number, df: number, tail: "upper" | "lower" = "upper"): number {
  return gammainc(Math.max(0, statistic) / 2, df / 2, true, tail === "upper");
}
