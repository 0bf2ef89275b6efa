// The result of any step that ends in a fitted model.

import { formulaText, termLabel } from "../formula/formula";
import { modelUnits, type ModelUnits } from "../models/units";
import type { Outcome } from "../operations/operation";
import { counted, withUnit } from "../presentation/format";

import type { StepContext } from "../workspace/step-context";
import { coefficientTable, coefficientsOf, forestPlot, type Coefficient } from "./coefficients";
import { aicOf, storedEstimate } from "./estimate";
import { explainEffects } from "./explain-effects";
import { COEFFICIENT_TOLERANCE, type Choice, type Settled } from "./settle";
import { methodFor } from "./methods";
import { PoissonModel, type PoissonState } from "./model";
import { describeScheme } from "./schemes/describe-scheme";
import { fitWarnings } from "./trouble";

function flatSentence({ estimate }: Coefficient, units: ModelUnits): string {
  return `The ${units.quantity} is the same everywhere: ${withUnit(Math.exp(estimate), units.intensity, 3)}.`;
}

export async function modelOutcome(
  { fitter, result, gaps, error }: Settled<Choice>,
  context: StepContext,
): Promise<Outcome<PoissonState>> {
  const { study } = fitter;
  const { settings, region, pattern } = study;
  const formula = result.chosen;
  const fit = await fitter.fit(formula);
  const { evidence, fit: regular } = fit.atEstimates ?? { evidence: study.evidence, fit };
  const estimate = storedEstimate(fit);
  const { learned, marks } = evidence;
  const required = [...evidence.variables[0].keys()];
  const { features } = pattern;
  const used = { features, moved: study.network && pattern.sites.xy, gaps };
  const state: PoissonState = { version: 1, settings, formula, required, learned, marks, ...used, estimate };
  const model = new PoissonModel(state, evidence, region, pattern);
  const scheme = await describeScheme(fitter, model, fit.converged ? error * COEFFICIENT_TOLERANCE : NaN, context);
  const { area } = scheme;
  for (const warning of await fitWarnings(study, formula, model.designs, regular, area, context.frame))
    context.warn(warning);

  const { names, vcov } = model;
  const units = modelUnits(settings, context.frame);
  const coefficients = coefficientsOf(model);
  const fields = {
    formula: formulaText(formula, settings.points),
    names,
    terms: formula.terms.map(termLabel),
    coefficients: Object.fromEntries(names.map((name, j) => [name, coefficients[j]])),
    logLik: fit.logLik,
    aic: aicOf(fit),
    df: fit.df,
    converged: fit.converged,
    vcov,
    correlation: vcov.map((row, j) => row.map((value, k) => value / (coefficients[j].se * coefficients[k].se))),
    count: features.length,
    area,
    aliased: fit.aliased.map((j) => names[j]),
    diverging: fit.diverging.map((j) => names[j]),
    covariates: [...model.covariates.keys()],
    ...(marks && { types: marks.types }),
    ...scheme.fields,
  };
  const effects = fit.converged ? await explainEffects(model, context.frame) : [];
  const aic = settings.method === "VBlogi" ? "" : `, AIC ${fields.aic.toFixed(1)}`;
  const size = Number.isInteger(fit.df)
    ? counted(fit.df, fit === regular ? "coefficient" : "parameter")
    : `${fit.df.toFixed(1)} effective coefficients`;
  const technical = [
    `${fields.formula}, fitted to ${counted(fields.count, "point")} on ${withUnit(area, units.ground)}: ` +
      `log-likelihood ${fit.logLik.toFixed(1)}${aic}, ${size}.`,
    ...scheme.sentences,
  ];
  const summary = [
    ...effects.flatMap(({ sentences }) => sentences),
    ...(names.length === 1 && formula.intercept && formula.offsets.length === 0
      ? [flatSentence(coefficients[0], units)]
      : []),
    ...technical,
  ];
  const charts = [...(await forestPlot(model, coefficients)), ...effects.map(({ chart }) => chart)];
  const usual = { fields, presentation: { summary, tables: [coefficientTable(model, coefficients)], charts } };
  const account = (await methodFor(settings, formula).present?.(usual, { fit, model, fitter }, context)) ?? usual;
  return { ...account, presentation: { ...account.presentation, technical }, state };
}
