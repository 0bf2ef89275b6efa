// Fitted curves as plain data. Projects store these shapes, so they may gain fields but never change.
import { runKernel } from "../kernels/runtime";
import { countUpTo } from "../numerics/sorted";

/** Values at knots. Between them the logarithm is linear, and beyond the ends the end values hold. */
export interface SmoothCurve {
  readonly type: "smooth";
  readonly z: Float64Array;
  readonly rho: Float64Array;
  readonly se: Float64Array;
}

/** Step k lies between cuts k − 1 and k. */
export interface StepCurve {
  readonly type: "steps";
  readonly cuts: Float64Array;
  /** 1 where the cut itself belongs to the step above it. */
  readonly cutGoesUp: Uint8Array;
  readonly rho: Float64Array;
  readonly se: Float64Array | null;
}

export type Curve = SmoothCurve | StepCurve;

export interface Estimate {
  readonly rho: number;
  /** NaN where the estimator has none. */
  readonly se: number;
}

/** An estimate of ρ. `at` is exact, and `curve` stores it to about 0.05 %. */
export interface Estimator {
  at(z: number): Estimate;
  curve(): Curve;
}

/** Interpolates the logarithm where it can, which follows a kernel's tails. */
function between(low: number, high: number, share: number): number {
  const ratio = high / low;
  return ratio > 0 && ratio < Infinity ? low * Math.exp(share * Math.log(ratio)) : low + share * (high - low);
}

export function interpolate(knots: Float64Array, column: Float64Array, z: number): number {
  const k = countUpTo(knots, z) - 1;
  if (k < 0) return Number.isNaN(z) ? NaN : column[0];
  if (k === knots.length - 1 || z === knots[k]) return column[k];
  return between(column[k], column[k + 1], (z - knots[k]) / (knots[k + 1] - knots[k]));
}

export function interpolateAll(knots: Float64Array, column: Float64Array, values: Float64Array): Float64Array {
  if (knots.length < 2 || 8 * values.length < knots.length) return values.map((z) => interpolate(knots, column, z));
  return runKernel("interpolateLogs", knots, column, values).floats();
}

export function stepAt({ cuts, cutGoesUp }: Pick<StepCurve, "cuts" | "cutGoesUp">, z: number): number {
  const step = countUpTo(cuts, z);
  return step > 0 && cuts[step - 1] === z && !cutGoesUp[step - 1] ? step - 1 : step;
}

/** One of a curve's columns at each value of the covariate. Missing stays missing. */
export function columnAt(curve: Curve, column: Float64Array, values: Float64Array): Float64Array {
  if (curve.type === "smooth") return interpolateAll(curve.z, column, values);
  return values.map((z) => (Number.isNaN(z) ? NaN : column[stepAt(curve, z)]));
}

export function curveEstimator(curve: Curve): Estimator {
  const at = (z: number): Estimate => {
    if (curve.type === "smooth")
      return { rho: interpolate(curve.z, curve.rho, z), se: interpolate(curve.z, curve.se, z) };
    const step = stepAt(curve, z);
    return { rho: curve.rho[step], se: curve.se ? curve.se[step] : NaN };
  };
  return { at, curve: () => curve };
}

/** A limit of ρ ± q·se, or if `positive` of ρ·exp(± q·se/ρ). `q` is negative for the lower limit. */
export function limitOf(rho: number, se: number, q: number, positive: boolean): number {
  if (!positive) return rho + q * se;
  return rho === 0 && se >= 0 ? 0 : rho * Math.exp((q * se) / rho);
}

export function sampleCurve(at: Estimator["at"], z: Float64Array): SmoothCurve {
  const [rho, se] = [new Float64Array(z.length), new Float64Array(z.length)];
  for (let i = 0; i < z.length; i++) ({ rho: rho[i], se: se[i] } = at(z[i]));
  return { type: "smooth", z, rho, se };
}

/** An interval is halved while interpolation misses its middle by more than this share. The halves then miss by a quarter of it. */
const TOLERANCE = 2e-3;
const MAX_HALVINGS = 10;

/** Knots at `seeds`, and between them wherever interpolation needs more. Errors below `negligible` do not count. */
export function tabulate(at: Estimator["at"], seeds: Float64Array, negligible: number): SmoothCurve {
  const [z, rho, se]: number[][] = [[], [], []];
  const add = (value: number, estimate: Estimate) => {
    z.push(value);
    rho.push(estimate.rho);
    se.push(estimate.se);
  };
  const misses = (low: number, middle: number, high: number) =>
    Math.abs(between(low, high, 0.5) - middle) > TOLERANCE * middle + negligible;
  const refine = (from: number, low: Estimate, to: number, high: Estimate, depth: number): void => {
    const value = (from + to) / 2;
    if (!(value > from && value < to)) return;
    const middle = at(value);
    const rough =
      Number.isNaN(low.rho) !== Number.isNaN(high.rho) ||
      misses(low.rho, middle.rho, high.rho) ||
      misses(low.se, middle.se, high.se);
    if (rough && depth < MAX_HALVINGS) refine(from, low, value, middle, depth + 1);
    add(value, middle);
    if (rough && depth < MAX_HALVINGS) refine(value, middle, to, high, depth + 1);
  };
  let previous = at(seeds[0]);
  add(seeds[0], previous);
  for (let i = 1; i < seeds.length; i++) {
    const next = at(seeds[i]);
    refine(seeds[i - 1], previous, seeds[i], next, 1);
    add(seeds[i], next);
    previous = next;
  }
  return { type: "smooth", z: Float64Array.from(z), rho: Float64Array.from(rho), se: Float64Array.from(se) };
}
