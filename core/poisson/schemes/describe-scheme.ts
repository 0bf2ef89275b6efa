// What a result says of the rows that it was fitted on.
import { total } from "../../fitting/vectors";
import { sum } from "../../numerics/summaries";
import { counted, formatNumber, formatPercent, withUnit } from "../../presentation/format";
import { lengthUnit } from "../../presentation/units";
import { buildQuadrature } from "../../quadrature/build";
import type { StepContext } from "../../workspace/step-context";
import type { Fitter } from "../fitter";
import type { PoissonModel } from "../model";
import { designOf, hasFixedScheme, isLogistic, linkOf, type DummyDesign, type FitSettings } from "../settings";
import { occupiedRows, rowCount } from "../scheme";
import { weightsOf } from "./berman-turner";

export interface SchemeAccount {
  /** Of the ground used. */
  readonly area: number;
  readonly fields: Readonly<Record<string, unknown>>;
  readonly sentences: readonly string[];
}

const DESIGNS: Readonly<Record<DummyDesign, string>> = {
  grid: "on a grid",
  stratified: "at random, one in each tile",
  quasi: "in a quasi-random pattern",
  poisson: "wholly at random",
};

const LINKS = {
  log: "Poisson regression of the counts",
  logit: "Logistic regression of presence",
  cloglog: "Complementary log-log regression of presence",
};

function dummiesOf(settings: FitSettings, count: number): string {
  const { quadrature = {} } = settings;
  const { pixel, dummy = isLogistic(settings) ? "stratified" : "grid" } = quadrature;
  const design = designOf({ dummy });
  const where = pixel ? `in the cells of "${pixel}"` : design ? DESIGNS[design] : `from "${dummy}"`;
  return `${counted(count, "dummy point")} ${where}`;
}

function describePixels({ study, quadrature }: Fitter, context: StepContext): Omit<SchemeAccount, "area"> {
  const { cellSize = NaN, splitBy, sampleEmpty = 1 } = study.settings;
  const [link, count] = [linkOf(study.settings), study.pattern.features.length];
  const occupied = rowCount(quadrature.presences ?? []);
  const cells = rowCount([quadrature, ...(link === "log" ? [] : occupiedRows(quadrature))]);
  const held = study.patterns.length > 1 ? "occupied, once for each type in them" : "of them occupied";
  const row = splitBy === undefined ? "cell" : "part";
  if (link !== "log" && occupied < count) {
    context.warn(
      `Some ${row}s hold more than one point${study.patterns.length > 1 ? " of a type" : ""}, so ${counted(count, "point")} count as only ${counted(occupied, "presence")}. ` +
        `The intensity may be too low where points crowd. Use smaller cells, or count the points with the "log" link.`,
    );
  }
  const parts = splitBy === undefined ? "" : ` of cells split by "${splitBy}",`;
  const sample = sampleEmpty < 1 ? ` A random ${formatPercent(sampleEmpty)} of the empty cells stand for all.` : "";
  const sentence =
    `${LINKS[link]} in ${counted(cells, row)}${parts} of side ${withUnit(cellSize, lengthUnit(context.frame))}, ` +
    `${formatNumber(occupied, 9)} ${held}.${sample} The coefficients give an intensity, not a chance per cell. ` +
    "The likelihood and AIC compare only with those of the same cells and link.";
  return { fields: { cells, occupied }, sentences: [sentence] };
}

function describeFixed(fitter: Fitter, context: StepContext): Omit<SchemeAccount, "area"> {
  const { settings, pixels } = fitter.study;
  if (pixels) return describePixels(fitter, context);
  const { laid = { dummyPoints: 0 }, weights } = fitter.quadrature;
  const dummies = dummiesOf(settings, laid.dummyPoints);
  if (settings.controls !== undefined) {
    const sentence =
      `The relative risk is the odds of a point of "${settings.points}" against one of "${settings.controls}" ` +
      `(${counted(weights.length, "control")}). It is no intensity: it ranks the ground, but gives no number of deposits.`;
    return { fields: { dummyPoints: laid.dummyPoints }, sentences: [sentence] };
  }
  const sentence = isLogistic(settings)
    ? `It is a logistic regression against ${dummies}. The likelihood and AIC compare only with those on the same dummy points.`
    : `The integral uses the data points and ${dummies}, with ${weightsOf(settings.quadrature ?? {}) === "counting" ? "counting" : "Dirichlet"} ` +
      'weights. Its error may be large: "Refine a model\'s quadrature" shows it.';
  return { fields: laid, sentences: [sentence] };
}

/** The weights of random dummy points, controls and empty cells do not add up to the area. */
async function areaOf({ quadrature, study }: Fitter, { ground }: PoissonModel, context: StepContext): Promise<number> {
  const { weights } = quadrature;
  const { settings, pixels } = study;
  if (linkOf(settings) === "log") return total(weights);
  if (pixels && (settings.sampleEmpty ?? 1) === 1)
    return sum([quadrature, ...occupiedRows(quadrature)].map((rows) => total(rows.weights)));
  return total(
    (await buildQuadrature({ region: ground, details: [], unitLength: context.frame.unitLength }, 0)).weights,
  );
}

/** `error` bounds the coefficients' error in standard errors, as estimated. It is NaN for a scheme that the user chose. */
export async function describeScheme(
  fitter: Fitter,
  model: PoissonModel,
  error: number,
  context: StepContext,
): Promise<SchemeAccount> {
  const { settings, pixels } = fitter.study;
  const { method, weights, standsFor } = fitter.quadrature;
  const [area, sites] = [await areaOf(fitter, model, context), standsFor ?? weights.length];
  if (hasFixedScheme(settings)) {
    const { fields, sentences } = describeFixed(fitter, context);
    const kind = pixels
      ? "cells"
      : settings.controls !== undefined
        ? "controls"
        : isLogistic(settings)
          ? "dummies"
          : "tiles";
    return { area, sentences, fields: { ...fields, quadrature: { method: kind, sites, error } } };
  }
  const used = counted(sites, "site");
  const size = Number.isFinite(error) ? `estimated at ${formatNumber(error, 1)} standard errors` : "not known";
  const sentence =
    method === "exact"
      ? `The integral over the ground is exact (${used}).`
      : `The integral over the ground uses ${used} (${method}). Its error is ${size}.`;
  return {
    area,
    sentences: [sentence],
    fields: { dummyPoints: sites, totalWeight: area, quadrature: { method, sites, error } },
  };
}
