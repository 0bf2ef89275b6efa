// Searches for the best model among many.
import { z } from "zod";
import { UserError } from "../../errors";
import { formulaText, termLabel, withTerms } from "../../formula/formula";
import { subModels } from "../../formula/marginality";
import { sum } from "../../numerics/summaries";
import type { Fitter } from "../../poisson/fitter";
import type { Choice, Settled } from "../../poisson/settle";
import type { PoissonModel, PoissonState } from "../../poisson/model";
import { modelOutcome } from "../../poisson/outcome";
import { byAic, changeLabel, fitEach, rank, scoreOf, stepwise } from "../../poisson/selection";
import { counted, formatNumber, formatPercent } from "../../presentation/format";
import { rankingTable } from "../../presentation/ranking-table";
import type { Chart, Sections } from "../../presentation/types";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation, type Outcome } from "../operation";
import { described } from "../parameters";
import { readKeep, readScope, testableModel, warnOfComparison } from "./comparing";
import { modelProduct, withStudyOf } from "./fitting";
import { GROUP, formulaParameter, poissonParameter } from "./parameters";

const MAX_MODELS = 4096;
/** Models within this much AIC of the best are about as well supported. */
const CLOSE_AIC = 2;

const AFTER_SELECTION = "The intervals and p-values of a chosen model are too hopeful, as the same points chose it.";

const keepParameter = formulaParameter({
  title: "Terms to keep",
  description: "A formula of terms that every candidate holds.",
}).optional();

/** The chosen model's own result, after what the search has to show. */
async function chosenOutcome(
  settled: Settled<Choice>,
  fields: Readonly<Record<string, unknown>>,
  search: Sections,
  context: StepContext,
): Promise<Outcome<PoissonState>> {
  const model = await modelOutcome(settled, context);
  const { summary, technical, tables = [], charts = [] } = model.presentation;
  return {
    fields: { ...model.fields, ...fields },
    presentation: {
      summary: [...search.summary, ...summary, AFTER_SELECTION],
      technical,
      tables: [...search.tables, ...tables],
      charts: [...search.charts, ...charts],
    },
    state: model.state,
  };
}

const stepParameters = z.strictObject({
  model: poissonParameter({ description: "Where the search starts." }),
  scope: formulaParameter({
    title: "Largest model",
    description: 'A formula of the terms that may be added, in which "." is the model. By default the model itself.',
  }).optional(),
  keep: keepParameter,
  direction: described(z.enum(["backward", "forward", "both"]).optional(), {
    title: "Direction",
    description: "By default both if there is a largest model, and otherwise backward.",
  }),
  k: described(z.number().min(0).default(2), {
    title: "Penalty for each coefficient",
    description: "2 gives the AIC. The logarithm of the number of points gives the BIC, which keeps fewer terms.",
    advanced: true,
  }),
});

async function readSearch({ model: name, scope, keep }: z.output<typeof stepParameters>, context: StepContext) {
  const model = await testableModel(context, name);
  return { model, scope: await readScope(model, scope, context), keep: readKeep(model, keep) };
}

function pathChart(labels: readonly string[], scores: readonly number[], criterion: string): Chart {
  const x = labels.map((_, i) => i);
  const y = scores.map((score) => (Number.isFinite(score) ? score : NaN));
  return {
    type: "xy",
    title: "Stepwise path",
    x: { title: "Change", categories: labels },
    y: { title: criterion },
    marks: [
      { type: "line", name: criterion, colour: 0, x, y },
      { type: "points", name: criterion, colour: 0, x, y },
    ],
  };
}

export const step = defineOperation({
  id: "step",
  title: "Stepwise model selection",
  group: GROUP,
  help:
    "Adds or drops one term at a time, whichever lowers the AIC most, until none does. The result is the model that " +
    "it ends on. Every candidate is fitted to the same points and ground.",
  keywords: ["stepAIC", "AIC", "BIC", "backward", "forward", "variable selection"],
  params: stepParameters,
  suggestName: ({ model }) => model && `${model}_stepped`,
  check: readSearch,
  async run(given, context) {
    const { model, scope, keep } = await readSearch(given, context);
    const { k, direction = given.scope === undefined ? "backward" : "both" } = given;
    const moves = { scope: direction === "backward" ? [] : scope.terms, keep: direction === "forward" ? null : keep };
    const start = model.state.formula;
    const onStep = (done: number) => context.progress(done / (scope.terms.length + done + 1), `Step ${done + 1}`);
    const work = async (fitter: Fitter) => {
      const search = await stepwise(fitter, start, moves, k, onStep);
      return { ...search, chosen: search.path.at(-1)?.formula ?? start };
    };
    const settled = await withStudyOf(model, scope.sources, work, context);
    const { path, tried, chosen } = settled.result;
    warnOfComparison(settled, [model], tried, context);

    const criterion = k === 2 ? "AIC" : `−2 logLik + ${formatNumber(k, 3)} df`;
    const visited = [tried[0], ...path];
    const [labels, scores] = [["Start", ...path.map(changeLabel)], visited.map(({ fit }) => scoreOf(fit, k))];
    const models = rank(tried);
    const finding =
      path.length === 0
        ? `No single change lowers the ${criterion}, so the model stays as it is.`
        : `${counted(path.length, "change")} (${labels.slice(1).join(", ")}) lowered the ${criterion} by ` +
          `${(scores[0] - scores[path.length]).toFixed(1)}, to give ${formulaText(chosen)}.`;
    const table = {
      title: "Steps",
      columns: [{ title: "Change" }, { title: criterion, format: "tenths" as const }, { title: "Formula" }],
      rows: visited.map(({ formula }, i) => [labels[i], scores[i], formulaText(formula)]),
    };
    const charts = [pathChart(labels, scores, criterion)];
    const search = { summary: [finding], tables: [table, rankingTable(models)], charts };
    return chosenOutcome(settled, { path: labels.slice(1), models }, search, context);
  },
  product: modelProduct,
});

function candidatesOf(model: PoissonModel, keep: string | undefined) {
  const { formula } = model.state;
  const subsets = subModels(formula.terms, readKeep(model, keep), MAX_MODELS);
  if (subsets) return subsets.map((terms) => withTerms(formula, terms));
  const message =
    `The model's ${formula.terms.length} terms make too many sub-models. The limit is ${MAX_MODELS}. ` +
    'Name terms to "keep", or use a stepwise search ("step").';
  throw new UserError("too-many-models", message, { parameter: "keep" });
}

function importanceChart(importance: readonly (readonly [string, number])[]): Chart {
  const sorted = importance.toSorted((a, b) => b[1] - a[1]);
  return {
    type: "xy",
    title: "Importance of each term",
    x: { title: "Term", categories: sorted.map(([label]) => label) },
    y: { title: "Summed weight of its models", view: [0, 1] },
    marks: [{ type: "bars", name: "Importance", x: sorted.map((_, i) => i), y: sorted.map(([, weight]) => weight) }],
  };
}

export const rankModels = defineOperation({
  id: "rankModels",
  title: "Rank all sub-models",
  group: GROUP,
  help:
    "Fits every model that can be made from a model's terms and ranks them by AIC. The result is the best one, with " +
    "each candidate's weight of support and each term's importance.",
  keywords: ["dredge", "all subsets", "best subset", "Akaike weights", "AIC", "model selection"],
  params: z.strictObject({ model: poissonParameter({ description: "The largest model." }), keep: keepParameter }),
  suggestName: ({ model }) => model && `${model}_best`,
  check: async ({ model, keep }, context) => candidatesOf(await testableModel(context, model), keep),
  async run({ model: name, keep }, context) {
    const model = await testableModel(context, name);
    const formulas = candidatesOf(model, keep);
    const work = async (fitter: Fitter) => {
      const candidates = await fitEach(fitter, formulas, context.progress);
      return { candidates, chosen: byAic(candidates)[0].formula };
    };
    const settled = await withStudyOf(model, [], work, context);
    warnOfComparison(settled, [model], settled.result.candidates, context);

    const models = rank(settled.result.candidates);
    const importance = model.state.formula.terms.map(termLabel).map((label) => {
      return [label, sum(models.map(({ terms, weight }) => (terms.includes(label) ? weight : 0)))] as const;
    });
    const close = models.filter(({ delta }) => delta <= CLOSE_AIC).length - 1;
    const rivals =
      close > 0
        ? `${counted(close, "other")} within ${CLOSE_AIC} of its AIC ${close > 1 ? "are" : "is"} about as well supported.`
        : `No other is within ${CLOSE_AIC} of its AIC.`;
    const summary = [
      `The best of ${counted(models.length, "model")} is ${models[0].formula}, with ` +
        `${formatPercent(models[0].weight, 2)} of the weight. ${rivals}`,
    ];
    const search = {
      summary,
      tables: [rankingTable(models)],
      charts: importance.length > 0 ? [importanceChart(importance)] : [],
    };
    return chosenOutcome(settled, { models, importance: Object.fromEntries(importance) }, search, context);
  },
  product: modelProduct,
});
