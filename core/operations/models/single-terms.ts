import { z } from "zod";
import { termLabel, type Source } from "../../formula/formula";
import { aicOf } from "../../poisson/estimate";
import type { Fitter } from "../../poisson/fitter";
import type { PoissonModel } from "../../poisson/model";
import { likelihoodRatio, rank, scoreOf, singleChanges, type Moves } from "../../poisson/selection";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation, type Outcome } from "../operation";
import { INDEPENDENCE, TEST_COLUMNS, readScope, testableModel, warnOfComparison } from "./comparing";
import { withStudyOf } from "./fitting";
import { GROUP, formulaParameter, poissonParameter } from "./parameters";

async function compareChanges(
  model: PoissonModel,
  moves: Moves,
  sources: readonly Source[],
  context: StepContext,
): Promise<Outcome<null>> {
  const { formula } = model.state;
  const work = async (fitter: Fitter) => {
    return { chosen: formula, fit: await fitter.fit(formula), changes: await singleChanges(fitter, formula, moves) };
  };
  const settled = await withStudyOf(model, sources, work, context);
  const { fit, changes } = settled.result;
  const candidates = [{ formula, fit }, ...changes];
  warnOfComparison(settled, [model], candidates, context);

  const aic = aicOf(fit);
  const tests = changes.map(({ term, added, fit: changed }) => {
    const test = added ? likelihoodRatio(fit, changed) : likelihoodRatio(changed, fit);
    return [termLabel(term), { aic: changed.converged ? aicOf(changed) : NaN, ...test }] as const;
  });
  const [verb, done] = moves.keep ? ["Dropping", "dropped"] : ["Adding", "added"];
  const [best] = changes.toSorted((a, b) => scoreOf(a.fit) - scoreOf(b.fit));
  const gain = best ? aic - scoreOf(best.fit) : NaN;
  const finding =
    gain > 0
      ? `${verb} ${termLabel(best.term)} lowers the AIC most, by ${gain.toFixed(1)} from ${aic.toFixed(1)}.`
      : `No term can be ${done} without raising the AIC from ${aic.toFixed(1)}.`;
  const aicColumns = ["AIC", "Change in AIC"].map((title) => ({ title, format: "tenths" as const }));
  const table = {
    title: `Each term ${done} alone`,
    columns: [{ title: "Term" }, ...aicColumns, ...TEST_COLUMNS],
    rows: tests.map(([label, test]) => [label, test.aic, test.aic - aic, test.df, test.deviance, test.p]),
  };
  return {
    fields: { aic, terms: Object.fromEntries(tests), models: rank(candidates) },
    presentation: {
      summary: best ? [finding, INDEPENDENCE] : [`There is no term that can be ${done}.`],
      tables: [table],
    },
    state: null,
  };
}

export const drop1 = defineOperation({
  id: "drop1",
  title: "Try dropping each term",
  group: GROUP,
  help:
    "Shows what each term adds to all the others: the AIC and a likelihood-ratio test of the model without it. " +
    "A term that is part of an interaction stays until the interaction has gone.",
  keywords: ["single term deletions", "importance", "significance", "model selection"],
  params: z.strictObject({ model: poissonParameter() }),
  suggestName: ({ model }) => model && `${model}_drop1`,
  async run({ model }, context) {
    return compareChanges(await testableModel(context, model), { scope: [], keep: [] }, [], context);
  },
});

export const add1 = defineOperation({
  id: "add1",
  title: "Try adding each term",
  group: GROUP,
  help: "Shows which further evidence would help: the AIC and a likelihood-ratio test of the model with each new term.",
  keywords: ["single term additions", "screening", "model selection"],
  params: z.strictObject({
    model: poissonParameter(),
    scope: formulaParameter({ title: "Terms to try", description: 'A formula, in which "." is the model.' }),
  }),
  suggestName: ({ model }) => model && `${model}_add1`,
  check: async ({ model, scope }, context) => readScope(await testableModel(context, model), scope, context),
  async run({ model: name, scope }, context) {
    const model = await testableModel(context, name);
    const { terms, sources } = await readScope(model, scope, context);
    return compareChanges(model, { scope: terms, keep: null }, sources, context);
  },
});
