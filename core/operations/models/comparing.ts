// What the operations that compare models share.
import { UserError } from "../../errors";
import { errorAt } from "../../expression/parse";
import { formulaText, hasTerm, termLabel, type Source, type Term } from "../../formula/formula";
import { parseFormula } from "../../formula/parse-formula";
import { absenceWarnings } from "../../irregular/nesting";
import type { Settled } from "../../poisson/settle";
import { methodFor } from "../../poisson/methods";
import { poissonModel, type PoissonModel } from "../../poisson/model";
import type { Candidate } from "../../poisson/selection";
import { counted, quotedList } from "../../presentation/format";
import type { TableColumn } from "../../presentation/types";
import type { StepContext } from "../../workspace/step-context";
import { checkRequest, sourcesFor } from "./fitting";

export const SIGNIFICANT = 0.05;

export const TEST_COLUMNS: readonly TableColumn[] = [
  { title: "df" },
  { title: "Deviance" },
  { title: "p", format: "p-value" },
];

export const INDEPENDENCE =
  "The tests and AIC take the points to be independent. If deposits cluster beyond what the terms explain, " +
  "they overstate the evidence.";

/** The model of this name, which must be one that its likelihood can judge. */
export async function testableModel(context: StepContext, name: string): Promise<PoissonModel> {
  const model = await poissonModel(context, name);
  const { untestable } = methodFor(model.state.settings, model.state.formula);
  if (untestable === undefined) return model;
  // The reason is a sentence of its own, or what follows the model's name.
  const message = `"${name}"${/^[a-z]/.test(untestable) ? "" : " cannot be tested."} ${untestable.replace(/\.?$/, ".")}`;
  throw new UserError("no-likelihood", message, { parameter: "model" });
}

export interface Scope {
  /** The model's own terms, and then the others. */
  readonly terms: readonly Term[];
  readonly sources: readonly Source[];
}

/** In `text`, "." is the model's formula. */
export async function readScope(
  { state }: PoissonModel,
  text: string | undefined,
  context: StepContext,
): Promise<Scope> {
  const own = state.formula;
  if (text === undefined) return { terms: own.terms, sources: [] };
  const parsed = parseFormula(text, { dot: own, order: own.order });
  for (const doubt of parsed.doubts) context.warn(doubt);
  const foreign = parsed.formula.offsets.find((offset) => !own.offsets.includes(offset));
  if (foreign) context.warn(`${foreign} in the scope is ignored: every candidate has the model's own offsets.`);
  const terms = [...own.terms, ...parsed.formula.terms.filter((term) => !hasTerm(own.terms, term))];
  const sources = sourcesFor(terms.flat(), parsed);
  const formula = { ...own, offsets: [], terms: terms.toSorted((a, b) => a.length - b.length) };
  await checkRequest({ settings: state.settings, formula, sources, doubts: [] }, context);
  return { terms, sources };
}

export function readKeep({ state: { formula } }: PoissonModel, text: string | undefined): readonly Term[] {
  if (text === undefined) return [];
  const { terms } = parseFormula(text, { dot: formula, order: formula.order }).formula;
  const absent = terms.find((term) => !hasTerm(formula.terms, term));
  if (!absent) return terms;
  const message = `"${termLabel(absent)}" cannot be kept, as the model (${formulaText(formula)}) has no such term. Add it first.`;
  throw errorAt(text, { start: 0, end: text.length }, "unknown-term", message);
}

/** Warns of what makes a comparison differ from the models as they were fitted, or leaves a candidate out. */
export function warnOfComparison(
  { fitter }: Settled<unknown>,
  models: readonly PoissonModel[],
  candidates: readonly Candidate[],
  context: StepContext,
  ofParameters: readonly string[] = absenceWarnings(fitter, candidates),
): void {
  for (const doubt of ofParameters) context.warn(doubt);
  const count = fitter.study.pattern.features.length;
  if (models.some(({ pattern }) => pattern.features.length !== count)) {
    context.warn(
      `To be comparable, every model was fitted to the same ${counted(count, "point")}, at which no variable is ` +
        "missing. So the likelihoods and AICs here differ from those of the models alone.",
    );
  }
  if (fitter.quadrature.redraws) {
    context.warn(
      "Evenly spread dummy points vary less than the logistic likelihood assumes, so these tests and AICs are " +
        "cautious and may miss a real effect. More dummy points lessen that, and maximum likelihood avoids it.",
    );
  }
  const failed = candidates.filter(({ fit }) => !fit.converged).map(({ formula }) => formulaText(formula));
  if (failed.length > 0) {
    const examples = quotedList(failed.slice(0, 3));
    context.warn(`${counted(failed.length, "model")} did not converge and cannot be compared, among them ${examples}.`);
  }
  if (candidates.length > 1 && candidates.some(({ fit }) => fit.smooths)) {
    context.warn(
      "With smooth terms the tests and AICs are approximate. They use effective degrees of freedom, and ignore that " +
        "the same points chose the smoothness, so p-values run somewhat too small: trust only those well below 0.05.",
    );
  }
  if (candidates.some(({ fit }) => fit.diverging.length > 0)) {
    context.warn(
      "In some of these models a category or combination holds no points. Their likelihood is its limit, and " +
        "p-values that involve them are only rough.",
    );
  }
}
