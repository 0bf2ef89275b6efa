// Residuals of parts of the ground: Σ w(xᵢ) − ∫wλ, with what their variances need.
import { accumulate } from "../numerics/summaries";
import { intensityAt } from "../poisson/prediction";
import type { Quadrature } from "../quadrature/quadrature";
import type { Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { Subject } from "./subject";
import { sumByTile, tileNames } from "./tiles";

export type ResidualType = "raw" | "pearson";

/** One entry for each part. */
export interface ResidualSums {
  /** Σ w(xᵢ) */
  readonly observed: Float64Array;
  /** ∫wλ */
  readonly expected: Float64Array;
  /** ∫w²λ */
  readonly squares: Float64Array;
  /** r·∫wλZ for each vector r with Σ r rᵀ = V, so that aᵀVa is the sum of their squares. */
  readonly slopes: readonly Float64Array[];
}

/** λ and w at some sites. Where λ is 0 or missing, both are 0. */
export async function residualWeights(
  { intensity }: Subject,
  type: ResidualType,
  sites: Sites,
): Promise<{ lambda: Float64Array; w: Float64Array }> {
  if (!intensity) throw new Error("Residuals need a model.");
  const lambda = (await valuesAt(intensity, sites)).map((value) => value || 0);
  return { lambda, w: lambda.map((value) => (type === "raw" ? 1 : value > 0 ? 1 / Math.sqrt(value) : 0)) };
}

export async function residualSums(
  subject: Subject,
  type: ResidualType,
  tiling: Surface,
  { sites, weights }: Quadrature,
): Promise<ResidualSums> {
  const { pattern, model } = subject;
  const count = tileNames(tiling).length;
  const tiles = await valuesAt(tiling, sites);
  const { lambda, w } = await residualWeights(subject, type, sites);
  const terms = new Float64Array(weights.length);
  const integral = (values: Float64Array, times?: Float64Array) => {
    for (let i = 0; i < terms.length; i++) terms[i] = weights[i] * w[i] * (values[i] || 0) * (times ? times[i] : 1);
    return sumByTile(tiles, count, terms);
  };
  const fitted = model && (await intensityAt(model.designs, model.state.estimate, sites));
  const atPoints = await residualWeights(subject, type, pattern.sites);
  return {
    observed: sumByTile(await valuesAt(tiling, pattern.sites), count, atPoints.w),
    expected: integral(lambda),
    squares: integral(lambda, w),
    slopes: fitted ? model.state.estimate.varianceRoot.map((root) => integral(fitted.derivative(root))) : [],
  };
}

export const residualsOf = ({ observed, expected }: ResidualSums): Float64Array =>
  observed.map((total, i) => total - expected[i]);

/** √(∫w²λ − aᵀVa): fitting draws the residuals towards 0. */
export function standardDeviationsOf({ squares, slopes }: ResidualSums): Float64Array {
  return squares.map((total, i) =>
    Math.sqrt(
      Math.max(
        0,
        slopes.reduce((left, slope) => left - slope[i] ** 2, total),
      ),
    ),
  );
}

export function mapSums(sums: ResidualSums, change: (values: Float64Array) => Float64Array): ResidualSums {
  const [observed, expected, squares] = [sums.observed, sums.expected, sums.squares].map(change);
  return { observed, expected, squares, slopes: sums.slopes.map(change) };
}

/** Each part together with those before it. */
export const cumulative = (sums: ResidualSums): ResidualSums => mapSums(sums, (values) => accumulate(values.slice()));
