import { sum } from "../numerics/summaries";
import type { Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import type { Folds } from "./folds";
import { sweep, type SweepOptions } from "./sweep";
import type { Tally } from "./tally";

/** A map, to be judged on one fold. */
export interface FoldMap {
  readonly fold: number;
  readonly surface: Surface;
}

const AUC_TOLERANCE = 0.0015;
/** Of ∫λ, in its own Poisson standard deviations. */
const COUNT_TOLERANCE = 0.05;

function change(coarse: Tally, fine: Tally): number {
  // A wild extrapolation can expect millions of points, and nobody needs that number to many digits.
  const allowed = Math.max(COUNT_TOLERANCE * Math.sqrt(Math.max(1, fine.integral)), 0.005 * fine.integral);
  const inCount = Math.abs(coarse.integral - fine.integral) / allowed;
  return Math.max(Math.abs(coarse.auc - fine.auc) / AUC_TOLERANCE || 0, inCount || 0);
}

export async function judgeOnFolds(
  maps: readonly FoldMap[],
  { foldOf, points }: Folds,
  options: Pick<SweepOptions, "costly" | "sample"> & { readonly ranksOnly?: boolean },
  context: StepContext,
): Promise<Tally[]> {
  const trials = maps.map((map) => ({ ...map, points: points[map.fold] }));
  const inAuc = (coarse: Tally, fine: Tally) => Math.abs(coarse.auc - fine.auc) / AUC_TOLERANCE;
  const accuracy = { change: options.ranksOnly ? inAuc : change, aim: `${AUC_TOLERANCE} in a fold's AUC` };
  return sweep(trials, { ...options, ...accuracy, region: await context.studyArea(), foldOf }, context);
}

export interface FoldScore {
  readonly auc: number;
  readonly count: number;
}

/** The mean of the folds' AUCs, weighted by their points, with its standard error from how much the folds differ. */
export function meanAuc(folds: readonly FoldScore[]): { auc: number; se: number } {
  const scored = folds.filter(({ count }) => count > 0);
  const total = sum(scored.map(({ count }) => count));
  const auc = sum(scored.map((fold) => fold.auc * fold.count)) / total;
  // A fold's own share of the mean hides that share of its deviation, as leverage does in a regression.
  const squares = scored.map((fold) => ((fold.count / total) * (fold.auc - auc)) ** 2 / (1 - fold.count / total));
  return { auc, se: scored.length > 1 ? Math.sqrt(sum(squares)) : NaN };
}
