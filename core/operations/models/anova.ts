import { z } from "zod";
import { UserError } from "../../errors";
import { formulaText, termLabel, withTerms } from "../../formula/formula";
import { absenceWarning, nestingOf } from "../../irregular/nesting";
import { joinSearches } from "../../irregular/parameters";
import type { Fitter } from "../../poisson/fitter";
import { settle } from "../../poisson/settle";
import type { PoissonModel } from "../../poisson/model";
import { fitEach, likelihoodRatio, type LikelihoodRatio } from "../../poisson/selection";
import { shapeOf } from "../../poisson/schemes/dummies";
import { hasFixedScheme, isLogistic, linkOf, type FitSettings } from "../../poisson/settings";
import { prepareStudy } from "../../poisson/study";
import { formatNumber, formatPValue } from "../../presentation/format";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described } from "../parameters";
import { INDEPENDENCE, SIGNIFICANT, TEST_COLUMNS, testableModel, warnOfComparison } from "./comparing";
import { sourcesFor } from "./fitting";
import { GROUP, poissonParameter } from "./parameters";

const params = z.strictObject({
  model: poissonParameter({ description: "Its terms are added in turn." }).optional(),
  models: described(z.array(poissonParameter()).min(2).optional(), {
    title: "Or several models",
    description: "From the smallest to the largest, each a special case of the next.",
  }),
});

const SHARED = {
  points: "points",
  marks: "types of point",
  subset: "ground",
  network: "networks",
  controls: "controls",
} as const;

/** What decides a model's dummy points or cells. A seed matters only where something is drawn. */
function rowsOf(settings: FitSettings): string {
  const { quadrature, controls, cellSize, splitBy, sampleEmpty = 1, seed = 1 } = settings;
  const usual = isLogistic(settings) && controls === undefined ? "stratified" : "grid";
  const { dummy = usual, nd, eps, weights, ntile, pixel } = quadrature ?? {};
  const drawn = dummy === "stratified" || dummy === "poisson" || sampleEmpty < 1;
  const counts = [nd, ntile].map((given) => given && shapeOf(given));
  return JSON.stringify([
    hasFixedScheme(settings),
    dummy,
    counts,
    eps,
    weights,
    pixel,
    cellSize,
    splitBy,
    sampleEmpty,
    drawn && seed,
  ]);
}

function likelihoodName(settings: FitSettings): string {
  if (settings.cellSize !== undefined) return `a pixel regression with the ${linkOf(settings)} link`;
  return isLogistic(settings) ? "a logistic fit" : "a fit by maximum likelihood";
}

/** Poisson likelihoods on different quadratures approach one limit, on which they can be compared. Others do not. */
function requireOneLikelihood(names: readonly string[], models: readonly PoissonModel[]): void {
  const all = models.map(({ state }) => state.settings);
  const refuse = (message: string) => new UserError("different-methods", message, { parameter: "models" });
  const other = all.findIndex((settings) => likelihoodName(settings) !== likelihoodName(all[0]));
  if (other >= 0) {
    throw refuse(
      `"${names[0]}" is ${likelihoodName(all[0])}, but "${names[other]}" is ${likelihoodName(all[other])}. The likelihoods ` +
        "of different fitting methods cannot be compared. Fit both by the same method, or cross-validate them.",
    );
  }
  const odd = all.findIndex((settings) => rowsOf(settings) !== rowsOf(all[0]));
  const pixels = all[0].cellSize !== undefined;
  if (odd < 0 || !(pixels || isLogistic(all[0]) || models.some(({ evidence }) => evidence.siteFields.length > 0)))
    return;
  const [rows, settings] = pixels
    ? ["cells", '"cellSize", "splitBy", "sampleEmpty"']
    : ["dummy points", '"quadrature"'];
  throw refuse(
    `"${names[0]}" and "${names[odd]}" were fitted on different ${rows}, so their likelihoods cannot be compared. ` +
      `Fit them with the same ${settings} and "seed".`,
  );
}

async function readModels({ model, models }: z.output<typeof params>, context: StepContext) {
  const names = models ?? (model === undefined ? [] : [model]);
  if (names.length === 0 || (models && model !== undefined)) {
    const message = 'Give either one "model", to test its terms in turn, or a list of "models".';
    throw new UserError("bad-parameter", message, { parameter: "model" });
  }
  const found: PoissonModel[] = [];
  for (const name of names) found.push(await testableModel(context, name));
  for (const key of Object.keys(SHARED) as (keyof typeof SHARED)[]) {
    const settings = found.map(({ state }) => JSON.stringify(state.settings[key]));
    const odd = settings.findIndex((setting) => setting !== settings[0]);
    if (odd < 0) continue;
    const message =
      `"${names[0]}" and "${names[odd]}" were fitted to different ${SHARED[key]}, so they are not nested and their ` +
      `likelihoods cannot be compared. Fit them with the same "${key}".`;
    throw new UserError("different-data", message, { parameter: "models" });
  }
  requireOneLikelihood(names, found);
  return { names, found };
}

/** Gives a warning for each test that irregular parameters make doubtful. */
async function requireNested(fitter: Fitter, names: readonly string[], models: readonly PoissonModel[]) {
  const doubts: string[] = [];
  for (let i = 1; i < models.length; i++) {
    const [small, large] = [models[i - 1].state.formula, models[i].state.formula];
    const nesting = await nestingOf(fitter, small, large);
    if (nesting?.untestable.length) doubts.push(absenceWarning(nesting.untestable, small));
    if (nesting) continue;
    const advice = (await nestingOf(fitter, large, small))
      ? "It is the other way round: list the models from the smallest to the largest."
      : "A likelihood-ratio test does not apply. Compare their AICs instead.";
    const message = `"${names[i - 1]}" (${formulaText(small)}) is not nested in "${names[i]}" (${formulaText(large)}). ${advice}`;
    throw new UserError("not-nested", message, { parameter: "models" });
  }
  return doubts;
}

function verdict(subject: string, object: string, { df, deviance, p }: LikelihoodRatio): string {
  if (df === 0) return `${subject} adds nothing that ${object} cannot express.`;
  if (Number.isNaN(p)) return `${subject} cannot be tested, as a fit did not converge.`;
  const numbers = `deviance ${formatNumber(deviance, 3)} on ${formatNumber(df, 3)} df, p ${p < 1e-4 ? "" : "= "}${formatPValue(p)}`;
  return `${subject} ${p < SIGNIFICANT ? "improves" : "does not clearly improve"} on ${object} (${numbers}).`;
}

export const anova = defineOperation({
  id: "anova",
  title: "Likelihood-ratio tests",
  group: GROUP,
  help:
    "Tests whether added terms improve a model by more than chance would: either each term of one model in turn, or " +
    "a chain of nested models. All are fitted to the same points and ground.",
  keywords: ["analysis of deviance", "significance", "nested", "chi-square", "LR test"],
  params,
  suggestName: ({ model }) => model && `${model}_tests`,
  check: readModels,
  async run(given, context) {
    const { names, found } = await readModels(given, context);
    const { formula: largest, settings: last } = found[found.length - 1].state;
    const settings = { ...last, ...joinSearches(found.map(({ state }) => state.settings)) };
    const formulas = given.models
      ? found.map(({ state }) => state.formula)
      : Array.from({ length: largest.terms.length + 1 }, (_, k) => withTerms(largest, largest.terms.slice(0, k)));
    const alike = found.every(({ state }) => rowsOf(state.settings) === rowsOf(settings));
    if (!alike) context.warn("The models have different quadratures, so all were fitted again on the accurate one.");
    const sources = sourcesFor(found.flatMap(({ state }) => state.required));
    const study = await prepareStudy(alike ? settings : { ...settings, quadrature: undefined }, sources, context);
    const work = async (fitter: Fitter) => {
      const doubts = await requireNested(fitter, names, found);
      return { chosen: largest, doubts, candidates: await fitEach(fitter, formulas, context.progress) };
    };
    const settled = await settle(study, work, context);
    const { candidates, doubts } = settled.result;
    warnOfComparison(settled, found, candidates, context, given.models && doubts);

    const tests = candidates.slice(1).map(({ fit }, i) => likelihoodRatio(candidates[i].fit, fit));
    const labels = given.models ? names.slice(1) : largest.terms.map(termLabel);
    const earlier = (i: number) => (given.models ? `"${names[i]}"` : formulaText(formulas[i]));
    const summary = tests.map((test, i) =>
      verdict(given.models ? `"${labels[i]}"` : `Adding ${labels[i]}`, earlier(i), test),
    );
    summary.push(tests.length > 0 ? INDEPENDENCE : "The model has no terms to test.");
    const [df, deviance, p] = (["df", "deviance", "p"] as const).map((key) => tests.map((test) => test[key]));
    const columns = [{ title: given.models ? "Model" : "Term added" }, ...TEST_COLUMNS];
    const rows = labels.map((label, i) => [label, df[i], deviance[i], p[i]]);
    return {
      fields: { ...(given.models ? {} : { terms: labels }), df, deviance, p, count: study.pattern.features.length },
      presentation: { summary, tables: [{ title: "Analysis of deviance", columns, rows }] },
      state: null,
    };
  },
});
