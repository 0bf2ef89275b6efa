// Which method fits a formula.
import type { Formula } from "../formula/formula";
import { withParameters } from "../irregular/method";
import { penalisedMethodFor } from "../penalised/methods";
import { estimate } from "./estimate";
import { logistic } from "./logistic";
import type { FitMethod } from "./method";
import { isLogistic, type FitSettings } from "./settings";
import { variationalBayes } from "./variational";

const maximumLikelihood: FitMethod = {
  solve: ({ ground, points, design, effort, link }) => estimate(ground, points, design.columns.length, effort, link),
};

function regularMethod(settings: FitSettings, formula: Formula): FitMethod {
  const penalised = penalisedMethodFor(settings, formula);
  if (penalised) return penalised;
  if (settings.method === "VBlogi") return variationalBayes;
  return isLogistic(settings) ? logistic : maximumLikelihood;
}

/** It throws if the two do not go together. */
export const methodFor = (settings: FitSettings, formula: Formula): FitMethod =>
  withParameters(regularMethod(settings, formula), settings, formula);

/** Whether the fit is the peak of a likelihood, with no penalty or prior. */
export const isLoglinear = (settings: FitSettings, formula: Formula): boolean =>
  [maximumLikelihood, logistic].includes(methodFor(settings, formula));

/**
 * Whether the coefficients solve the Poisson score equations at the points themselves, and their variance is the inverse
 * of that information. Leverage, influence and the variance of residuals after fitting all rest on this.
 */
export const solvesPoissonScore = (settings: FitSettings, formula: Formula): boolean =>
  settings.cellSize === undefined && !isLogistic(settings) && methodFor(settings, formula).untestable === undefined;
