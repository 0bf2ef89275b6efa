import { z } from "zod";
import type { Frame } from "../../crs/types";
import { limitsOf } from "../../nonparametric/curve-values";
import { rhoModel } from "../../nonparametric/curve-model";
import { viewAround } from "../../nonparametric/curve-support";
import { fitPair, interleave, pairFunctions, type FittedPair } from "../../nonparametric/pair-estimate";
import { rhoAxis } from "../../nonparametric/present-curve";
import { readSetting, readStudy, type Study } from "../../nonparametric/study";
import { rangeIn } from "../../nonparametric/study-ground";
import { unitsOf } from "../../nonparametric/units";
import type { Range } from "../../nonparametric/value-distribution";
import { evenSteps, sum } from "../../numerics/summaries";
import { counted, formatNumber, withUnit } from "../../presentation/format";
import type { HeatMap, Presentation } from "../../presentation/types";
import { GaussianField } from "../../smoothing/gaussian-field";
import { unitOf } from "../../surfaces/surface";
import { defineOperation } from "../operation";
import { covariateParameter, described } from "../parameters";
import {
  GROUP,
  adjustParameter,
  confidenceParameters,
  groundParameters,
  positivePair,
  readCovariates,
  requireNumerical,
  sourceParameters,
  weightsParameter,
} from "./study-parameters";

const DRAWN_CELLS = 72;
const MAX_DRAWN_POINTS = 1500;
const MAX_ROWS = 40;
/** A pair of values is left blank unless about this many points lie near it, or would at the average intensity. */
const ENOUGH_POINTS = { expected: 0.5, observed: 5 };

/** The first varies fastest. */
function gridPairs([xs, ys]: readonly Float64Array[]): Float64Array {
  return new Float64Array(2 * xs.length * ys.length).map((_, k) =>
    k & 1 ? ys[Math.floor((k >> 1) / xs.length)] : xs[(k >> 1) % xs.length],
  );
}

function heatMap(
  study: Study,
  { estimate, ground, mass }: FittedPair,
  ranges: readonly Range[],
  frame: Frame,
): HeatMap {
  const { bandwidth, points } = estimate;
  const n = points.weights.length;
  const columns = [0, 1].map((axis) => points.xy.filter((_, k) => k % 2 === axis));
  const axes = columns.map((values, axis) =>
    evenSteps(...viewAround(values.toSorted(), bandwidth[axis], ranges[axis]), DRAWN_CELLS),
  );
  const pairs = gridPairs(axes);
  const footprint = 4 * Math.PI * bandwidth[0] * bandwidth[1];
  const observed = new GaussianField({ xy: points.xy, weights: new Float64Array(n).fill(footprint) }, bandwidth).at(
    pairs,
    false,
  );
  const expected = ground.at(pairs, false).map((g) => (g * footprint * n) / mass);
  const enough = (i: number) =>
    expected[i] >= Math.min(ENOUGH_POINTS.expected, n / 200) || observed[i] >= ENOUGH_POINTS.observed;
  const shown = pairs.map((value, k) => (enough(k >> 1) ? value : NaN));
  const [x, y] = study.covariates.map(({ name, surface }) => ({ title: name, unit: unitOf(surface) }));
  const [first, second] = columns.map((values) => [
    ...values.filter((_, i) => i % Math.ceil(n / MAX_DRAWN_POINTS) === 0),
  ]);
  return {
    type: "heat-map",
    title: `${study.points} against ${x.title} and ${y.title}`,
    x,
    y,
    value: rhoAxis(unitsOf(study, frame), study),
    xs: [...axes[0]],
    ys: [...axes[1]],
    values: [...pairFunctions(estimate).rho(shown)],
    points: { name: study.points, x: first, y: second },
  };
}

function summarise(
  study: Study,
  fit: FittedPair,
  method: string,
  { x, y, xs, ys, values, value }: HeatMap,
): Presentation["summary"] {
  const average = sum(study.weights) / fit.mass;
  const peak = values.reduce((best, rho, i) => (rho > values[best] || Number.isNaN(values[best]) ? i : best), 0);
  const both = (first: number, second: number) => [withUnit(first, x.unit, 3), withUnit(second, y.unit, 3)];
  const [[atX, atY], bandwidths] = [
    both(xs[peak % xs.length], ys[Math.floor(peak / xs.length)]),
    both(...fit.estimate.bandwidth),
  ];
  return [
    `The intensity of "${study.points}" is highest near "${x.title}" = ${atX} and "${y.title}" = ${atY}: ` +
      `${withUnit(values[peak], value.unit, 3)}, ${formatNumber(values[peak] / average, 2)} times the average.`,
    `Kernel ${method} estimate with bandwidths ${bandwidths.join(" and ")}, from ${counted(study.weights.length, "point")}. ` +
      "The chart is blank where too little ground has that pair of values.",
  ].slice(Number.isNaN(values[peak]) ? 1 : 0);
}

export const rho2hat = defineOperation({
  id: "rho2hat",
  title: "Intensity against two covariates",
  group: GROUP,
  help:
    "Estimates how the intensity of deposits depends on two pieces of evidence together, as a heat map. With a fitted " +
    "model and the covariates x and y it gives spatial relative risk: where the model expects too few deposits or too many.",
  keywords: ["rho", "bivariate", "interaction", "relative risk", "residual risk", "heat map"],
  params: z.strictObject({
    points: sourceParameters.points,
    covariates: described(z.array(covariateParameter()).length(2), { title: "Two covariates" }),
    method: described(z.enum(["ratio", "reweight"]).default("ratio"), { title: "Method" }),
    bw: described(positivePair.optional(), {
      title: "Bandwidths",
      description: "One for each covariate, in its units. By default each standard deviation × n^(−1/6).",
    }),
    adjust: adjustParameter,
    model: sourceParameters.model,
    ...groundParameters,
    weights: weightsParameter,
    ...confidenceParameters,
    at: described(
      z
        .array(z.tuple([z.number(), z.number()]))
        .min(1)
        .optional(),
      {
        title: "Report at",
        description: "Pairs of the covariates' values. By default a grid.",
        advanced: true,
      },
    ),
    n: described(z.number().int().min(2).max(1024).default(128), { title: "Grid steps", advanced: true }),
  }),
  suggestName: ({ covariates }) => covariates && `rho_${covariates.join("_")}`,
  async run(given, context) {
    const covariates = await readCovariates(given.covariates, context);
    covariates.forEach((covariate) => requireNumerical(covariate, "covariates"));
    const study = await readStudy(given, covariates, context);
    const ranges = [await rangeIn(study, covariates[0]), await rangeIn(study, covariates[1])];
    const fit = await fitPair(study, ranges, given, context);
    const axes = ranges.map((range) => evenSteps(...range, given.n));
    const pairs = given.at ? Float64Array.from(given.at.flat()) : gridPairs(axes);
    const functions = pairFunctions(fit.estimate);
    const [rho, se] = [functions.rho(pairs), functions.se(pairs)];
    const state = { version: 1, ...fit.estimate, level: given.confidence, positive: given.positiveCI ?? false };
    const chart = heatMap(study, fit, ranges, context.frame);
    const columns = [chart.x, chart.y, { title: "ρ", unit: chart.value.unit }, { title: "Standard error" }];
    const rows = given.at?.slice(0, MAX_ROWS).map((pair, i) => [...pair, rho[i], se[i]]);
    return {
      fields: {
        bandwidth: fit.estimate.bandwidth,
        ...(given.at ? {} : { z1: axes[0], z2: axes[1] }),
        rho,
        se,
        ...limitsOf(rho, se, state),
        count: study.weights.length,
        area: fit.area,
        average: sum(study.weights) / fit.mass,
      },
      presentation: {
        summary: summarise(study, fit, given.method, chart),
        tables: rows && [{ title: "The estimate", columns, rows }],
        charts: [chart],
      },
      state,
    };
  },
  async product(given, state, context) {
    const setting = await readSetting(given, await readCovariates(given.covariates, context), context);
    const { rho, se } = pairFunctions(state);
    const model = rhoModel(setting, {
      level: state.level,
      positive: state.positive,
      rho: (first, second) => rho(interleave(first, second)),
      se: (first, second) => se(interleave(first, second)),
      warning: setting.partial
        ? "The estimate was made on a subset. Where the covariates have values unlike any there, the map is extrapolated."
        : undefined,
    });
    return { model };
  },
});
