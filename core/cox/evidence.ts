// The covariates of a fitted Cox model, found again by their names.
import { buildDesign, type Design } from "../formula/design";
import { sourceOfLabel, variablesOf } from "../formula/formula";
import { compileVariables } from "../formula/variables";
import { readCovariates } from "../poisson/evidence";
import type { Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import type { CoxData, Effect } from "./types";

export type Covariates = ReadonlyMap<string, Surface>;

const sourcesOf = ({ terms }: CoxData) => variablesOf(terms).map(sourceOfLabel);

/** The name of the covariate that an effect is a curve of, if it is one. */
export const curveCovariate = ({ type, curve }: Effect): string | undefined =>
  type === "rw1" ? curve?.title : undefined;

/** Of the formula and of the curves. */
export async function covariatesOf(data: CoxData, context: StepContext): Promise<Covariates> {
  const covariates = new Map((await readCovariates(sourcesOf(data), null, context)).covariates);
  for (const name of data.effects.map(curveCovariate)) if (name) covariates.set(name, await context.surface(name));
  return covariates;
}

/** Bands and knots stay as they were fitted. */
export const designOf = (data: CoxData, covariates: Covariates): Design =>
  buildDesign(data.terms, compileVariables(sourcesOf(data), { covariates, learned: data.learned }), "treatment");
