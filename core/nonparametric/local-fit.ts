// Local likelihood with a log-quadratic density and tricube weights (Loader 1996).
import { countUpTo } from "../numerics/sorted";
import type { PointValues } from "./ground-values";
import type { Range } from "./value-distribution";

export interface LocalFit {
  /** The logarithm of the weight per unit of the value, at z. NaN where too few distinct values are near. */
  readonly logDensity: number;
  /** The variance of `logDensity`, if the values are a Poisson process. */
  readonly variance: number;
}

const NO_FIT: LocalFit = { logDensity: NaN, variance: NaN };
/** Gauss's eight-point rule on [−1, 1] is symmetric: these are its positive nodes and their weights. */
const GAUSS_NODES = [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363];
const GAUSS_WEIGHTS = [0.362683783378362, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763];
/** Panels end this many standard deviations from the mean of the values, so that a narrow fit is still resolved. */
const PANEL_ENDS = [-30, -10, -3, 3, 10, 30];
const MAX_NODES = 8 * (PANEL_ENDS.length + 2);
const MAX_ITERATIONS = 60;

/** For each node: the standardised value s, the rule's weight times K, and K. Fits run one at a time and share it. */
const nodes = new Float64Array(3 * MAX_NODES);
/** ∫ Kᵖ sʲ exp(θ·a) for j from 0 to 4. */
const moments = new Float64Array(5);
const solution = new Float64Array(3);

function tricube(t: number): number {
  const rest = 1 - Math.abs(t * t * t);
  return rest > 0 ? rest * rest * rest : 0;
}

/** Lays nodes over t from `from` to `to`, with a panel ending at the kink of K, and returns how many. */
function layNodes(from: number, to: number, mean: number, sd: number): number {
  let count = 0;
  for (let start = from, next = 0; start < to;) {
    while (next < PANEL_ENDS.length && mean + PANEL_ENDS[next] * sd <= start) next++;
    let end = next < PANEL_ENDS.length ? Math.min(to, mean + PANEL_ENDS[next] * sd) : to;
    if (start < 0 && end > 0) end = 0;
    const half = (end - start) / 2;
    for (let k = 0; k < 8; k++, count++) {
      const t = start + half + (k & 1 ? half : -half) * GAUSS_NODES[k >> 1];
      nodes[3 * count] = (t - mean) / sd;
      nodes[3 * count + 2] = tricube(t);
      nodes[3 * count + 1] = half * GAUSS_WEIGHTS[k >> 1] * nodes[3 * count + 2];
    }
    start = end;
  }
  return count;
}

function integrate(count: number, constant: number, linear: number, quadratic: number, squareKernel: boolean): void {
  let m0 = 0;
  let m1 = 0;
  let m2 = 0;
  let m3 = 0;
  let m4 = 0;
  for (let k = 0; k < 3 * count; k += 3) {
    const s = nodes[k];
    const term = nodes[k + 1] * (squareKernel ? nodes[k + 2] : 1) * Math.exp(constant + s * (linear + s * quadratic));
    m0 += term;
    m1 += term * s;
    m2 += term * s * s;
    m3 += term * s * s * s;
    m4 += term * s * s * s * s;
  }
  moments[0] = m0;
  moments[1] = m1;
  moments[2] = m2;
  moments[3] = m3;
  moments[4] = m4;
}

/** Solves J x = b into `solution`, where J is the 3 × 3 Hankel matrix of `moments`. */
function solve(b0: number, b1: number, b2: number): void {
  const mean = moments[1] / moments[0];
  const square = moments[2] / moments[0];
  const c11 = moments[2] - mean * moments[1];
  const c12 = moments[3] - mean * moments[2];
  const c22 = moments[4] - square * moments[2];
  const determinant = c11 * c22 - c12 * c12;
  solution[1] = (c22 * (b1 - mean * b0) - c12 * (b2 - square * b0)) / determinant;
  solution[2] = (c11 * (b2 - square * b0) - c12 * (b1 - mean * b0)) / determinant;
  solution[0] = b0 / moments[0] - mean * solution[1] - square * solution[2];
}

/**
 * Newton's method for the exp(θ·(1, s, s²)) whose K-weighted mass is 1, mean 0 and variance 1, which is where the
 * local likelihood is greatest. It leaves the `moments` of that θ.
 */
function matchMoments(count: number, sd: number): number[] | null {
  let [linear, quadratic] = [0, sd < 0.1 ? -0.5 : 0];
  integrate(count, 0, linear, quadratic, false);
  let constant = -Math.log(moments[0]);
  integrate(count, constant, linear, quadratic, false);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const likelihood = constant + quadratic - moments[0];
    solve(1 - moments[0], -moments[1], 1 - moments[2]);
    const gain = solution[0] * (1 - moments[0]) - solution[1] * moments[1] + solution[2] * (1 - moments[2]);
    if (!(gain >= 0)) return null;
    let step = 2;
    do {
      step /= 2;
      if (step < 1e-9) return null;
      integrate(
        count,
        constant + step * solution[0],
        linear + step * solution[1],
        quadratic + step * solution[2],
        false,
      );
    } while (!(constant + quadratic + step * (solution[0] + solution[2]) - moments[0] >= likelihood - 1e-12));
    constant += step * solution[0];
    linear += step * solution[1];
    quadratic += step * solution[2];
    if (gain < 1e-7) return [constant, linear, quadratic];
  }
  return null;
}

/** Maximises Σ wᵢ K θ·a − ∫ K exp(θ·a) dv over `interval`, with t = (v − z)/`reach`, K tricube and a = (1, t, t²). */
export function fitLocally({ values, weights }: PointValues, interval: Range, z: number, reach: number): LocalFit {
  const first = countUpTo(values, z - reach);
  const last = countUpTo(values, z + reach);
  if (last - first < 2 || !(reach > 0)) return NO_FIT;
  // Moments are taken about a value in the window, so that a narrow clump far from z keeps its variance.
  const origin = (values[(first + last) >> 1] - z) / reach;
  let [mass, shift, spread, plain, squared] = [0, 0, 0, 0, 0];
  for (let i = first; i < last; i++) {
    const t = (values[i] - z) / reach;
    const kernel = tricube(t);
    const term = weights[i] * kernel;
    mass += term;
    shift += term * (t - origin);
    spread += term * (t - origin) * (t - origin);
    plain += term * kernel;
    squared += term * term;
  }
  const mean = origin + shift / mass;
  const sd = Math.sqrt(spread / mass - (shift / mass) ** 2);
  if (!(sd > 1e-9)) return NO_FIT;
  const count = layNodes(Math.max(-1, (interval[0] - z) / reach), Math.min(1, (interval[1] - z) / reach), mean, sd);
  const theta = matchMoments(count, sd);
  if (!theta) return NO_FIT;

  const s = -mean / sd;
  solve(1, s, s * s);
  integrate(count, theta[0], theta[1], theta[2], true);
  // aᵀ J₁⁻¹ J₂ J₁⁻¹ a. Weights scale it by their local mean square over their local mean.
  let sandwich = 0;
  for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) sandwich += solution[i] * solution[j] * moments[i + j];
  return {
    logDensity: theta[0] + s * (theta[1] + s * theta[2]) + Math.log(mass / reach),
    variance: (sandwich * squared) / plain / mass,
  };
}
