// Lasso, ridge and elastic net: the whole path, and the choice of one penalty on it.
import { UserError } from "../errors";
import { blocksOf, totalWeight, type Block } from "../fitting/blocks";
import { evaluateDesign } from "../formula/design-values";
import type { Fit } from "../poisson/estimate";
import { likelihoodOf } from "../poisson/likelihood";
import type { Problem } from "../poisson/method";
import { COEFFICIENT_TOLERANCE, LIKELIHOOD_TOLERANCE } from "../poisson/settle";
import type { PenaltySettings } from "../poisson/settings";
import { keepSites, type Quadrature } from "../quadrature/quadrature";
import { siteCount } from "../surfaces/sites";
import { valuesAt } from "../surfaces/surface";
import type { FoldLayout } from "../validation/folds";
import { flagsOf } from "../validation/sweep";
import { PathSolver, TRUST, type PathStep, type Regression } from "./path";

export interface PenalisedFit extends Fit {
  readonly path: readonly PathStep[];
  /** The criterion at each step of the path. It is infinite where the fit failed. */
  readonly scores: readonly number[];
  readonly chosen: number;
  /** Each column's standard deviation by area. */
  readonly spreads: Float64Array;
  /** What stands in for each standard error when the quadrature's error is judged. */
  readonly scales: Float64Array;
}

type FullPenalty = PenaltySettings & Required<Pick<PenaltySettings, "alpha" | "criterion">>;

export const withDefaults = ({ alpha = 1, criterion = "bic", ...others }: PenaltySettings = {}): FullPenalty => {
  return { ...others, alpha, criterion };
};

/** The rows of each fold that has any ground. */
async function foldRows({ fitter, formula }: Problem, { foldOf }: FoldLayout): Promise<Regression[]> {
  const { quadrature, study } = fitter;
  const rows: Regression[] = [];
  for (const fold of new Set(await valuesAt(foldOf, quadrature.sites))) {
    const [ground, points]: Block[][] = [[], []];
    for (const [type, design] of fitter.designs(formula).entries()) {
      const blocksIn = async (all: Quadrature) => {
        const { sites, weights } = keepSites(all, flagsOf(await valuesAt(foldOf, all.sites), fold));
        return blocksOf(await evaluateDesign(design, sites), weights);
      };
      const { sites } = study.patterns[type];
      ground.push(...(await blocksIn(quadrature)));
      points.push(...(await blocksIn({ ...quadrature, sites, weights: new Float64Array(siteCount(sites)).fill(1) })));
    }
    rows.push({ ground, points });
  }
  return rows;
}

/** −2 × the log-likelihood of each fold under the path fitted without it, added over the folds. */
async function heldOutScores(problem: Problem, layout: FoldLayout, lambdas: readonly number[], alpha: number) {
  const count = problem.design.columns.length;
  const folds = await foldRows(problem, layout);
  const scores = lambdas.map(() => 0);
  for (const held of folds) {
    const others = folds.filter((fold) => fold !== held);
    const rest = { ground: others.flatMap(({ ground }) => ground), points: others.flatMap(({ points }) => points) };
    if (totalWeight(rest.points) === 0) {
      const message =
        `With ${layout.description}, every point lies in one fold, so the penalty cannot be cross-validated. ` +
        'Give the penalty a smaller "blockSize", or choose it by "bic".';
      throw new UserError("bad-folds", message, { parameter: "penalty" });
    }
    const solver = new PathSolver(rest, count, problem.formula.intercept, alpha);
    const judge = likelihoodOf("log", held.ground, held.points, count);
    lambdas.forEach((lambda, i) => {
      const { theta, converged } = solver.fitAt(lambda);
      scores[i] -= 2 * (converged ? judge(theta).value : NaN);
    });
  }
  return scores;
}

/** A later step must beat an earlier by more than the error that the path is fitted to. */
const LEAST_GAIN = 1e-6;

export async function fitPenalised(problem: Problem): Promise<PenalisedFit> {
  const { settings, folds } = problem.fitter.study;
  const { alpha, criterion, lambda } = withDefaults(settings.penalty);
  const count = problem.design.columns.length;
  const solver = new PathSolver(problem, count, problem.formula.intercept, alpha);
  const lambdas = lambda === undefined ? solver.usualLambdas() : [lambda].flat();
  const path = lambdas.map((each) => solver.fitAt(each));
  const pointCount = totalWeight(problem.points);
  const price = criterion === "aic" ? 2 : Math.log(pointCount);
  const found = folds
    ? await heldOutScores(problem, folds, lambdas, alpha)
    : path.map(({ logLik, df }) => price * df - 2 * logLik);
  const scores = found.map((score, i) => (path[i].converged && Number.isFinite(score) ? score : Infinity));
  const chosen = scores.reduce((best, score, i) => (score < scores[best] - LEAST_GAIN ? i : best), 0);
  const { theta, logLik, df, converged } = (path[chosen] = solver.fitAt(lambdas[chosen], TRUST.chosen));
  const [{ spreads }, roots] = [solver, solver.inverseRoot()];
  const responseOf = (j: number) => Math.hypot(...roots.map((root) => root[j]));
  return {
    theta,
    logLik,
    df,
    converged,
    // No variance is known, and NaN says so to all that reads it.
    varianceRoot: [theta.map(() => NaN)],
    aliased: [],
    diverging: [],
    recession: null,
    columns: { aliases: new Map(), rounding: new Float64Array(count), sizes: [...spreads] },
    emptyShare: 0,
    path,
    scores,
    chosen,
    spreads,
    scales: spreads.map((spread, j) => responseOf(j) || 1 / (spread * Math.sqrt(pointCount))),
  };
}

/** The likelihood must have settled all along the path, and the coefficients where it is chosen. */
export function pathChange(coarse: PenalisedFit, { path, chosen, scales }: PenalisedFit): number {
  const likelihoods = path.map(({ logLik, converged }, i) => {
    return converged ? Math.abs(logLik - coarse.path[i].logLik) / LIKELIHOOD_TOLERANCE : 0;
  });
  const before = coarse.path[chosen].theta;
  const moves = path[chosen].theta.map((value, j) => Math.abs(value - before[j]) / (COEFFICIENT_TOLERANCE * scales[j]));
  return Math.max(...likelihoods, ...moves);
}
