// What a way of estimating the coefficients must provide to give a PoissonModel.
import type { Block } from "../fitting/blocks";
import type { Design } from "../formula/design";
import type { Formula } from "../formula/formula";
import type { Sections } from "../presentation/types";
import type { StepContext } from "../workspace/step-context";
import type { Effort, Fit } from "./estimate";
import type { Fitter } from "./fitter";
import type { PoissonModel } from "./model";
import type { Link } from "./settings";

/** One formula on one scheme. `likelihoodOf` gives its log-likelihood, whatever the link. */
export interface Problem {
  readonly fitter: Fitter;
  readonly formula: Formula;
  readonly design: Design;
  readonly link: Link;
  /** Weighted by area, or with a presence link by count. They last until the fitter makes other rows. */
  readonly ground: readonly Block[];
  readonly points: readonly Block[];
  readonly effort: Effort;
}

/** A model's result, before it is handed over. */
export interface Account {
  readonly fields: Readonly<Record<string, unknown>>;
  readonly presentation: Sections;
}

/** Of `Own`, only what an `Estimate` has is stored. */
export interface FitMethod<Own extends Fit = Fit> {
  solve(problem: Problem): Own | Promise<Own>;
  /** How far a finer quadrature moved the fit, where 1 is just acceptable. By default from coefficients and likelihood. */
  change?(coarse: Own, fine: Own): number;
  /** Adds to the usual result, or changes it. */
  present?(usual: Account, fitted: Fitted<Own>, context: StepContext): Account | Promise<Account>;
  /** Why likelihood-ratio tests and searches by AIC do not apply, and what to do instead. They are then refused. */
  readonly untestable?: string;
}

export interface Fitted<Own extends Fit = Fit> {
  readonly fit: Own;
  readonly model: PoissonModel;
  readonly fitter: Fitter;
}
