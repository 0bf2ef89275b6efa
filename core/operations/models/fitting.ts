// What the operations that fit Poisson models share.
import { UserError } from "../../errors";
import { print } from "../../expression/syntax";
import { buildDesign } from "../../formula/design";
import { formulaText, sourceOfLabel, variablesOf, type Formula, type Source } from "../../formula/formula";
import { parseFormula, type ParsedFormula } from "../../formula/parse-formula";
import { asLearned, checkParameters, combinationsOf } from "../../irregular/parameters";
import { checkSettings } from "../../poisson/check-settings";
import { compileEvidence, readCovariates } from "../../poisson/evidence";
import { settle, type Choice, type Settled, type Work } from "../../poisson/settle";
import { readMarks } from "../../poisson/marks";
import { methodFor } from "../../poisson/methods";
import { restoreModel, type PoissonModel, type PoissonState } from "../../poisson/model";
import { modelOutcome } from "../../poisson/outcome";
import { warnIfCoarse } from "../../poisson/schemes/accurate-fit";
import type { FitSettings } from "../../poisson/settings";
import { prepareStudy } from "../../poisson/study";
import { readPattern } from "../../workspace/pattern";
import type { Product } from "../../workspace/product";
import type { StepContext } from "../../workspace/step-context";
import type { Outcome } from "../operation";
import type { FitParameters } from "./fit-parameters";

/** A formula and its settings, ready to fit. */
export interface Request {
  readonly settings: FitSettings;
  readonly formula: Formula;
  /** The variables that must have values: the formula's, and perhaps more. */
  readonly sources: readonly Source[];
  readonly doubts: readonly string[];
}

/** Where these variables were typed, so that errors can point there. */
export function sourcesFor(labels: readonly string[], parsed?: ParsedFormula): Source[] {
  return [...new Set(labels)].map((label) => parsed?.sources.get(label) ?? sourceOfLabel(label));
}

export function requestOf(parsed: ParsedFormula, settings: FitSettings): Request {
  const { formula, doubts } = parsed;
  const sources = sourcesFor(variablesOf(formula), parsed);
  checkSettings(settings);
  checkParameters(settings, sources);
  return { settings, formula, doubts, sources };
}

/** The points are named by the parameter or by the formula's left-hand side. */
export function pointsOf(given: string | undefined, { response }: ParsedFormula, otherwise?: string): string {
  const points = given ?? response ?? otherwise;
  if (points !== undefined && points === (response ?? points)) return points;
  const message =
    points === undefined
      ? 'Say which points to model: give "points", or name them before the "~", as in gold ~ dfault.'
      : `The formula is about "${response}", but "points" is "${given}". Give only one of them.`;
  throw new UserError("bad-parameter", message, { parameter: "points" });
}

type Typed = Pick<FitParameters, "formula" | "covariates" | "points">;

export function ppmRequest({ formula, covariates, points, ...settings }: Typed & Omit<FitSettings, "points">): Request {
  const parsed = parseFormula(formula, { dot: covariates });
  return requestOf(parsed, { ...settings, points: pointsOf(points, parsed) });
}

/** Finds the mistakes that need no pass over the ground. */
export async function checkRequest({ settings, formula, sources }: Request, context: StepContext): Promise<void> {
  const { points, marks: field, contrasts } = settings;
  methodFor(settings, formula);
  await context.vector(points, "points");
  const marks = field === undefined ? null : readMarks(await readPattern(context, points), field);
  const evidence = compileEvidence(sources, {
    ...(await readCovariates(sources, marks, context, settings)),
    learned: asLearned({ ...combinationsOf(settings.over)[0], ...settings.start }),
  });
  buildDesign(formula, evidence.variables[0], contrasts);
}

export async function fitRequest(request: Request, context: StepContext): Promise<Outcome<PoissonState>> {
  for (const doubt of request.doubts) context.warn(doubt);
  const study = await prepareStudy(request.settings, request.sources, context);
  const settled = await settle(
    { ...study, progress: context.progress },
    async () => ({ chosen: request.formula }),
    context,
  );
  await warnIfCoarse(settled.fitter, request.formula, context);
  return modelOutcome(settled, context);
}

/** Does some work with fits on a model's own data, or on less where `more` variables have no value. */
export async function withStudyOf<Result extends Choice>(
  { state }: PoissonModel,
  more: readonly Source[],
  work: Work<Result>,
  context: StepContext,
): Promise<Settled<Result>> {
  const sources = [
    ...more,
    ...sourcesFor(state.required.filter((label) => !more.some(({ node }) => print(node) === label))),
  ];
  return settle(await prepareStudy(state.settings, sources, context), work, context);
}

export function refit(model: PoissonModel, context: StepContext): Promise<Settled<Choice>> {
  return withStudyOf(model, [], async () => ({ chosen: model.state.formula }), context);
}

export async function modelProduct(_params: unknown, state: PoissonState, context: StepContext): Promise<Product> {
  // Every step that uses the model repeats this.
  const doubt = `The fit of ${formulaText(state.formula)} did not converge, so nothing made from it can be trusted.`;
  return { model: await restoreModel(state, context), warnings: state.estimate.converged ? [] : [doubt] };
}
