// The rows of a local likelihood. A local fit is sought as a departure δ from the global one, λ = λ_global exp(δ·z), in
// columns z that are uncorrelated and of unit size under the global fit. Every model is then equally well conditioned.
import type { Design } from "../formula/design";
import { combineColumns, evaluateDesign } from "../formula/design-values";
import type { Box } from "../geometry/box";
import type { PoissonState } from "../poisson/model";
import { logIntensity } from "../poisson/prediction";
import type { Sites } from "../surfaces/sites";

/** Row after row: x and y from the box's corner, in map units, then a weight and the columns z. */
export interface Rows {
  readonly values: Float64Array;
  readonly stride: number;
}

export const LEADING = 3;

export interface Basis {
  /** z = these combinations of the design's columns, so θ = θ_global + Σ δₖ directionₖ. */
  readonly directions: readonly Float64Array[];
  /** The first z is 1. */
  readonly constant: boolean;
}

export function basisOf({ formula, estimate, features }: PoissonState): Basis {
  const directions = estimate.varianceRoot.map((root) => root.map((value) => value * Math.sqrt(features.length)));
  const constant = formula.intercept && directions[0].every((value, j) => j === 0 || value === 0);
  if (constant) directions[0][0] = 1;
  return { directions, constant };
}

/** The global log intensity at some sites, and each z. */
export async function columnsAt(
  design: Design,
  state: PoissonState,
  { directions }: Basis,
  sites: Sites,
): Promise<{ eta: Float64Array; z: Float64Array[] }> {
  const values = await evaluateDesign(design, sites);
  return { eta: logIntensity(values, state.estimate), z: directions.map((each) => combineColumns(values, each)) };
}

/** The sites whose weight is above 0. */
export function rowsOf({ xy }: Sites, box: Box, weights: Float64Array, z: readonly Float64Array[]): Rows {
  const stride = LEADING + z.length;
  const values = new Float64Array(stride * weights.length);
  let at = 0;
  for (let i = 0; i < weights.length; i++) {
    if (!(weights[i] > 0 && weights[i] < Infinity)) continue;
    values[at++] = xy[2 * i] - box[0];
    values[at++] = xy[2 * i + 1] - box[1];
    values[at++] = weights[i];
    for (let k = 0; k < z.length; k++) values[at++] = z[k][i];
  }
  return { values: values.subarray(0, at), stride };
}

/** The same rows, with coordinates in units of `length`. */
export function inUnitsOf({ values, stride }: Rows, length: number): Float64Array {
  const scaled = values.slice();
  for (let at = 0; at < scaled.length; at += stride) {
    scaled[at] /= length;
    scaled[at + 1] /= length;
  }
  return scaled;
}
