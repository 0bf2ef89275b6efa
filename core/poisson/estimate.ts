// Maximum likelihood for a loglinear Poisson model on one set of sites.
import { changeColumns, weightedTotals, type Block } from "../fitting/blocks";
import { columnSpace, type ColumnSpace } from "../fitting/column-space";
import { maximise, type Maximum } from "../fitting/newton";
import { addScaled, inner } from "../fitting/vectors";
import { rangeOf, sum } from "../numerics/summaries";
import { poissonLikelihood } from "./likelihood";
import { findSeparation } from "./separation";

/** Plain data, which projects store. */
export interface Estimate {
  /** Coefficients that give the fitted intensity. Those of aliased and diverging columns mean nothing alone. */
  readonly theta: Float64Array;
  /** Vectors r with Σ r rᵀ = vcov. Σ (r·Z)² is the variance of θ·Z, and keeps the digits that ZᵀVZ would lose. */
  readonly varianceRoot: readonly Float64Array[];
  readonly logLik: number;
  readonly df: number;
  readonly converged: boolean;
  readonly aliased: readonly number[];
  readonly diverging: readonly number[];
  /** The intensity is 0 where this combination of the columns is negative. */
  readonly recession: Float64Array | null;
}

/** An estimate, with what is needed to explain its troubles. */
export interface Fit extends Estimate {
  readonly aliases: ColumnSpace["aliases"];
  readonly rounding: ColumnSpace["rounding"];
  /** The share of the ground on which the intensity is 0. */
  readonly emptyShare: number;
}

const totalWeight = (blocks: readonly Block[]): number => sum(blocks.map(({ weights }) => sum(weights)));

/** log ∫ exp(offset), with no overflow. */
function logExposure(ground: readonly Block[]): number {
  const peak = rangeOf(ground.map(({ offset }) => (offset ? rangeOf(offset)[1] : 0)))[1];
  const parts = ground.map(({ weights, offset }) => {
    return offset ? sum(weights.map((weight, i) => weight * Math.exp(offset[i] - peak))) : sum(weights);
  });
  return peak + Math.log(sum(parts));
}

/** The combination of orthonormal columns that comes nearest to the constant which expects `count` points. */
function flatStart(ground: readonly Block[], rank: number, count: number): Float64Array {
  const level = Math.log(count) - logExposure(ground);
  const start = new Float64Array(rank);
  for (const { features, loadings } of ground) addScaled(start, level / features[0][0], loadings[0]);
  return start;
}

function climb(space: ColumnSpace, ground: readonly Block[], points: readonly Block[], start?: Float64Array): Maximum {
  const totals = weightedTotals(points, space.rank);
  const objective = (theta: Float64Array) => poissonLikelihood(ground, totals, theta);
  const warm = start && maximise(objective, space.toCoordinates(start));
  return warm?.converged ? warm : maximise(objective, flatStart(ground, space.rank, totalWeight(points)));
}

/** `ground` is weighted by area, and `points` by count. `start` is the answer to a like problem, if one is known. */
export function estimate(ground: readonly Block[], points: readonly Block[], count: number, start?: Float64Array): Fit {
  const whole = columnSpace(ground, count);
  const aliased = [...whole.aliases.keys()];
  let space = whole;
  let [rows, data] = [changeColumns(ground, whole.toRow), changeColumns(points, whole.toRow)];
  const tolerance = Math.max(1e-9, 16 * Math.max(...whole.rounding));
  const separation = findSeparation(rows, data, whole.rank, tolerance);
  const diverging = new Set<number>();
  let recession: Float64Array | null = null;
  let emptyShare = 0;
  if (separation && separation.remaining.length > 0) {
    // Back in the design's own columns, to see which of them the remaining ground determines.
    const remaining = changeColumns(separation.remaining, whole.fromRow);
    space = columnSpace(remaining, count, { sizes: whole.sizes, margin: 1024 });
    for (const [column, partners] of space.aliases) {
      if (!aliased.includes(column)) for (const each of [column, ...partners]) diverging.add(each);
    }
    recession = whole.toCoefficients(separation.direction).map((value, j) => (diverging.has(j) ? value : 0));
    emptyShare = 1 - totalWeight(remaining) / totalWeight(ground);
    [rows, data] = [changeColumns(remaining, space.toRow), changeColumns(points, space.toRow)];
  }
  const { at, value, inverseRoot, converged } = climb(space, rows, data, start);
  return {
    theta: space.toCoefficients(at),
    varianceRoot: inverseRoot.map(space.toCoefficients),
    logLik: value + sum(points.map(({ weights, offset }) => (offset ? inner(weights, offset) : 0))),
    df: whole.rank,
    converged: converged && separation?.remaining.length !== 0,
    aliased,
    diverging: [...diverging].sort((a, b) => a - b),
    recession,
    aliases: whole.aliases,
    rounding: whole.rounding,
    emptyShare,
  };
}

/** The coefficients as reported: NaN where a column is aliased or diverging. */
export function estimatesOf({ theta, aliased, diverging }: Estimate): Float64Array {
  return theta.map((value, j) => (aliased.includes(j) || diverging.includes(j) ? NaN : value));
}

export function standardErrorsOf(fit: Estimate): Float64Array {
  const variance = (j: number) => fit.varianceRoot.reduce((total, root) => total + root[j] ** 2, 0);
  return estimatesOf(fit).map((value, j) => (Number.isNaN(value) ? NaN : Math.sqrt(variance(j))));
}

/** Rows of the covariance matrix, with NaN for the coefficients that have no estimate. */
export function covarianceOf(fit: Estimate): number[][] {
  const estimates = [...estimatesOf(fit)];
  const entry = (j: number, k: number) => fit.varianceRoot.reduce((total, root) => total + root[j] * root[k], 0);
  return estimates.map((a, j) => estimates.map((b, k) => (Number.isNaN(a + b) ? NaN : entry(j, k))));
}

export const aicOf = ({ logLik, df }: Estimate, penalty = 2): number => penalty * df - 2 * logLik;
