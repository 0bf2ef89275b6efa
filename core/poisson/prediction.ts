// The fitted intensity and its uncertainty: Baddeley, Rubak and Turner (2015), section 9.4.3.
import { NUMBER } from "../expression/operand";
import { addScaled } from "../fitting/vectors";
import type { Design } from "../formula/design";
import { combineColumns, evaluateDesign, magnitudes, type DesignValues } from "../formula/design-values";
import { runKernel } from "../kernels/runtime";
import { confidenceFactor } from "../numerics/distributions";
import { siteCount, type Sites } from "../surfaces/sites";
import { detailsOf, type Detail, type Surface } from "../surfaces/surface";
import type { Estimate } from "./estimate";

export const PREDICTION_TYPES = ["intensity", "se", "lo", "hi"] as const;
export type PredictionType = (typeof PREDICTION_TYPES)[number];

/** A combination of columns is 0 if this little of its parts is left. */
const CANCELLED = 1e-7;

/** log λ. It is −∞ on ground that the fit has emptied, and missing where the fit's limit would be infinite. */
export function logIntensity(values: DesignValues, { theta, recession }: Estimate): Float64Array {
  const eta = combineColumns(values, theta);
  for (let i = 0; i < eta.length; i++) if (!Number.isFinite(eta[i])) eta[i] = NaN;
  if (values.offset) addScaled(eta, 1, values.offset);
  if (recession) {
    const slope = combineColumns(values, recession);
    const scale = combineColumns(magnitudes(values), recession.map(Math.abs));
    for (let i = 0; i < eta.length; i++) {
      if (Math.abs(slope[i]) > CANCELLED * scale[i]) eta[i] += slope[i] < 0 ? -Infinity : NaN;
    }
  }
  return eta;
}

/** eˣ over the values themselves, with NaN where x is +∞. */
export function exponentials(values: Float64Array): Float64Array {
  return runKernel("exponentials", values).floatsInto(values);
}

/** The intensity of one or more types of point together. */
export interface Intensity {
  readonly total: Float64Array;
  /** Its derivative as the coefficients move along `direction`: Σ λ Z·direction over the types. */
  derivative(direction: Float64Array): Float64Array;
}

export async function intensityAt(designs: readonly Design[], fit: Estimate, sites: Sites): Promise<Intensity> {
  const values = await Promise.all(designs.map((design) => evaluateDesign(design, sites)));
  const parts = values.map((ofType) => exponentials(logIntensity(ofType, fit)));
  const total = parts.length > 1 ? parts[0].slice() : parts[0];
  for (const part of parts.slice(1)) addScaled(total, 1, part);
  return {
    total,
    derivative(direction) {
      const slope = new Float64Array(siteCount(sites));
      parts.forEach((part, type) => addProducts(slope, part, combineColumns(values[type], direction)));
      return slope;
    },
  };
}

function addProducts(total: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < total.length; i++) total[i] += a[i] * b[i];
}

/** se(log λ), by the delta method. It is 0 where the intensity is. */
export function relativeErrors({ total, derivative }: Intensity, { varianceRoot }: Estimate): Float64Array {
  const variance = total.map((value) => 0 * value);
  for (const root of varianceRoot) {
    const slope = derivative(root);
    for (let i = 0; i < slope.length; i++) if (total[i] > 0) variance[i] += (slope[i] / total[i]) ** 2;
  }
  return variance.map(Math.sqrt);
}

/** The standard error λ·se(log λ), or a limit exp(log λ ± q·se(log λ)). */
export function uncertainty(
  type: Exclude<PredictionType, "intensity">,
  intensity: Float64Array,
  errors: Float64Array,
  level: number,
): Float64Array {
  if (type === "se") return intensity.map((value, i) => value * errors[i]);
  const factor = (type === "lo" ? -1 : 1) * confidenceFactor(level);
  return intensity.map((value, i) => Math.exp(Math.log(value) + factor * errors[i]));
}

export function designDetails(designs: readonly Design[]): Detail[] {
  const inputs = designs.flatMap(({ columns, offsets }) => [
    ...columns.flatMap(({ numbers, codings }) => [...numbers, ...codings.map(({ factor }) => factor)]),
    ...offsets,
  ]);
  return detailsOf([...new Set(inputs)]);
}

/** A prediction for the types whose designs are given, added together. */
export function intensitySurface(
  designs: readonly Design[],
  fit: Estimate,
  type: PredictionType = "intensity",
  level = 0.95,
): Surface {
  return {
    scale: NUMBER,
    details: designDetails(designs),
    async evaluate(sites) {
      const intensity = await intensityAt(designs, fit, sites);
      if (type === "intensity") return intensity.total;
      return uncertainty(type, intensity.total, relativeErrors(intensity, fit), level);
    },
  };
}
