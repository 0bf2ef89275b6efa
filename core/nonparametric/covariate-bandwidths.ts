// Bandwidths that also heed how much ground each value has: Borrajo, González-Manteiga and Martínez-Miranda, and Guan.
import { mean, variance } from "../numerics/summaries";
import { GaussianSum } from "../smoothing/gaussian-sum";
import { binValues } from "../smoothing/value-bins";
import { normalReference } from "./bandwidth-rules";
import type { GroundValues } from "./ground-values";
import { KERNEL_REACH } from "./kernel-estimate";
import { leastOf } from "../numerics/search";
import { integrateAlong, stretchesNear } from "./stretches";

/** R(K) = ∫K² for the Gaussian kernel. */
const ROUGHNESS = 1 / (2 * Math.sqrt(Math.PI));
const STEPS_PER_BANDWIDTH = 12;
/** Cross-validation searches this factor either side of Silverman's rule. */
export const LSCV_FACTOR = 10;

/** Borrajo's (6): `curvature` is R(ρ″ g* / m), and `inverseCount` is A(m). */
function amiseBandwidth(m: number, inverseCount: number, curvature: number): number {
  return ((inverseCount * ROUGHNESS) / (Math.expm1(-m) ** 2 * curvature)) ** 0.2;
}

/** A(m) = E[1/N if N > 0] for a Poisson N of mean m. */
export function meanInverseCount(m: number): number {
  const mode = Math.floor(m);
  let [total, inverse] = [0, 0];
  for (const direction of [1, -1]) {
    // Probabilities relative to the mode's, which neither overflow nor underflow.
    for (
      let k = direction > 0 ? mode : mode - 1, p = direction > 0 ? 1 : mode / m;
      k >= 0 && p > 1e-17;
      k += direction
    ) {
      total += p;
      if (k > 0) inverse += p / k;
      p *= direction > 0 ? m / (k + 1) : k / m;
    }
  }
  return inverse / total;
}

/** The rule of thumb: (6) with a normal density f for the values at the points. `r` smooths the ground. */
export function thumbBandwidth(sorted: Float64Array, ground: GroundValues, r: number): number {
  const [n, centre, sd] = [sorted.length, mean(sorted), Math.sqrt(variance(sorted))];
  const g = ground.smoothed(r);
  const step = Math.min(r, sd) / STEPS_PER_BANDWIDTH;
  const stretch = stretchesNear(Float64Array.of(centre), KERNEL_REACH * sd, ground.range);
  // With L = log(f/g), ρ″g/m is f (L″ + L′²).
  const curvature = integrateAlong(stretch, Math.max(step, sd / 10_000), (z) => {
    const [below, at, above] = [g.logAt(z - step), g.logAt(z), g.logAt(z + step)];
    const u = (z - centre) / sd;
    const slope = -u / sd - (above - below) / (2 * step);
    const bend = -1 / sd ** 2 - (above - 2 * at + below) / step ** 2;
    return (Math.exp(-u * u) / (2 * Math.PI * sd * sd)) * (bend + slope * slope) ** 2;
  });
  return amiseBandwidth(n, 1 / n, curvature);
}

/** Borrajo's (9): the same with a pilot estimate of ρ, whose bandwidth is the rule of thumb raised to order n^(−1/7). */
export function bootstrapBandwidth(sorted: Float64Array, ground: GroundValues, r: number): number {
  const pilot = sorted.length ** (2 / 35) * thumbBandwidth(sorted, ground, r);
  const g = ground.smoothed(r);
  const weights = sorted.map((z) => 1 / g.at(z));
  const rho = new GaussianSum(sorted, weights, pilot);
  const stretches = stretchesNear(sorted, KERNEL_REACH * pilot, ground.range);
  const step = Math.max(Math.min(r, pilot) / STEPS_PER_BANDWIDTH, pilot / 500);
  const m = integrateAlong(stretches, step, (z) => rho.at(z) * g.at(z));
  const d = pilot / 20;
  const bend = (z: number) => (rho.at(z - d) - 2 * rho.at(z) + rho.at(z + d)) / (d * d);
  const curvature = integrateAlong(stretches, step, (z) => ((bend(z) * g.at(z)) / m) ** 2);
  return amiseBandwidth(m, meanInverseCount(m), curvature);
}

/** Least-squares cross-validation: the h, with r = h, that minimises ∫ρ(Z(u))² B(u) du − 2 Σ ρ₋ᵢ(zᵢ). */
export function crossValidatedBandwidth(
  sorted: Float64Array,
  ground: GroundValues,
  reweight: boolean,
): Promise<number> {
  const start = normalReference(sorted);
  const ones = new Float64Array(sorted.length).fill(1);
  const fine = binValues(ground.values, ground.masses, start / LSCV_FACTOR / 12, ground.range);
  const score = (h: number) => {
    const g = new GaussianSum(fine.means, fine.weights, h);
    const points = binValues(sorted, ones, h / 16);
    const inverseG = points.means.map((z) => 1 / g.at(z));
    const weights = reweight ? points.weights.map((count, i) => count * inverseG[i]) : points.weights;
    const terms = new GaussianSum(points.means, weights, h);
    const rho = (z: number) => {
      const total = terms.at(z);
      return reweight || total === 0 ? total : total / g.at(z);
    };
    const nodes = binValues(fine.means, fine.weights, h / 12);
    const ownTerm = 1 / (Math.sqrt(2 * Math.PI) * h);
    let total = 0;
    nodes.means.forEach((z, i) => (total += nodes.weights[i] * rho(z) ** 2));
    points.means.forEach((z, i) => (total -= 2 * points.weights[i] * (rho(z) - ownTerm * inverseG[i])));
    return total;
  };
  return leastOf(score, start / LSCV_FACTOR, start * LSCV_FACTOR, 24, 0.003);
}
