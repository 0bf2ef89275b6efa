// One estimate of ρ from values at the points and on the ground, by any smoother.
import { distinctSorted } from "../numerics/sorted";
import { chooseBandwidth, type BandwidthRule } from "./choose-bandwidth";
import { curveEstimator, type Estimator } from "./curve";
import type { GroundValues, PointValues } from "./ground-values";
import { kernelEstimator, type KernelSettings, type Method } from "./kernel-estimate";
import { localEstimator } from "./local-estimate";
import { bandCurve, shapedCurve } from "./step-estimates";

export const SMOOTHERS = ["kernel", "local", "increasing", "decreasing", "mountain", "valley", "piecewise"] as const;
export type Smoother = (typeof SMOOTHERS)[number];

export const DEFAULT_SPAN = 0.7;
const DEFAULT_BANDS = 5;
/** Cross-validation's score is so flat that a finer quadrature moves its minimum by about this share. */
const LSCV_SLACK = 0.02;

export interface CurveOptions {
  readonly smoother: Smoother;
  readonly method?: Method;
  readonly bw?: number | BandwidthRule;
  readonly bwref?: number;
  readonly adjust?: number;
  readonly span?: number;
  readonly breaks?: readonly number[];
  /** Fixes the spacing of the sites, which is otherwise refined until the curve settles. */
  readonly cellSize?: number;
}

export interface CurveEstimate {
  readonly estimator: Estimator;
  readonly ground: GroundValues;
  readonly kernel?: KernelSettings;
  /** Of a mountain or valley. */
  readonly turn?: number;
}

/** Cuts at these shares of the area. Ties may leave fewer. */
export function cutsAtShares(ground: GroundValues, shares: readonly number[]): Float64Array {
  const cuts = distinctSorted(shares.map((share) => ground.byArea.quantile(share)));
  return cuts.filter((cut) => ground.byArea.massTo(cut, 1) < ground.byArea.total);
}

/** `coarser` is the same estimate on a coarser quadrature. */
export async function estimateCurve(
  points: PointValues,
  ground: GroundValues,
  options: CurveOptions,
  coarser?: CurveEstimate,
): Promise<CurveEstimate> {
  const { smoother, method = "ratio", bw = "nrd0", bwref, adjust = 1, span = DEFAULT_SPAN, breaks } = options;
  if (smoother === "local") return { ground, estimator: localEstimator(points, ground, method, span) };
  if (smoother === "piecewise") {
    const shares = Array.from({ length: DEFAULT_BANDS - 1 }, (_, i) => (i + 1) / DEFAULT_BANDS);
    const cuts = breaks ? distinctSorted(breaks) : cutsAtShares(ground, shares);
    return { ground, estimator: curveEstimator(bandCurve(points, ground.byMass, cuts)) };
  }
  if (smoother !== "kernel") {
    const { curve, turn } = shapedCurve(points, ground.byMass, smoother);
    return { ground, estimator: curveEstimator(curve), turn: Number.isNaN(turn) ? undefined : turn };
  }
  let bandwidth =
    adjust * (typeof bw === "number" ? bw : await chooseBandwidth(bw, points.values, ground, method, bwref));
  const before = coarser?.kernel?.bandwidth;
  if (bw === "lscv" && before && Math.abs(bandwidth / before - 1) < LSCV_SLACK) bandwidth = before;
  const kernel = { method, bandwidth, reference: bwref === undefined ? bandwidth : adjust * bwref };
  return { ground, kernel, estimator: kernelEstimator(points, ground, kernel) };
}
