import { z } from "zod";
import { rhoModel, type CurveState } from "../../nonparametric/curve-model";
import { curveValues } from "../../nonparametric/curve-values";
import { levelsOf } from "../../nonparametric/fit-curve";
import { presentCurve } from "../../nonparametric/present-curve";
import { fitSeparable, separableColumns } from "../../nonparametric/separable";
import { readSetting, readStudy } from "../../nonparametric/study";
import { evenSteps, quantileOfSorted } from "../../numerics/summaries";
import { counted, formatNumber, quotedList } from "../../presentation/format";
import { columnAt } from "../../nonparametric/curve";
import { BANDWIDTH_RULES } from "../../nonparametric/choose-bandwidth";
import { defineOperation } from "../operation";
import { covariateParameter, described } from "../parameters";
import {
  GROUP,
  adjustParameter,
  confidenceParameters,
  groundParameters,
  readCovariates,
  sourceParameters,
  weightsParameter,
} from "./study-parameters";

const REPORTED_STEPS = 128;

export const rhoSeparable = defineOperation({
  id: "rhoSeparable",
  title: "Product of ρ curves (separable model)",
  group: GROUP,
  help:
    "Combines two or more pieces of evidence as a product of ρ curves, each estimated with the others allowed for, so " +
    "that overlapping evidence is not counted twice. It assumes no formula, only that the effects multiply.",
  keywords: ["rho", "multiplicative", "backfitting", "several covariates", "nonparametric"],
  params: z.strictObject({
    points: sourceParameters.points,
    covariates: described(z.array(covariateParameter()).min(2), { title: "Covariates" }),
    bw: described(z.enum(BANDWIDTH_RULES).default("nrd0"), { title: "Bandwidth rule" }),
    adjust: adjustParameter,
    cycles: described(z.number().int().min(1).max(200).optional(), {
      title: "Cycles",
      description: "1 fits each curve once, given those before it. By default they are refitted until the map settles.",
      advanced: true,
    }),
    model: sourceParameters.model,
    ...groundParameters,
    weights: weightsParameter,
    ...confidenceParameters,
  }),
  suggestName: () => "rho_product",
  async run(given, context) {
    const { frame } = context;
    const study = await readStudy(given, await readCovariates(given.covariates, context), context);
    const options = { smoother: "kernel", bw: given.bw, adjust: given.adjust, cycles: given.cycles } as const;
    const { factors, cycles } = await fitSeparable(study, options, context);
    const confidence = { level: given.confidence, positive: given.positiveCI ?? false };
    const parts = factors.map(({ study: own, fit, curve }, j) => {
      const [{ name, surface }] = own.covariates;
      const state: CurveState = { version: 1, curve, range: fit.ground.range, ...confidence };
      const categories = levelsOf(surface.scale);
      const values = curveValues(
        fit.estimator,
        state,
        categories ? Float64Array.from(categories.keys()) : evenSteps(...state.range, REPORTED_STEPS),
      );
      const atPoints = columnAt(curve, curve.rho, fit.points.values).sort();
      // The first factor carries the intensity's unit, whichever was fitted last.
      const shown = j === 0 ? { ...own, baseline: study.baseline } : own;
      return {
        name,
        fields: { ...values, z: categories ?? values.z, bandwidth: fit.kernel?.bandwidth ?? NaN },
        contrast: quantileOfSorted(atPoints, 0.95) / quantileOfSorted(atPoints, 0.05),
        charts: presentCurve({ study: shown, fit, state, options, frame }).charts?.slice(0, 1) ?? [],
      };
    });
    const strongest = parts.reduce((best, part) => (part.contrast > best.contrast ? part : best));
    const summary = [
      `The intensity of "${study.points}" as a product of curves of ${quotedList(given.covariates)}, from ` +
        `${counted(study.weights.length, "point")} after ${counted(cycles, "cycle")}.`,
      `With the others allowed for, "${strongest.name}" changes it most: by a factor of ` +
        `${formatNumber(strongest.contrast, 2)} across the middle 90 % of the points.`,
    ];
    const columns = [{ title: "Covariate" }, { title: "Bandwidth" }, { title: "Factor across the points" }];
    const rows = parts.map(({ name, fields, contrast }) => [name, fields.bandwidth, contrast]);
    return {
      fields: {
        curves: Object.fromEntries(parts.map(({ name, fields }) => [name, fields])),
        cycles,
        count: study.weights.length,
      },
      presentation: {
        summary,
        tables: [{ title: "Factors", columns, rows }],
        charts: parts.flatMap(({ charts }) => charts),
      },
      state: { version: 1, curves: factors.map(({ curve }) => curve), ...confidence },
    };
  },
  async product(given, { curves, level, positive }, context) {
    const setting = await readSetting(given, await readCovariates(given.covariates, context), context);
    const warning = setting.partial
      ? "The curves were estimated on a subset. Beyond the values found there, the map holds their end values."
      : undefined;
    return { model: rhoModel(setting, { level, positive, warning, ...separableColumns(curves) }) };
  },
});
