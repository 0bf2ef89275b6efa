import { z } from "zod";
import { UserError } from "../../errors";
import { curvePredictor, rhoModel, type CurveState } from "../../nonparametric/curve-model";
import { curveValues } from "../../nonparametric/curve-values";
import { SMOOTHERS } from "../../nonparametric/estimate-curve";
import { levelsOf, fitCurve } from "../../nonparametric/fit-curve";
import { presentCurve } from "../../nonparametric/present-curve";
import { smoothBootstrap } from "../../nonparametric/smooth-bootstrap";
import { readSetting, readStudy, type Named } from "../../nonparametric/study";
import type { Range } from "../../nonparametric/value-distribution";
import { evenSteps } from "../../numerics/summaries";
import { formatNumber, quotedList } from "../../presentation/format";
import { suggestion } from "../../suggest";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { covariateParameter, described, lengthParameter, seedParameter } from "../parameters";
import {
  GROUP,
  adjustParameter,
  bandwidthSchema,
  confidenceParameters,
  edgeRestrictParameter,
  groundParameters,
  sourceParameters,
  weightsParameter,
} from "./study-parameters";

const DEFAULT_STEPS = 512;
const advanced = true;

const params = z.strictObject({
  points: sourceParameters.points,
  covariate: covariateParameter(),
  smoother: described(z.enum(SMOOTHERS).default("kernel"), {
    title: "Smoother",
    description: "A smooth curve (kernel or local likelihood), the most likely curve of a shape, or bands (piecewise).",
  }),
  method: described(z.enum(["ratio", "reweight", "transform"]).optional(), {
    title: "Method",
    description: "How a kernel or local curve allows for the amount of ground at each value. By default ratio.",
  }),
  bw: described(bandwidthSchema.optional(), {
    title: "Bandwidth",
    description: "The kernel's standard deviation in the covariate's units, or a rule. By default Silverman's, nrd0.",
  }),
  adjust: adjustParameter,
  bwref: described(z.number().positive().optional(), {
    title: "Reference bandwidth",
    description:
      "Smooths the amount of ground at each value. By default the bandwidth itself, which is Guan's estimator.",
    advanced,
  }),
  span: described(z.number().gt(0).max(1).optional(), {
    title: "Span",
    description: "For local likelihood: the share of the points in each local fit. By default 0.7.",
    advanced,
  }),
  breaks: described(z.array(z.number()).min(1).optional(), {
    title: "Breaks",
    description: "For piecewise: the cuts between bands. By default five bands of equal area.",
    advanced,
  }),
  model: sourceParameters.model,
  ...groundParameters,
  weights: weightsParameter,
  horvitz: described(z.boolean().default(false), {
    title: "Horvitz-Thompson weights",
    description: "Divide each point by the baseline there, instead of weighting the ground by it.",
    advanced,
  }),
  edgeRestrict: edgeRestrictParameter,
  ...confidenceParameters,
  bootstrap: described(z.number().int().min(19).max(100_000).optional(), {
    title: "Bootstrap patterns",
    description: "For a kernel: take the limits from this many patterns simulated from the curve, such as 999.",
    advanced,
  }),
  seed: seedParameter(),
  at: described(
    z
      .array(z.union([z.number(), z.string(), z.boolean()]))
      .min(1)
      .optional(),
    {
      title: "Report at",
      description: "Values of the covariate, or names of categories. They never change the estimate.",
      advanced,
    },
  ),
  cellSize: lengthParameter({
    title: "Resolution",
    description:
      "Samples the ground on cells of this size, as spatstat's eps does. By default it is refined until the curve is accurate.",
    advanced,
  }).optional(),
  from: described(z.number().optional(), { title: "Report from", advanced }),
  to: described(z.number().optional(), { title: "Report to", advanced }),
  n: described(z.number().int().min(2).max(100_000).optional(), {
    title: "Values to report",
    description: `By default ${DEFAULT_STEPS} even steps over the covariate's range.`,
    advanced,
  }),
});
type Params = z.output<typeof params>;

const USED_BY: Readonly<Record<string, readonly (keyof Params)[]>> = {
  kernel: ["method", "bw", "bwref", "adjust", "bootstrap"],
  local: ["method", "span"],
  piecewise: ["breaks"],
};

function warnOfIgnored(given: Params, categorical: boolean, context: StepContext): void {
  const used = categorical ? [] : (USED_BY[given.smoother] ?? []);
  const settings = new Set(Object.values(USED_BY).flat());
  const ignored = [...settings].filter((key) => given[key] !== undefined && !used.includes(key));
  if (categorical && given.smoother !== "kernel" && given.smoother !== "piecewise") ignored.unshift("smoother");
  const reason = categorical ? `"${given.covariate}" is categorical` : `the smoother is "${given.smoother}"`;
  const warn = (keys: readonly string[], why: string) => {
    if (keys.length > 0) context.warn(`${quotedList(keys)} ${keys.length > 1 ? "are" : "is"} ignored, as ${why}.`);
  };
  warn(ignored, reason);
  if (used.includes("bwref") && given.method === "transform" && given.bwref)
    warn(["bwref"], "the transform does not smooth the ground");
  const grid = (["from", "to", "n"] as const).filter((key) => given[key] !== undefined);
  if (categorical || given.at) warn(grid, categorical ? reason : '"at" is given');
}

/** The values to report. For a categorical covariate they are indices of categories. */
function reportedValues(
  { at, from, to, n = DEFAULT_STEPS }: Params,
  { name, surface }: Named,
  range: Range,
): Float64Array {
  const refuse = (message: string, parameter: string) => new UserError("bad-parameter", message, { parameter });
  const names = levelsOf(surface.scale)?.map(String);
  if (names) {
    return Float64Array.from(at ?? names, (value, i) => {
      const index = at ? names.indexOf(String(value)) : i;
      if (index < 0) throw refuse(`"${name}" has no category "${value}". ${suggestion(String(value), names)}`, "at");
      return index;
    });
  }
  if (at?.some((value) => typeof value !== "number"))
    throw refuse(`"${name}" is numerical, so "at" must list numbers.`, "at");
  if (at) return Float64Array.from(at, Number);
  const [first, last] = [from ?? range[0], to ?? range[1]];
  if (first < last) return evenSteps(first, last, n);
  throw refuse(`"from" (${formatNumber(first)}) must be below "to" (${formatNumber(last)}).`, "from");
}

function warnOfExtrapolation(values: Float64Array, name: string, [least, greatest]: Range, context: StepContext): void {
  const slack = 1e-3 * (greatest - least);
  if (!values.some((value) => value < least - slack || value > greatest + slack)) return;
  context.warn(
    `"${name}" runs only from ${formatNumber(least)} to ${formatNumber(greatest)} on this ground. ` +
      "The values reported beyond that range are extrapolated.",
  );
}

const covariateOf = async ({ covariate }: Params, context: StepContext): Promise<Named> => ({
  name: covariate,
  surface: await context.surface(covariate),
});

export const rhohat = defineOperation({
  id: "rhohat",
  title: "Intensity against a covariate (ρ curve)",
  group: GROUP,
  help:
    "Estimates how the intensity of deposits depends on one piece of evidence, such as the distance to a fault, " +
    "without assuming a formula. A categorical covariate gets one intensity for each category. The curve can be mapped.",
  keywords: ["rho", "prospectivity index", "resource selection", "nonparametric", "kernel", "monotone", "Guan"],
  params,
  suggestName: ({ covariate }) => covariate && `rho_${covariate}`,
  check: async (given, context) => readSetting(given, [await covariateOf(given, context)], context),
  async run(given, context) {
    const covariate = await covariateOf(given, context);
    const categories = levelsOf(covariate.surface.scale);
    warnOfIgnored(given, categories !== null, context);
    if (given.bootstrap && given.weights && given.smoother === "kernel" && !categories) {
      const message =
        'Simulated points have no weights, so "bootstrap" cannot be used with "weights". Leave out one of them.';
      throw new UserError("bad-parameter", message, { parameter: "bootstrap" });
    }
    const study = await readStudy(given, [covariate], context);
    const fit = await fitCurve(study, given, context);
    const { range, area } = fit.ground;
    const [curve, { kernel }] = [fit.estimator.curve(), fit];
    const resampling = { count: given.bootstrap ?? 0, seed: given.seed, level: given.confidence };
    const state: CurveState = {
      version: 1,
      curve,
      bootstrap:
        kernel && given.bootstrap
          ? await smoothBootstrap(study, { ...fit, kernel, curve }, resampling, context)
          : undefined,
      range,
      level: given.confidence,
      positive: given.positiveCI ?? (given.smoother === "local" && !categories),
    };
    const values = curveValues(fit.estimator, state, reportedValues(given, covariate, range));
    if (!categories) warnOfExtrapolation(values.z, covariate.name, range, context);
    const fields = {
      ...values,
      z: categories ? Array.from(values.z, (index) => categories[index]) : values.z,
      bandwidth: kernel?.bandwidth ?? NaN,
      count: fit.points.values.length,
      area,
      average: fit.average,
      ...(fit.turn === undefined ? {} : { turn: fit.turn }),
    };
    return {
      fields,
      state,
      presentation: presentCurve({ study, fit, state, options: given, frame: context.frame }, values),
    };
  },
  async product(given, state, context) {
    const covariate = await covariateOf(given, context);
    const setting = await readSetting(given, [covariate], context);
    return { model: rhoModel(setting, curvePredictor(state, covariate, given.smoother, setting.partial)) };
  },
});
