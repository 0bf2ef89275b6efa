// The kernel estimators (8) to (10) of Baddeley, Chang, Song and Turner (2012), with the variances (19) to (21).
import { normalCdf } from "../numerics/distributions";
import { countUpTo } from "../numerics/sorted";
import { sum } from "../numerics/summaries";
import { GaussianSum } from "../smoothing/gaussian-sum";
import { sampleCurve, tabulate, type Estimate, type Estimator } from "./curve";
import type { GroundValues, PointValues } from "./ground-values";
import { stepsAlong, stretchesNear } from "./stretches";

export type Method = "ratio" | "reweight" | "transform";

export interface KernelSettings {
  readonly method: Method;
  /** h. For the transform it is on the scale of G. */
  readonly bandwidth: number;
  /** r, which smooths the ground. */
  readonly reference: number;
}

/** Every method is ρ(z) = Σᵢ wᵢ factor(zᵢ) k_h(position(z) − position(zᵢ)) / divisor(position(z)). */
export interface KernelForm {
  position(z: number): number;
  factor(z: number): number;
  logDivisor(position: number): number;
}

/** A curve need not be stored more exactly than this share of the average intensity. */
export const NEGLIGIBLE_SHARE = 1e-9;
/** In bandwidths: beyond it a kernel is below 10⁻⁹ of its peak. */
export const KERNEL_REACH = 6.5;

export function kernelForm(ground: GroundValues, { method, bandwidth, reference }: KernelSettings): KernelForm {
  if (method === "transform") {
    const distribution = ground.byMass;
    const inside = (t: number) => normalCdf((1 - t) / bandwidth) - normalCdf(-t / bandwidth);
    return {
      position: (z) => distribution.rank(z),
      factor: () => 1,
      logDivisor: (t) => Math.log(inside(t) * ground.mass),
    };
  }
  const g = ground.smoothed(reference);
  return method === "ratio"
    ? { position: (z) => z, factor: () => 1, logDivisor: (z) => g.logAt(z) }
    : { position: (z) => z, factor: (z) => 1 / g.at(z), logDivisor: () => 0 };
}

export function kernelEstimator(points: PointValues, ground: GroundValues, settings: KernelSettings): Estimator {
  const { method, bandwidth: h, reference } = settings;
  const form = kernelForm(ground, settings);
  const positions = points.values.map(form.position);
  const weights = points.weights.map((weight, i) => weight * form.factor(points.values[i]));
  const terms = new GaussianSum(positions, weights, h);
  // k_h² is k_τ / (2√π h), with τ = h/√2.
  const squaredWeights = weights.map((weight) => (weight * weight) / (2 * Math.sqrt(Math.PI) * h));
  const squares = new GaussianSum(positions, squaredWeights, h * Math.SQRT1_2);
  const at = (z: number): Estimate => {
    const position = form.position(z);
    const logDivisor = form.logDivisor(position);
    return {
      rho: Math.exp(terms.logAt(position) - logDivisor),
      se: Math.exp(squares.logAt(position) / 2 - logDivisor),
    };
  };
  const curve = () => {
    if (method === "transform") return sampleCurve(at, ground.byMass.thinnedKnots(Math.min(1 / 512, h / 32)));
    const stretches = stretchesNear(points.values, KERNEL_REACH * h, ground.range);
    const seeds = stepsAlong(stretches, method === "ratio" ? Math.min(h, 2 * reference) / 2 : h / 2, ground.range);
    // With r < h the ratio explodes in gaps between the ground's values, which knots far from any point may not resolve.
    const guan = method === "ratio" && reference < h && kernelEstimator(points, ground, { ...settings, reference: h });
    const isNear = (z: number) =>
      countUpTo(points.values, z + KERNEL_REACH * h) > countUpTo(points.values, z - KERNEL_REACH * h);
    return tabulate(
      guan ? (z) => (isNear(z) ? at(z) : guan.at(z)) : at,
      seeds,
      (NEGLIGIBLE_SHARE * sum(points.weights)) / ground.mass,
    );
  };
  return { at, curve };
}
