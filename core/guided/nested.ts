// Nested cross-validation of the whole procedure. For each fold, the screening, the contest of models and the final fit
// are all done again without it, and only then is the winner shown the fold.
//
// The contest without fold i judges on each other fold j a fit without both. Using the fit without j alone would be
// cheaper, but that has seen fold i, and would flatter the score.
import { UserError } from "../errors";
import { siteCount } from "../surfaces/sites";
import type { Surface } from "../surfaces/surface";
import type { Folds } from "../validation/folds";
import { HoldOut } from "../validation/hold-out";
import { lineageOf, type Lineage } from "../validation/lineage";
import { judgeOnFolds, meanAuc, type FoldMap, type FoldScore } from "../validation/scores";
import type { StepContext } from "../workspace/step-context";
import type { ProgressListener } from "../workspace/types";
import {
  CANDIDATES,
  briefOf,
  screenedBy,
  screeningStep,
  usesNothing,
  type Brief,
  type BriefBasis,
  type Candidate,
} from "./candidates";
import type { Evidence } from "./prepare-evidence";

export interface FoldTrial extends FoldScore {
  readonly fold: number;
  /** What won without this fold, and the names of the evidence that passed the screening. */
  readonly candidate: Candidate;
  readonly kept: readonly string[];
}

/** No name of a user's has a backtick, so this hides nothing. */
const SCRATCH = "`trial";

const unlessRefused = <Value>(work: Promise<Value>): Promise<Value | null> =>
  work.catch((error: unknown) => (error instanceof UserError ? null : Promise.reject(error)));

class Trials {
  private readonly holdOuts = new Map<string, Promise<HoldOut>>();
  private readonly drafts = new Map<string, Promise<Surface | null>>();
  /** The folds that have points. */
  readonly judged: readonly number[];

  constructor(
    private readonly evidence: readonly Evidence[],
    private readonly folds: Folds,
    private readonly lineage: Lineage,
    private readonly context: StepContext,
  ) {
    this.judged = [...folds.points.keys()].filter((fold) => siteCount(folds.points[fold]) > 0);
  }

  /** With the evidence ready for use. */
  without(...folds: number[]): Promise<HoldOut> {
    const key = folds.toSorted().join();
    const make = async () => {
      const holdOut = await HoldOut.of(this.context, this.lineage, this.folds.foldOf, folds, true);
      await holdOut.relearn(this.evidence.map(({ name }) => name));
      return holdOut;
    };
    const holdOut = this.holdOuts.get(key) ?? make();
    this.holdOuts.set(key, holdOut);
    return holdOut;
  }

  async fit(candidate: Candidate, brief: Brief, folds: number[]): Promise<Surface | null> {
    const step = candidate.step(brief);
    if (!step) return null;
    const holdOut = await this.without(...folds);
    const result = await holdOut.add({ name: SCRATCH, ...step });
    return !brief.draft && usesNothing(candidate, result) ? null : holdOut.intensityOf(SCRATCH);
  }

  /** A fit without i and j serves the contests of both, if their screenings agree. */
  private draft(candidate: Candidate, brief: Brief, folds: number[]): Promise<Surface | null> {
    const key = JSON.stringify([folds.toSorted(), candidate.step(brief)]);
    const surface = this.drafts.get(key) ?? unlessRefused(this.fit(candidate, brief, folds));
    this.drafts.set(key, surface);
    return surface;
  }

  /** The candidates from best to worst, with no look at the fold. Those that could not be judged come last. */
  async contestWithout(outer: number, brief: Brief): Promise<Candidate[]> {
    const inner = this.judged.filter((fold) => fold !== outer);
    const scores = new Map<Candidate, number>();
    for (const candidate of CANDIDATES) {
      const maps: FoldMap[] = [];
      for (const fold of inner) {
        const surface = await this.draft(candidate, brief, [outer, fold]);
        if (surface) maps.push({ fold, surface });
      }
      const tallies =
        maps.length === inner.length ? await judgeOnFolds(maps, this.folds, { sample: 0 }, this.context) : [];
      scores.set(candidate, meanAuc(tallies).auc || 0);
    }
    return CANDIDATES.toSorted((a, b) => Number(scores.get(b)) - Number(scores.get(a)));
  }

  async run(fold: number, basis: BriefBasis): Promise<FoldTrial> {
    const { evidence, folds, context } = this;
    const holdOut = await this.without(fold);
    const screening = await holdOut.add({ name: SCRATCH, ...screeningStep(basis.points, evidence) });
    const brief = briefOf(basis, screenedBy(screening, evidence), false);
    for (const candidate of await this.contestWithout(fold, { ...brief, draft: true })) {
      const surface = await unlessRefused(this.fit(candidate, brief, [fold]));
      if (!surface) continue;
      const [{ auc, count }] = await judgeOnFolds([{ fold, surface }], folds, { sample: 1 }, context);
      return { fold, auc, count, candidate, kept: brief.kept.map(({ name }) => name) };
    }
    const message = `No model could be fitted without fold ${fold}, so there is no fair score. Give a smaller block size.`;
    throw new UserError("no-model", message, { parameter: "blockSize" });
  }
}

/** One trial for each fold that has points. */
export async function nestedTrials(
  evidence: readonly Evidence[],
  basis: BriefBasis,
  folds: Folds,
  context: StepContext,
  progress: ProgressListener,
): Promise<FoldTrial[]> {
  const trials = new Trials(evidence, folds, await lineageOf(context, [basis.points]), context);
  const results = [];
  for (const [turn, fold] of trials.judged.entries()) {
    progress(turn / trials.judged.length, `Choosing again without fold ${fold}`);
    results.push(await trials.run(fold, basis));
  }
  return results;
}
