// Holds a fit on a scheme that the user chose against the accurate one.
import type { Formula } from "../../formula/formula";
import { formatNumber } from "../../presentation/format";
import { siteCount } from "../../surfaces/sites";
import type { StepContext } from "../../workspace/step-context";
import { estimatesOf, standardErrorsOf, type Fit } from "../estimate";
import type { Fitter } from "../fitter";
import { isLoglinear } from "../methods";
import { hasFixedScheme, isLogistic, withoutScheme } from "../settings";
import { settle, type Choice, type Settled } from "../settle";
import type { Study } from "../study";

/** A plain grid with this many sites, and four for each point, is not checked: the check would cost more than the fit. */
const FINE = 128 ** 2;
/** In standard errors. A sample of the ground is expected to stray further, and its errors allow for that. */
const FAR = { fixed: 0.5, sampled: 2 };

/** A context for work on the side, whose doubts are not the step's. */
export const quietly = (context: StepContext): StepContext =>
  Object.assign(Object.create(context) as StepContext, { warn: () => undefined });

/** The same data and formula on the accurate quadrature, by maximum likelihood. */
export function accurateFit(study: Study, chosen: Formula, context: StepContext): Promise<Settled<Choice>> {
  const plain = { ...study, settings: withoutScheme(study.settings), pixels: undefined, dummies: undefined };
  return settle(plain, async () => ({ chosen }), quietly(context));
}

/** Each coefficient's departure from another fit's, in these standard errors. */
export function departures(fit: Fit, from: Fit, errors = standardErrorsOf(from)): Float64Array {
  const aims = estimatesOf(from);
  return estimatesOf(fit).map((value, j) => (value - aims[j]) / errors[j]);
}

/** The index of the greatest in size, passing over NaN. */
export const worstOf = (values: Float64Array): number =>
  values.reduce((worst, value, j) => (Math.abs(value) > (Math.abs(values[worst]) || 0) ? j : worst), 0);

/** Odds, and covariates that are known only at sample sites, have no accurate quadrature to be held against. */
export const hasAccurateFit = ({ settings, evidence }: Pick<Study, "settings" | "evidence">): boolean =>
  settings.controls === undefined && evidence.siteFields.length === 0;

export async function warnIfCoarse(fitter: Fitter, formula: Formula, context: StepContext): Promise<void> {
  const { study, quadrature } = fitter;
  const { settings, region, pattern, pixels } = study;
  const { dummy = "grid", nd, eps, ...others } = settings.quadrature ?? {};
  const plain = !pixels && !isLogistic(settings) && dummy === "grid" && Object.keys(others).length === 0;
  const fine = plain && quadrature.weights.length >= Math.max(FINE, 4 * siteCount(pattern.sites));
  // A fold of a cross-validation repeats a fit that was checked.
  const repeated = region.conditions.some(({ withholds }) => withholds);
  if (!hasFixedScheme(settings) || fine || repeated || !hasAccurateFit(study) || !isLoglinear(settings, formula))
    return;
  const fit = await fitter.fit(formula);
  const accurate = await (await accurateFit(study, formula, context)).fitter.fit(formula);
  if (!fit.converged || !accurate.converged) return;
  const sampled = isLogistic(settings) || (settings.sampleEmpty ?? 1) < 1;
  const shifts = departures(fit, accurate, standardErrorsOf(sampled ? fit : accurate));
  const j = worstOf(shifts);
  if (!(Math.abs(shifts[j]) > (sampled ? FAR.sampled : FAR.fixed))) return;
  const [fault, advice] = pixels
    ? [
        "cells are too large",
        `Give a smaller "cellSize"${pixels.split ? "" : ', split the cells with "splitBy"'}, or fit a Poisson model ("ppm").`,
      ]
    : [
        "dummy points stand poorly for the ground",
        'Use more of them, or the accurate quadrature, which "ppm" takes by default.',
      ];
  context.warn(
    `The ${fault}: "${fitter.designs(formula)[0].columns[j].name}" is ${formatNumber(fit.theta[j])} here, but ` +
      `${formatNumber(accurate.theta[j])} with an accurate integral, ${formatNumber(Math.abs(shifts[j]), 2)} standard errors away. ${advice}`,
  );
}
