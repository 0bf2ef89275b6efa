// Maximum likelihood for a loglinear Poisson model on one set of sites.
import { changeColumns, totalWeight, type Block } from "../fitting/blocks";
import { columnSpace, type ColumnSpace } from "../fitting/column-space";
import { maximise, type Maximum } from "../fitting/newton";
import { addScaled, inner, mix } from "../fitting/vectors";
import { rangeOf, sum } from "../numerics/summaries";
import type { Evidence } from "./evidence";
import { likelihoodOf, presenceLikelihood } from "./likelihood";
import { expectedCloglog } from "./presence";
import { findSeparation } from "./separation";
import type { Link } from "./settings";

/** One term with an s(). */
export interface SmoothEstimate {
  /** Without options, such as "s(x, y)". */
  readonly name: string;
  /** An index into the formula's terms. */
  readonly term: number;
  /** Its effective degrees of freedom, and what they would be with no penalty. */
  readonly edf: number;
  readonly maxDf: number;
  /** The smoothing parameter. */
  readonly lambda: number;
}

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
  readonly smooths?: readonly SmoothEstimate[];
}

/** An estimate, with what is needed to explain its troubles. */
export interface Fit extends Estimate {
  readonly columns: Pick<ColumnSpace, "aliases" | "rounding" | "sizes">;
  /** The share of the ground on which the intensity is 0. */
  readonly emptyShare: number;
  /** With smooth terms: how many more degrees of freedom than `df` a likelihood-ratio test must allow. */
  readonly testExcess?: number;
  /** With irregular parameters: the variables at their estimates, and the fit that takes those as known. */
  readonly atEstimates?: { readonly evidence: Evidence; readonly fit: Fit };
}

export interface Effort {
  /** The answer to a like problem, if one is known. */
  readonly start?: Float64Array;
  /** As for `maximise`. */
  readonly tolerance?: number;
}

/** log ∫ exp(offset), with no overflow. */
export function logExposure(ground: readonly Block[]): number {
  if (ground[0].offset.length === 0) return Math.log(totalWeight(ground));
  const peak = rangeOf(ground.map(({ offset }) => rangeOf(offset)[1]))[1];
  const parts = ground.map(({ weights, offset }) =>
    inner(
      weights,
      offset.map((value) => Math.exp(value - peak)),
    ),
  );
  return peak + Math.log(sum(parts));
}

/** The combination of orthonormal columns that comes nearest to the constant which expects `count` points. */
export function flatStart(ground: readonly Block[], rank: number, count: number): Float64Array {
  const level = Math.log(count) - logExposure(ground);
  const start = new Float64Array(rank);
  for (const { weights, loadings } of ground) addScaled(start, level * Math.sqrt(weights.length), loadings[0]);
  return start;
}

/** A start that needs more steps than this was a bad guess, and a flat one is quicker. */
const WARM_PATIENCE = 8;

function climb(
  space: ColumnSpace,
  ground: readonly Block[],
  points: readonly Block[],
  { start, tolerance }: Effort,
  link: Link,
): Maximum {
  const objective = likelihoodOf(link, ground, points, space.rank);
  const warm = start && maximise(objective, space.toCoordinates(start), { tolerance, patience: WARM_PATIENCE });
  const rows = link === "log" ? ground : [...ground, ...points];
  const peak = warm?.converged
    ? warm
    : maximise(objective, flatStart(rows, space.rank, totalWeight(points)), { tolerance });
  if (link !== "cloglog" || !peak.converged) return peak;
  const expected = (theta: Float64Array) => presenceLikelihood(expectedCloglog, ground, points, theta);
  return { ...peak, inverseRoot: maximise(expected, peak.at, { tolerance: Infinity }).inverseRoot };
}

/** The total variance of the predictor at the presences is about the number of columns, unless the climb only levelled off. */
const SATURATED = 1e6;

/** Whether the columns can single out some presences from every absence, which sends their chance to 1. */
function isSaturated(presences: readonly Block[], roots: readonly Float64Array[]): boolean {
  const rows = presences.flatMap(({ loadings }) => loadings);
  return sum(roots.map((root) => sum(rows.map((row) => inner(row, root) ** 2)))) > SATURATED;
}

/** `ground` is weighted by area, and `points` by count. With a presence link, both are by count. */
export function estimate(
  ground: readonly Block[],
  points: readonly Block[],
  count: number,
  effort: Effort = {},
  link: Link = "log",
): Fit {
  const spanning = (rows: readonly Block[]) => (link === "log" ? rows : [...rows, ...points]);
  const whole = columnSpace(spanning(ground), count);
  const aliased = [...whole.aliases.keys()];
  let space = whole;
  let [rows, data] = [changeColumns(ground, whole.toRow), changeColumns(points, whole.toRow)];
  const tolerance = Math.max(1e-9, 16 * Math.max(...whole.rounding));
  const separation = findSeparation(rows, data, whole.rank, tolerance);
  const diverging = new Set<number>();
  let recession: Float64Array | null = null;
  let emptyShare = 0;
  const remaining = separation?.remainingOf(ground);
  if (separation && remaining?.length) {
    // The way to infinity is put together from the dependencies on the remaining ground, so that it is exactly 0 there.
    const direction = whole.toCoefficients(separation.direction);
    space = columnSpace(spanning(remaining), count, { sizes: whole.sizes, margin: 32 });
    recession = new Float64Array(count);
    for (const [column, { partners, vector }] of space.aliases) {
      if (aliased.includes(column)) continue;
      for (const each of [column, ...partners]) diverging.add(each);
      addScaled(recession, direction[column], vector);
    }
    emptyShare = 1 - totalWeight(remaining) / totalWeight(ground);
    [rows, data] = [changeColumns(remaining, space.toRow), changeColumns(points, space.toRow)];
  }
  const { at, value, inverseRoot, converged: reached } = climb(space, rows, data, effort, link);
  const converged = reached && remaining?.length !== 0 && (link === "log" || !isSaturated(data, inverseRoot));
  return {
    theta: space.toCoefficients(at),
    varianceRoot: inverseRoot.map((root) => space.toCoefficients(converged ? root : root.fill(NaN))),
    logLik: value,
    df: whole.rank,
    converged,
    aliased,
    diverging: [...diverging].sort((a, b) => a - b),
    recession,
    columns: { aliases: whole.aliases, rounding: whole.rounding, sizes: whole.sizes },
    emptyShare,
  };
}

/** What is stored of a fit. */
export function storedEstimate(fit: Fit): Estimate {
  const { theta, varianceRoot, logLik, df, converged, aliased, diverging, recession, smooths } = fit;
  return { theta, varianceRoot, logLik, df, converged, aliased, diverging, recession, ...(smooths && { smooths }) };
}

/**
 * A start for a model that shares some columns with a fitted one: the peak of the fitted likelihood's quadratic
 * approximation, with the columns that have gone held at 0. New columns start at 0.
 */
export function startNear(fit: Estimate, fitted: readonly string[], wanted: readonly string[]): Float64Array {
  const theta = fit.theta.slice();
  const roots = fit.varianceRoot.map((root) => root.slice());
  fitted.forEach((name, j) => {
    const shares = Float64Array.from(roots, (root) => root[j]);
    const variance = inner(shares, shares);
    if (wanted.includes(name) || !(variance > 0)) return;
    const covariances = mix(roots, shares, theta.length);
    for (const vector of [theta, ...roots]) addScaled(vector, -vector[j] / variance, covariances);
  });
  return Float64Array.from(wanted, (name) => theta[fitted.indexOf(name)] ?? 0);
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
