// Spatial cross-validation: each model is fitted again without each fold, and judged on that fold.
import { UserError } from "../errors";
import { sum } from "../numerics/summaries";
import { counted, formatPercent } from "../presentation/format";
import { siteCount } from "../surfaces/sites";
import type { StepContext } from "../workspace/step-context";
import type { Folds } from "./folds";
import { HoldOut } from "./hold-out";
import { isCostly } from "./judged-map";
import { lineageOf } from "./lineage";
import { judgeOnFolds, meanAuc, type FoldMap } from "./scores";
import type { Tally } from "./tally";

export interface ModelScores {
  readonly name: string;
  /** NaN where a fold has no points, or the model could not be fitted without it. */
  readonly folds: Readonly<Record<"auc" | "expected" | "logScore" | "count", readonly number[]>>;
  readonly auc: number;
  readonly se: number;
  readonly logScore: number;
  /** The same scores on the same folds, of the model as it was fitted to all the points. */
  readonly fitted: { readonly auc: number; readonly logScore: number };
}

interface Refits {
  readonly maps: FoldMap[];
  readonly failures: { readonly fold: number; readonly error: UserError }[];
  /** By their wording without numbers. */
  readonly warnings: Map<string, { readonly text: string; readonly folds: Set<number> }>;
}

/** Folds count from 0, as in the formula that lays out the blocks. */
const foldsCalled = (folds: readonly number[]): string =>
  folds.length > 1 ? `folds ${folds.slice(0, -1).join(", ")} and ${folds.at(-1)}` : `fold ${folds[0]}`;

/** Such warnings come and go with the points that a fold holds, and were given for the whole layer. */
const ABOUT_THE_LAYER = /duplicate|outside the study area/;

const usedFolds = ({ areas }: Folds) => [...areas.keys()].filter((fold) => areas[fold] > 0);

async function refitAll(names: readonly string[], points: string, folds: Folds, draft: boolean, context: StepContext) {
  const own = await Promise.all(names.map(async (name) => (await context.model(name)).points));
  const lineage = await lineageOf(context, [...new Set([points, ...own.filter(Boolean)])]);
  const refits = names.map((): Refits => ({ maps: [], failures: [], warnings: new Map() }));
  const used = usedFolds(folds);
  for (const [turn, fold] of used.entries()) {
    const holdOut = await HoldOut.of(context, lineage, folds.foldOf, [fold], draft);
    for (const [m, name] of names.entries()) {
      context.progress((0.7 * (turn + m / names.length)) / used.length, `Fitting ${name} without fold ${fold}`);
      const { maps, failures, warnings } = refits[m];
      holdOut.warnings.clear();
      try {
        await holdOut.relearn([name]);
        maps.push({ fold, surface: await holdOut.intensityOf(name) });
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        failures.push({ fold, error });
      }
      for (const text of holdOut.warnings) {
        if (ABOUT_THE_LAYER.test(text)) continue;
        const wording = text.replace(/[\d.,]+/g, "");
        if (!warnings.has(wording)) warnings.set(wording, { text, folds: new Set() });
        warnings.get(wording)?.folds.add(fold);
      }
    }
  }
  return refits;
}

function warnOfRefits(name: string, { maps, failures, warnings }: Refits, context: StepContext): void {
  if (failures.length > 0) {
    const without = foldsCalled(failures.map(({ fold }) => fold));
    context.warn(`"${name}" could not be fitted without ${without}, so it has no score. ${failures[0].error.message}`);
  }
  // What is said in every fold was said of the model itself.
  for (const { text, folds } of warnings.values())
    if (folds.size < maps.length) context.warn(`Fitting "${name}" without ${foldsCalled([...folds])}: ${text}`);
}

function warnOfTallies(name: string, tallies: readonly Tally[], ranksOnly: boolean, context: StepContext): void {
  const total = (measure: (tally: Tally) => number) => sum(tallies.map(measure));
  const [lostCount, lostArea] = [total(({ lostCount }) => lostCount), total(({ lostArea }) => lostArea)];
  const lostShare = lostArea / (lostArea + total(({ area }) => area));
  if (lostCount > 0 || lostShare > 1e-6) {
    context.warn(
      `"${name}" has no value at ${counted(lostCount, "held-out point")} and over ${formatPercent(lostShare, 2)} of the ` +
        "folds. It is judged on the rest, so its scores are not comparable with those of a model that covers more.",
    );
  }
  const denied = total(({ levels, counts }) => (levels[0] === 0 ? counts[0] : 0));
  if (denied > 0 && !ranksOnly) {
    context.warn(
      `"${name}" gives an intensity of 0 at ${counted(denied, "held-out point")}, so its log score is −Inf. That happens ` +
        'where a class, or a range of values, had no points to learn from. Merge rare classes ("poolClasses"), or smooth more.',
    );
  }
}

async function score(
  name: string,
  refits: Refits,
  folds: Folds,
  quick: boolean,
  context: StepContext,
): Promise<ModelScores> {
  const model = await context.model(name);
  const { maps, failures } = refits;
  const { ranksOnly = false } = model;
  const surface = await model.predict({ type: "intensity" }, context);
  const fittedMaps = usedFolds(folds).map((fold) => ({ fold, surface }));
  const tallies = await judgeOnFolds(
    [...maps, ...fittedMaps],
    folds,
    { costly: isCostly(model), ranksOnly, sample: quick ? 1 : undefined },
    context,
  );
  const [heldOut, fitted] = [tallies.slice(0, maps.length), tallies.slice(maps.length)];
  warnOfRefits(name, refits, context);
  warnOfTallies(name, heldOut, ranksOnly, context);

  const byFold = (measure: (tally: Tally) => number, withoutGround: number) =>
    folds.areas.map((area, fold) => {
      const tally = heldOut[maps.findIndex((map) => map.fold === fold)];
      return tally ? measure(tally) : area > 0 ? NaN : withoutGround;
    });
  const intensities = (measure: (tally: Tally) => number) => byFold(measure, 0).map((v) => (ranksOnly ? NaN : v));
  const logScore = intensities((tally) => tally.logScore);
  return {
    name,
    folds: {
      auc: byFold((tally) => tally.auc, NaN),
      expected: intensities((tally) => tally.integral),
      logScore,
      count: byFold((tally) => tally.count, 0),
    },
    ...(failures.length > 0 ? { auc: NaN, se: NaN } : meanAuc(heldOut)),
    logScore: sum(logScore),
    fitted: { auc: meanAuc(fitted).auc, logScore: ranksOnly ? NaN : sum(fitted.map((tally) => tally.logScore)) },
  };
}

export function warnOfEmptyFolds({ points }: Folds, name: string, context: StepContext): void {
  const empty = [...points.keys()].filter((fold) => siteCount(points[fold]) === 0);
  if (empty.length === 0) return;
  context.warn(
    `There are no points of "${name}" in ${foldsCalled(empty)}. A fold with no points has no AUC and is left out of the ` +
      "mean, though what a model expects there counts against its log score. Smaller blocks spread the points more evenly.",
  );
}

/** The models' scores, by falling held-out AUC. Those with none come last. */
export async function crossValidateModels(
  names: readonly string[],
  points: string,
  folds: Folds,
  { quick, draft = false }: { readonly quick: boolean; readonly draft?: boolean },
  context: StepContext,
): Promise<ModelScores[]> {
  const refits = await refitAll(names, points, folds, draft, context);
  if (refits.every(({ failures }) => failures.length > 0)) {
    const [{ fold, error }] = refits[0].failures;
    const message = `"${names[0]}" could not be fitted without fold ${fold}. ${error.message} Smaller blocks or more folds leave more to fit to.`;
    throw new UserError(error.code, message);
  }
  warnOfEmptyFolds(folds, points, context);
  const scores = [];
  for (const [m, name] of names.entries()) {
    context.progress(0.7 + (0.3 * m) / names.length, `Judging ${name}`);
    scores.push(await score(name, refits[m], folds, quick, context));
  }
  const standing = ({ auc }: ModelScores) => (Number.isNaN(auc) ? -1 : auc);
  return scores.sort((a, b) => standing(b) - standing(a));
}
