// Fits ρ to a study, on quadratures fine enough that the curve has settled.
import { UserError } from "../errors";
import { countUpTo, distinctSorted } from "../numerics/sorted";
import { evenSteps, quantileOfSorted, sum } from "../numerics/summaries";
import { counted, formatNumber, formatPercent } from "../presentation/format";
import { converge, type Converged } from "../quadrature/converge";
import type { Quadrature } from "../quadrature/quadrature";
import { valuesAt, type ValueScale } from "../surfaces/surface";
import { ROUNDING, normalReference } from "./bandwidth-rules";
import { smoothedValues } from "./choose-bandwidth";
import { LSCV_FACTOR } from "./covariate-bandwidths";
import { DEFAULT_SPAN, estimateCurve, type CurveEstimate, type CurveOptions } from "./estimate-curve";
import { fixedQuadrature } from "./fixed-quadrature";
import { pointValues, type GroundValues, type PointValues } from "./ground-values";
import type { Study } from "./study";
import { groundValuesOn, rangeIn, warnOfGround, type Reporter } from "./study-ground";
import { binWidthFor, sweptGround } from "./swept-ground";
import type { Range } from "./value-distribution";

/** The acceptable error of the curve, as a share of it. */
const TOLERANCE = 0.01;
export const CURVE_AIM = `${formatPercent(TOLERANCE)} of the estimate`;
/** Where the curve is below this share of its average, the error is measured against that instead. */
const LOW_SHARE = 0.05;
/** Chance moves the narrow steps of a fitted shape by tens of per cent, so a smaller error is stated but is no warning. */
const SLIVER_ERROR = 0.05;
const FEW_VALUES = 10;
const FEW_POINTS = 10;
/** A value shared by more than this share of the points is a spike that no smooth curve can follow. */
const SPIKE_SHARE = 0.25;
/** So many points, and this share of them, within `width` of the range from its low end, on this share of the ground. */
const PILE = { count: 3, share: 0.05, width: 1e-5, ground: 1e-3 };
/** A local quadratic needs this many points in its window. */
const MIN_NEIGHBOURS = 4;
/** With fewer points, chance moves the curve so much more than the quadrature does that a sweep is not worth its time. */
const MANY_POINTS = 300;
const BINS_IN_BANDWIDTH = 10;

export interface FittedCurve extends CurveEstimate {
  readonly points: PointValues;
  /** Σwᵢ / ∫B */
  readonly average: number;
  readonly quadrature: Quadrature;
  /** The estimated error of integration, as a share of the curve. */
  readonly error: number;
}

/** The values that a categorical or true/false surface can have, or null for a numerical one. */
export function levelsOf(scale: ValueScale): readonly (string | boolean)[] | null {
  return scale.type === "number" ? null : scale.type === "boolean" ? [false, true] : scale.categories;
}

function commonest(sorted: Float64Array): { value: number; count: number } {
  let [value, count] = [NaN, 0];
  for (let i = 0, first = 0; i < sorted.length; i++) {
    if (sorted[i] !== sorted[first]) first = i;
    if (i - first >= count) [value, count] = [sorted[i], i - first + 1];
  }
  return { value, count };
}

function requireEnoughPoints(
  { pattern, covariates }: Study,
  sorted: Float64Array,
  range: Range,
  options: CurveOptions,
): void {
  const { smoother, bw, span = DEFAULT_SPAN } = options;
  const n = sorted.length;
  const refuse = (message: string, parameter: string) => new UserError("too-few-points", message, { parameter });
  const alike =
    n === 1
      ? `"${pattern.name}" has only one point on this ground`
      : `All ${n} points of "${pattern.name}" have the same value of "${covariates[0].name}"`;
  const instead = 'or use the smoother "piecewise", or add more points.';
  if (sorted[n - 1] - sorted[0] <= ROUNDING * (range[1] - range[0])) {
    if (smoother === "kernel" && typeof bw !== "number")
      throw refuse(`${alike}, so no rule can choose a bandwidth. Give "bw" a number, ${instead}`, "bw");
    if (smoother === "local" || smoother === "mountain" || smoother === "valley")
      throw refuse(
        `${alike}, which is too little for the smoother "${smoother}". Use a kernel with a given "bw", ${instead}`,
        "smoother",
      );
  }
  if (smoother !== "local") return;
  const neighbours = Math.floor(span * n + 1e-9);
  if (neighbours < MIN_NEIGHBOURS)
    throw refuse(
      `Each local fit would use only ${counted(neighbours, "point")} of "${pattern.name}". Raise "span", ${instead}`,
      "span",
    );
  const { value, count } = commonest(sorted);
  if (count >= neighbours) {
    const tied = `${count} of the ${n} points of "${pattern.name}" have "${covariates[0].name}" = ${formatNumber(value)}`;
    throw refuse(
      `${tied}, which leaves a local fit there no width. Treat the covariate as categorical, raise "span", ${instead}`,
      "span",
    );
  }
}

/** Points that were snapped to lines have a distance that no ground has, so their intensity per area is infinite. */
function warnOfPile({ pattern, covariates }: Study, { points, ground }: FittedCurve, context: Reporter): void {
  const [least, greatest] = ground.range;
  const top = least + PILE.width * (greatest - least);
  const count = countUpTo(points.values, top);
  if (!ground.sampled || count < Math.max(PILE.count, PILE.share * points.values.length)) return;
  if (ground.histogram([least, top], 1)[0] > PILE.ground * ground.area) return;
  context.warn(
    `${counted(count, "point")} of "${pattern.name}" lie at the very least value of "${covariates[0].name}", which hardly ` +
      "any ground has, as when they were snapped to lines. The curve is unreliable there, and its map may not add up to " +
      'the points. Use the smoother "piecewise", or give the lines as the "network".',
  );
}

function warnOfSmoothing({ pattern, covariates }: Study, fit: FittedCurve, options: CurveOptions, context: Reporter) {
  const [{ name }] = covariates;
  const { values } = fit.points;
  const distinct = fit.ground.distinctCount(FEW_VALUES);
  const { value, count } = commonest(values);
  if (distinct < FEW_VALUES) {
    context.warn(
      `"${name}" has only ${distinct} distinct values, so a smooth curve means little between them. ` +
        'Treat it as categorical, or use the smoother "piecewise" with breaks between its values.',
    );
  } else if (count >= FEW_POINTS && count > SPIKE_SHARE * values.length) {
    context.warn(
      `${formatPercent(count / values.length, 2)} of the points of "${pattern.name}" have "${name}" = ${formatNumber(value)} ` +
        'exactly, and a smooth curve blurs them into the values nearby. Use the smoother "piecewise" with a break there.',
    );
  }
  if (options.bw !== "lscv" || !fit.kernel) return;
  const start = normalReference(smoothedValues(values, fit.ground, fit.kernel.method)) * (options.adjust ?? 1);
  if (Math.abs(Math.log(fit.kernel.bandwidth / start)) < Math.log(0.97 * LSCV_FACTOR)) return;
  const cause =
    fit.kernel.bandwidth < start
      ? "smallest, as tied or clustered values make it do"
      : "largest, as a flat curve makes it do";
  context.warn(`Cross-validation ran to the end of its search and chose the ${cause}. Compare another rule.`);
}

/** Where two estimates are compared. The steps at the ends of a fitted shape rest on slivers, and are left out. */
function probesFor(sorted: Float64Array, { smoother }: CurveOptions): Float64Array {
  if (smoother === "piecewise") return distinctSorted(sorted);
  const trim = smoother === "kernel" || smoother === "local" ? 0 : 0.05;
  const quantiles = evenSteps(trim, 1 - trim, 21).map((share) => quantileOfSorted(sorted, share));
  return distinctSorted(trim ? quantiles : [...quantiles, ...evenSteps(sorted[0], sorted[sorted.length - 1], 12)]);
}

function warnOfCoarseness(error: number, context: Reporter): void {
  if (error <= TOLERANCE) return;
  const advice = "Lower it, or leave it out to have the resolution chosen for you.";
  if (!Number.isFinite(error))
    throw new UserError("too-coarse", `"cellSize" is too large to find the ground. ${advice}`, {
      parameter: "cellSize",
    });
  context.warn(`With this "cellSize" the curve is up to ${formatPercent(error, 2)} from the accurate one. ${advice}`);
}

interface Probed {
  /** The estimate at some fixed values. */
  readonly probed: Float64Array;
  readonly average: number;
}

/** How far an estimate moved between two quadratures, where 1 is the tolerance. */
export function curveChange(coarse: Probed, fine: Probed): number {
  return fine.probed.reduce((worst, rho, i) => {
    if (Number.isNaN(rho) && Number.isNaN(coarse.probed[i])) return worst;
    return Math.max(worst, Math.abs(rho - coarse.probed[i]) / Math.max(rho, LOW_SHARE * fine.average) / TOLERANCE);
  }, 0);
}

type Stage = Omit<FittedCurve, "error"> & Probed;

/** A sweep keeps bins of values. They must be far narrower than the smoothing, and do not keep the ties that ranks need. */
function isWorthSweeping(
  { network }: Study,
  { points: { values }, ground, kernel }: Stage,
  options: CurveOptions,
): boolean {
  if (network || values.length < MANY_POINTS || options.method === "transform") return false;
  if (!kernel && options.smoother !== "local") return false;
  const spread = quantileOfSorted(values, 0.75) - quantileOfSorted(values, 0.25);
  return (kernel?.bandwidth ?? spread / 20) > BINS_IN_BANDWIDTH * binWidthFor(ground.range);
}

/** The same estimate, at the same bandwidth, over a sweep of the ground. */
async function bySweeping(
  study: Study,
  sampled: Converged<Stage>,
  options: CurveOptions,
  probes: Float64Array,
): Promise<Converged<Stage>> {
  const { points, ground, kernel } = sampled.value;
  const fixed = { ...options, bw: kernel?.bandwidth, bwref: kernel?.reference, adjust: 1 };
  const stageOn = async (values: GroundValues) => {
    const { estimator } = await estimateCurve(points, values, fixed);
    return { ...sampled.value, estimator, probed: probes.map((z) => estimator.at(z).rho) };
  };
  const { whole, half, sites } = await sweptGround(study, ground);
  const value = await stageOn(whole);
  const error = half ? curveChange(await stageOn(half), value) : 0;
  return error < sampled.error
    ? { ...sampled, value, error, quadrature: { ...sampled.quadrature, standsFor: sites } }
    : sampled;
}

/** A categorical covariate gets one band for each category, whatever the options. */
export async function fitCurve(study: Study, given: CurveOptions, context: Reporter): Promise<FittedCurve> {
  const [covariate] = study.covariates;
  const categories = levelsOf(covariate.surface.scale);
  const options: CurveOptions = categories
    ? { smoother: "piecewise", breaks: categories.slice(1).map((_, i) => i + 0.5) }
    : given;
  const range = await rangeIn(study, covariate);
  const points = pointValues(await valuesAt(covariate.surface, study.pattern.sites), study.weights);
  requireEnoughPoints(study, points.values, range, options);

  const probes = probesFor(points.values, options);
  const compute = async (quadrature: Quadrature, coarser?: CurveEstimate) => {
    const ground = await groundValuesOn(study, quadrature, range);
    const estimate = await estimateCurve(points, ground, options, coarser);
    const probed = probes.map((z) => estimate.estimator.at(z).rho);
    return { ...estimate, points, average: sum(points.weights) / ground.mass, quadrature, probed };
  };
  let converged = await converge<Stage>(study.request, { compute, change: curveChange });
  if (converged.error > 1 && isWorthSweeping(study, converged.value, options))
    converged = await bySweeping(study, converged, options, probes);
  let fit = { ...converged.value, error: converged.error * TOLERANCE };
  if (given.cellSize) {
    const fixed = await compute(await fixedQuadrature(study.request, given.cellSize));
    fit = { ...fixed, error: curveChange(fixed, converged.value) * TOLERANCE };
    warnOfCoarseness(fit.error, context);
  }
  const smooth = options.smoother === "kernel" || options.smoother === "local";
  const slivers = !smooth && options.smoother !== "piecewise" && converged.error * TOLERANCE < SLIVER_ERROR;
  const advice = options.smoother === "kernel" ? "So would a larger bandwidth." : undefined;
  await warnOfGround(study, slivers ? { ...converged, error: 0 } : converged, { aim: CURVE_AIM, advice }, context);
  if (options.smoother !== "piecewise") warnOfPile(study, fit, context);
  if (smooth) warnOfSmoothing(study, fit, options, context);
  const n = points.values.length;
  if (n < FEW_POINTS) {
    const count = n === 1 ? "one point" : counted(n, "point");
    context.warn(
      `The estimate rests on only ${count}, so it and its limits are rough. Add points, or use a larger area.`,
    );
  }
  return fit;
}
