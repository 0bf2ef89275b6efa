// The mode of the hyperparameters, by quasi-Newton steps, and the curvature there.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { dot } from "../numerics/summaries";
import { SHARP, type Approximation, type Laplace } from "./laplace";

type Vector = readonly number[];

export interface Peak {
  readonly centre: Approximation;
  /** The principal axes of the posterior of θ, each one sd long. */
  readonly axes: readonly Vector[];
  readonly converged: boolean;
}

/** The squared distance from the mode, in sds, at which a search stops, and the most that its check accepts. */
const CLOSE = 2e-4;
const ACCEPTED = 4e-3;
const MAX_STEPS = 120;
const MAX_ROUNDS = 4;
/** No θ moves further in one step, so an sd changes by a factor of e at most. */
const MAX_MOVE = 1;
const ESCAPE = 0.5;
/** A direction in which the posterior is flatter than this gets an sd of about 3. */
const LEAST_CURVATURE = 0.1;

export const moved = (from: Vector, length: number, direction: Vector): number[] =>
  from.map((value, j) => value + length * direction[j]);

/** The covariance whose principal axes these are. */
function covarianceOf(axes: readonly Vector[]): number[][] {
  return axes.map((_, j) => axes.map((_, k) => axes.reduce((total, axis) => total + axis[j] * axis[k], 0)));
}

/** The BFGS update of an inverse curvature, for a step and the fall in the gradient along it. */
function updated(inverse: number[][], step: Vector, fall: Vector): number[][] {
  const bend = dot(step, fall);
  if (!(bend > 0)) return inverse.map((row) => row.map((value) => 2 * value));
  const image = inverse.map((row) => dot(row, fall));
  const gain = (1 + dot(fall, image) / bend) / bend;
  return inverse.map((row, j) =>
    row.map((value, k) => value + gain * step[j] * step[k] - (step[j] * image[k] + image[j] * step[k]) / bend),
  );
}

function climb(laplace: Laplace, from: Approximation, guess: number[][]) {
  let [best, inverse, shrink] = [from, guess, 1];
  for (let k = 0; k < MAX_STEPS && shrink > 1e-4; k++) {
    const { theta, gradient, latent } = best;
    const direction = inverse.map((row) => dot(row, gradient));
    if (dot(direction, gradient) < CLOSE) break;
    const length = shrink * Math.min(1, MAX_MOVE / Math.max(...direction.map(Math.abs)));
    const step = direction.map((value) => length * value);
    const next = laplace.at({ theta: moved(theta, 1, step), start: latent.modes, tolerance: SHARP });
    // A step that overshoots still shows the curvature, which shortens the next one.
    if (Number.isFinite(next.logPosterior)) inverse = updated(inverse, step, moved(gradient, -1, next.gradient));
    if (next.logPosterior > best.logPosterior - 1e-5) [best, shrink] = [next, 1];
    else shrink /= shrink === 1 && next.logPosterior > best.logPosterior - 5 ? 1.001 : 3;
  }
  return { best, inverse };
}

/** From the flattest to the steepest, by differences of the gradient. `inverse` is a guess at the covariance, which sizes the steps. */
async function principalAxes(laplace: Laplace, { theta, gradient, latent }: Approximation, inverse: number[][]) {
  const steps = inverse.map((row, j) => Math.min(0.05, 0.1 * Math.sqrt(row[j])));
  const beside = await laplace.atEach(
    steps.map((step, j) => ({ theta: theta.with(j, theta[j] + step), start: latent.modes, tolerance: SHARP })),
  );
  if (beside.some(({ logPosterior }) => Number.isNaN(logPosterior))) return { axes: [], peaked: false };
  const slope = (j: number, k: number) => (gradient[k] - beside[j].gradient[k]) / steps[j];
  const curvature = new Matrix(steps.map((_, j) => steps.map((_, k) => (slope(j, k) + slope(k, j)) / 2)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(curvature, { assumeSymmetric: true });
  const axes = realEigenvalues.map((value, a) =>
    eigenvectorMatrix.getColumn(a).map((part) => part / Math.sqrt(Math.max(value, LEAST_CURVATURE))),
  );
  return { axes, peaked: realEigenvalues.every((value) => value > 0) };
}

export async function findMode(laplace: Laplace, from: Approximation): Promise<Peak> {
  const { hyperparameters } = laplace.model;
  if (hyperparameters.length === 0) return { centre: from, axes: [], converged: true };
  let centre = from;
  let axes: readonly Vector[] = hyperparameters.map(({ information }, j) => {
    const sd = 1 / Math.sqrt(Math.max(information, Math.abs(from.gradient[j]) / MAX_MOVE));
    return hyperparameters.map((_, k) => (k === j ? sd : 0));
  });
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const { best, inverse } = climb(laplace, centre, covarianceOf(axes));
    const found = await principalAxes(laplace, best, inverse);
    centre = best;
    if (found.axes.length === 0) break;
    axes = found.axes;
    const distance = axes.reduce((total, axis) => total + dot(axis, best.gradient) ** 2, 0);
    if (found.peaked && distance < ACCEPTED) return { centre, axes, converged: true };
    if (found.peaked || round === MAX_ROUNDS - 1) continue;
    // At a saddle, as between two effects that are alike, the gradient shows no way out. The flattest axis does.
    const theta = moved(best.theta, ESCAPE / Math.hypot(...axes[0]), axes[0]);
    const aside = laplace.at({ theta, start: best.latent.modes, tolerance: SHARP });
    if (Number.isFinite(aside.logPosterior)) centre = aside;
  }
  return { centre, axes, converged: false };
}
