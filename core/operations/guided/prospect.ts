import { z } from "zod";
import { UserError } from "../../errors";
import { describeChoice, evidenceUsed, presentStudy } from "../../guided/present-study";
import { runStudy, type Study } from "../../guided/study";
import { counted } from "../../presentation/format";
import { siteCount } from "../../surfaces/sites";
import { warnOfEmptyFolds } from "../../validation/cross-validate";
import { lineageOf } from "../../validation/lineage";
import { formatAuc } from "../../validation/present-roc";
import { surfaceAdvice, wrongKind } from "../../workspace/kinds";
import { readPattern } from "../../workspace/pattern";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, pointsParameter, reference, seedParameter } from "../parameters";
import { fractionParameter } from "../targets/targets";
import { GROUP, blockSizeParameter } from "../validation/parameters";

/** With fewer, two folds out leave too little to fit to. */
const LEAST_POINTS = 10;
/** In standard errors: Student's t at 97.5 %, as the error is estimated from only five folds. */
const CLEAR_MARGIN = 2.78;

const params = z.strictObject({
  points: pointsParameter({ title: "Deposits" }),
  evidence: described(z.array(reference(["surface", "lines", "points"], { title: "Evidence" })).min(1), {
    title: "Evidence",
    description: "Grids, polygons, lines, points or any surface. Lines and points count by the distance to them.",
  }),
  fraction: described(fractionParameter, { title: "Fraction of the ground in targets", advanced: true }),
  blockSize: described(blockSizeParameter, { title: "Block size for validation", advanced: true }),
  seed: seedParameter(),
});
type Params = z.output<typeof params>;

async function examine({ points, evidence }: Params, context: StepContext) {
  const { sites } = await readPattern(context, points);
  if (siteCount(sites) < LEAST_POINTS) {
    const message =
      `"${points}" has only ${counted(siteCount(sites), "point")} in the study area, and at least ${LEAST_POINTS} are needed ` +
      'to choose a model and judge it. With so few, combine the evidence by your own judgement ("fuzzy").';
    throw new UserError("too-few-points", message, { parameter: "points" });
  }
  const { holders } = await lineageOf(context, [points]);
  for (const name of evidence) {
    const product = await context.product(name);
    if (!product.surface && !product.vector)
      throw wrongKind(name, product, "a layer or a surface", surfaceAdvice(product));
    if (!holders.has(name)) continue;
    const message = `"${name}" holds the deposits themselves, so it cannot be evidence for them. Leave it out.`;
    throw new UserError("circular-evidence", message, { parameter: "evidence" });
  }
  return sites;
}

function warnOfResult({ auc, se, ranked, targets, folds }: Study, points: string, context: StepContext): void {
  if (auc - CLEAR_MARGIN * se <= 0.5) {
    context.warn(
      `On unseen ground the AUC is ${formatAuc(auc)}, which is not clearly better than chance. Do not rely on the map or its targets.`,
    );
  }
  warnOfEmptyFolds(folds, points, context);
  for (const { result } of [ranked[0].step, targets]) for (const warning of result.warnings) context.warn(warning);
}

export const prospect = defineOperation({
  id: "prospect",
  title: "Guided mapping",
  group: GROUP,
  help:
    "Goes from deposits and evidence to ranked targets in one run. It turns lines and points into distances, screens " +
    "the evidence, tries several models on ground that they have not seen, and maps the best with its uncertainty.",
  keywords: ["prospectivity", "automatic", "wizard", "best model", "targets", "start here"],
  params,
  suggestName: () => "guided",
  check: examine,
  async run(given, context) {
    const sites = await examine(given, context);
    const study = await runStudy({ ...given, evidence: [...new Set(given.evidence)] }, sites, context);
    warnOfResult(study, given.points, context);
    const { book, ranked, trials, auc, se, map, uncertainty, targets } = study;
    const model = ranked[0].step.name;
    const fields = {
      chosen: describeChoice(study),
      auc,
      se,
      evidence: evidenceUsed(study).map(({ name }) => name),
      model,
      leaderboard: book.steps.find(({ op }) => op === "crossValidate")?.name,
      map: map.name,
      uncertainty: uncertainty?.name ?? null,
      targets: targets.name,
      folds: {
        fold: trials.map(({ fold }) => fold),
        count: trials.map(({ count }) => count),
        auc: trials.map((trial) => trial.auc),
        evidence: trials.map(({ kept }) => kept),
        chosen: trials.map(({ candidate }) => candidate.id),
      },
      steps: book.steps.map(({ op, name, params: own }) => ({ op, as: name, ...own })),
    };
    const state = { version: 1, model, steps: book.neededBy(model) };
    return { fields, presentation: presentStudy(study), state, made: book.steps };
  },
  async product(_params, { model, steps }, context) {
    const branch = context.branch();
    for (const step of steps) branch.restore(step);
    return { model: await branch.context().model(model) };
  },
});
