// Penalised likelihood and REML together. Each pass over the ground serves one step in the coefficients and a new
// choice of smoothness, and where neither moves any more both are at their peaks.
import type { Block } from "../fitting/blocks";
import type { Expansion } from "../fitting/newton";
import { addScaled, inner, mix } from "../fitting/vectors";
import { runKernel } from "../kernels/runtime";
import { likelihoodOf } from "../poisson/likelihood";
import type { Regression } from "./path";
import { Smoothing, bestSmoothing, middlingSmoothing, type WorkingModel } from "./reml";

export interface AdditiveProblem extends Regression {
  /** The coefficients to start from. The rows have one more column, the last, whose coefficient is held at 1. */
  readonly start: Float64Array;
  readonly groups: WorkingModel["groups"];
  /** The logarithms of the smoothing parameters of a like problem. */
  readonly rho?: Float64Array;
}

export interface AdditiveSolution {
  readonly smoothing: Smoothing;
  readonly logLik: number;
  readonly converged: boolean;
}

/** The squared step, in standard errors, that is taken on trust; and that from which the tilt is worth its pass. */
const TOLERANCE = 1e-4;
const NEAR = 10;
const PATIENCE = 100;
const MAX_HALVINGS = 40;
/** The limits of λ over the trace of its columns' information. At the upper, a term is straight to 0.001 df. */
const [ROUGHEST, SMOOTHEST] = [1e-13, 1e3];
/** How far ρ may move in one pass. This shrinks when ρ turns back, and in the end regardless, so it cannot circle. */
const REACH = 8;
const FREE_TURNS = 40;

const withHeld = (theta: Float64Array): Float64Array => Float64Array.of(...theta, 1);

/** ∂ log|H + P| / ∂θ = ∫ λ (ZᵀVZ) Z. */
function tiltOf(ground: readonly Block[], theta: Float64Array, variance: readonly Float64Array[]): Float64Array {
  const size = theta.length;
  const [tilt, all] = [new Float64Array(size + 1), withHeld(theta)];
  for (const { features, weights, offset, loadings } of ground) {
    const count = loadings.length;
    const form = new Float64Array(count * count);
    for (let k = 0; k < count; k++) {
      const spread = mix(variance, loadings[k].subarray(0, size), size);
      for (let l = 0; l <= k; l++) form[k * count + l] = inner(spread, loadings[l]);
    }
    const coefficients = Float64Array.from(loadings, (loading) => inner(loading, all));
    const moments = runKernel("leverageMoments", features, weights, offset, coefficients, form).floats();
    addScaled(tilt, 1, mix(loadings, moments, size + 1));
  }
  return tilt.subarray(0, size);
}

/** H × vector, from the lower triangle of H. */
function timesInformation(lower: readonly Float64Array[], vector: Float64Array): Float64Array {
  const product = new Float64Array(vector.length);
  for (let k = 0; k < vector.length; k++) {
    const before = lower[k].subarray(0, k);
    product[k] = inner(before, vector) + lower[k][k] * vector[k];
    addScaled(product, vector[k], before);
  }
  return product;
}

const roughnessOf = (theta: Float64Array, penalties: Float64Array): number =>
  theta.reduce((total, value, k) => total + penalties[k] * value * value, 0);

/** Null if not even the start can be used. */
export function solveAdditive({ ground, points, start, groups, rho }: AdditiveProblem): AdditiveSolution | null {
  const size = start.length;
  const likelihood = likelihoodOf("log", ground, points, size + 1);
  const expand = (at: Float64Array): Expansion => {
    const { value, gradient, information } = likelihood(withHeld(at));
    return { value, gradient: gradient.subarray(0, size), information: information.slice(0, size) };
  };
  let [theta, here] = [start, expand(start)];
  let tilt: Float64Array = new Float64Array(size);
  let distance = rho ? 0 : Infinity;
  let solution: AdditiveSolution | null = null;
  const [reaches, lastMoves] = [groups.map(() => REACH), groups.map(() => 0)];
  for (let turn = 0; turn < PATIENCE; turn++) {
    const { information, gradient } = here;
    const pull = timesInformation(information, theta);
    addScaled(pull, 1, gradient);
    const sizes = groups.map((group) => group.reduce((total, k) => total + information[k][k], 0) || 1);
    const model = { information, pull, tilt, groups };
    const known: Float64Array | undefined = solution?.smoothing.rho ?? rho;
    let from: Smoothing | null = known ? Smoothing.at(model, known) : middlingSmoothing(model, sizes);
    const near = distance < NEAR;
    if (from && near) {
      tilt = tiltOf(ground, theta, from.variance);
      from = Smoothing.at({ ...model, tilt }, from.rho);
    }
    if (!from) break;
    const before = from.rho;
    const smoothing: Smoothing = bestSmoothing(
      from,
      sizes.map((each, j) => Math.max(Math.log(ROUGHEST * each), before[j] - reaches[j])),
      sizes.map((each, j) => Math.min(Math.log(SMOOTHEST * each), before[j] + reaches[j])),
    );
    smoothing.rho.forEach((value, j) => {
      const move = value - before[j];
      if (turn > FREE_TURNS || (move * lastMoves[j] < 0 && Math.abs(move) > Math.abs(lastMoves[j]) / 2)) {
        reaches[j] = Math.min(reaches[j], Math.max(Math.abs(move), REACH / (1 + turn) ** 2)) / 2;
      }
      lastMoves[j] = move;
    });

    const { penalties } = smoothing;
    const step = smoothing.theta.map((value, k) => value - theta[k]);
    const bend = inner(step, timesInformation(information, step));
    distance = bend + roughnessOf(step, penalties);
    const converged = near && distance < TOLERANCE;
    solution = { smoothing, logLik: here.value + inner(gradient, step) - bend / 2, converged };
    if (converged) break;
    const [origin, least] = [theta, here.value - roughnessOf(theta, penalties) / 2];
    for (let halvings = 0; ; halvings++) {
      if (halvings === MAX_HALVINGS) return solution;
      theta = origin.map((value, k) => value + step[k] / 2 ** halvings);
      here = expand(theta);
      if (here.value - roughnessOf(theta, penalties) / 2 >= least - 1e-12 * Math.abs(least)) break;
    }
  }
  return solution;
}
