// Guided mapping, from layers to targets.
import { UserError } from "../errors";
import { heightOf, widthOf } from "../geometry/box";
import { sum } from "../numerics/summaries";
import { roundedDown } from "../operations/data/export-grid";
import { counted } from "../presentation/format";
import { siteCount, type Sites } from "../surfaces/sites";
import { sharedCells, usualCellSide } from "../targets/cells";
import type { ModelScores } from "../validation/cross-validate";
import { DEFAULT_FOLDS, blockLayout, measureFolds, usualBlockSize, type Folds } from "../validation/folds";
import { isCostly } from "../validation/judged-map";
import { meanAuc } from "../validation/scores";
import type { StepContext } from "../workspace/step-context";
import type { MadeStep, ProgressListener } from "../workspace/types";
import {
  CANDIDATES,
  briefOf,
  screenedBy,
  screeningStep,
  usesNothing,
  type Brief,
  type Candidate,
  type Screened,
} from "./candidates";
import { nestedTrials, type FoldTrial } from "./nested";
import { describeRejections, prepareEvidence, type Rejection } from "./prepare-evidence";
import { Workbook } from "./workbook";

export interface StudyRequest {
  readonly points: string;
  readonly evidence: readonly string[];
  readonly fraction: number;
  readonly blockSize?: number;
  readonly seed: number;
}

export interface Entrant {
  readonly candidate: Candidate;
  readonly step: MadeStep;
  readonly scores: Omit<ModelScores, "name">;
}

export interface Study {
  readonly book: Workbook;
  readonly screened: readonly Screened[];
  readonly rejected: readonly Rejection[];
  readonly folds: Folds;
  /** The chosen model is first. */
  readonly ranked: readonly Entrant[];
  readonly trials: readonly FoldTrial[];
  /** From the trials. */
  readonly auc: number;
  readonly se: number;
  readonly map: MadeStep;
  readonly uncertainty: MadeStep | null;
  readonly targets: MadeStep;
}

/** Grains across the study area. */
const GRAINS = 500;
const CELLS_PER_POINT = 100;
/** The least target, as a share of the study area. */
const LEAST_TARGET = 1e-4;
/** Targets follow a raster's own cells up to this many. */
const MOST_TARGET_CELLS = { usual: 2 ** 20, costly: 2 ** 18 };

const between =
  (context: StepContext, from: number, to: number): ProgressListener =>
  (fraction, activity) =>
    context.progress(from + fraction * (to - from), activity);

async function fitCandidates(brief: Brief, book: Workbook, context: StepContext): Promise<Omit<Entrant, "scores">[]> {
  const fitted = [];
  let refusal: UserError | undefined;
  for (const candidate of CANDIDATES) {
    const step = candidate.step(brief);
    context.progress(0.1, `Fitting ${candidate.description}`);
    try {
      const made = step && (await book.add(candidate.id, step.op, step.params));
      if (made && !usesNothing(candidate, made.result)) fitted.push({ candidate, step: made });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      refusal ??= error;
      context.warn(
        `One kind of model, ${candidate.description}, could not be fitted and is left out. ${error.message}`,
      );
    }
  }
  if (fitted.length === 0) throw new UserError("no-model", `No model could be fitted. ${refusal?.message}`);
  return fitted;
}

async function rankCandidates(
  brief: Brief,
  { blockSize }: Folds,
  book: Workbook,
  context: StepContext,
): Promise<Entrant[]> {
  const fitted = await fitCandidates(brief, book, context);
  const params = { models: fitted.map(({ step }) => step.name), blockSize, quick: true, draft: true };
  const { result } = await book.add("leaderboard", "crossValidate", params, between(context, 0.15, 0.5));
  const { ranking, models } = result.fields as { ranking: string[]; models: Record<string, ModelScores> };
  return ranking.flatMap((name) =>
    fitted.filter(({ step }) => step.name === name).map((one) => ({ ...one, scores: models[name] })),
  );
}

async function mapUncertainty({ candidate, step }: Entrant, points: string, book: Workbook, context: StepContext) {
  const { standIn, description } = candidate;
  if (!standIn) return book.add("se", "predict", { model: step.name, type: "se" });
  const { op, params } = standIn.step(points, step.result);
  const { name } = await book.add("refit", op, params);
  context.warn(
    `The best model, ${description}, has no standard errors of its own. The map of uncertainty is that of ` +
      `${standIn.description} ("${name}"), and is only a guide.`,
  );
  return book.add("se", "predict", { model: name, type: "se" });
}

async function mapAndTargets(best: Entrant, request: StudyRequest, area: number, book: Workbook, context: StepContext) {
  const [model, { points, fraction }] = [best.step.name, request];
  context.progress(0.9, "Drawing the targets");
  const uncertainty = await mapUncertainty(best, points, book, context).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    context.warn(`There is no map of uncertainty. ${error.message}`);
    return null;
  });
  const map = await book.add("map", "predict", { model });
  await book.add("roc", "roc", { input: model, quick: true });
  const { box } = await context.studyArea();
  const fitted = await book.context.model(model);
  const cells = sharedCells(await fitted.predict({ type: "intensity" }, book.context), box);
  const tooMany = cells && cells.width * cells.height > MOST_TARGET_CELLS[isCostly(fitted) ? "costly" : "usual"];
  const grid = tooMany ? { cellSize: usualCellSide(box) / context.frame.unitLength } : {};
  const minArea = roundedDown(Math.min(LEAST_TARGET, fraction / 100) * area);
  return {
    map,
    uncertainty,
    targets: await book.add("targets", "targets", { input: model, fraction, minArea, ...grid }),
  };
}

async function foldsFor(blockSize: number | undefined, sites: Sites, context: StepContext): Promise<Folds> {
  const size = blockSize ?? (await usualBlockSize(sites, DEFAULT_FOLDS, context));
  const folds = await measureFolds(
    blockLayout((await context.studyArea()).box, size, DEFAULT_FOLDS, context),
    sites,
    context,
  );
  const occupied = folds.points.filter((points) => siteCount(points) > 0).length;
  if (occupied >= 3) return folds;
  const message =
    `With ${folds.description}, the points lie in only ${counted(occupied, "fold")}. Three are needed: one to fit, one ` +
    "to choose and one to judge. Give a smaller block size.";
  throw new UserError("bad-folds", message, { parameter: "blockSize" });
}

/** `sites` are the points inside the study area. */
export async function runStudy(request: StudyRequest, sites: Sites, context: StepContext): Promise<Study> {
  const { points, seed } = request;
  const book = new Workbook(context);
  const folds = await foldsFor(request.blockSize, sites, context);
  context.progress(0, "Preparing the evidence");
  const { evidence, rejected } = await prepareEvidence(request.evidence, { name: points, sites }, book, context);
  const faults = describeRejections(rejected);
  if (evidence.length === 0)
    throw new UserError("no-evidence", `None of the evidence can be used. ${faults.join(" ")}`, {
      parameter: "evidence",
    });
  for (const fault of faults) context.warn(fault);

  const { op, params } = screeningStep(points, evidence);
  const { result: screening } = await book.add("screening", op, params);
  const screened = screenedBy(screening, evidence);
  for (const warning of screening.warnings) context.warn(warning);
  const { box } = await context.studyArea();
  const grain = roundedDown(Math.sqrt(widthOf(box) * heightOf(box)) / GRAINS / context.frame.unitLength);
  const area = sum(folds.areas);
  const basis = { points, seed, grain, unitArea: Math.min(1, roundedDown(area / siteCount(sites) / CELLS_PER_POINT)) };
  const ranked = await rankCandidates(briefOf(basis, screened, false), folds, book, context);
  const trials = await nestedTrials(evidence, basis, folds, book.context, between(context, 0.5, 0.9));
  const results = await mapAndTargets(ranked[0], request, area, book, context);
  return { book, screened, rejected, folds, ranked, trials, ...meanAuc(trials), ...results };
}
