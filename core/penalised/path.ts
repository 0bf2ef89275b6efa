// The fits that minimise −logLik/n + λ Σ [α |sⱼθⱼ| + (1 − α)(sⱼθⱼ)²/2], from one λ to the next.
import { NO_OFFSET, changeColumns, totalWeight, weightedTotals, type Block } from "../fitting/blocks";
import type { Expansion } from "../fitting/newton";
import { addScaled, inner } from "../fitting/vectors";
import { logExposure } from "../poisson/estimate";
import { likelihoodOf, poissonLikelihood } from "../poisson/likelihood";
import { Quadratic, penaltyAt, type NetPenalty } from "./elastic-net";

export interface Regression {
  readonly ground: readonly Block[];
  readonly points: readonly Block[];
}

/** The fit at one λ. */
export interface PathStep {
  readonly lambda: number;
  /** On the columns' own scales. */
  readonly theta: Float64Array;
  readonly logLik: number;
  readonly df: number;
  readonly converged: boolean;
}

/** Squared steps, in standard errors, that are taken on trust. The error that is left is about their square. */
export const TRUST = { path: 2e-3, chosen: 1e-10 };
const PATIENCE = 100;
const MAX_HALVINGS = 40;
/** A column whose spread is less than this share of its mean is constant but for rounding. */
const CONSTANT = 1e-11;
/** Ridge drops no column at any λ, so its path starts where this share of lasso would. */
const LEAST_ALPHA = 1e-3;
const PATH_LENGTH = 100;
const PATH_RANGE = 1e4;

/** The same rows with `means` taken from the columns. Feature 0 of a block is 1/√rows. */
function centred(blocks: readonly Block[], means: Float64Array): Block[] {
  return blocks.map((block) => {
    const [first, ...others] = block.loadings;
    const constant = first.slice();
    addScaled(constant, -Math.sqrt(block.weights.length), means);
    return { ...block, loadings: [constant, ...others] };
  });
}

/** Each column's mean and standard deviation by area. */
function spreadsOf(ground: readonly Block[], count: number): { means: Float64Array; spreads: Float64Array } {
  const area = totalWeight(ground);
  const means = weightedTotals(ground, count).map((total) => total / area);
  const plain = centred(ground, means).map((block) => ({ ...block, offset: NO_OFFSET }));
  const { information } = poissonLikelihood(plain, new Float64Array(count), new Float64Array(count));
  const spreads = means.map((mean, j) => {
    const spread = Math.sqrt(information[j][j] / area);
    return spread > CONSTANT * Math.abs(mean) ? spread : 0;
  });
  return { means, spreads };
}

export class PathSolver {
  /** sⱼ. It is 0 for a constant column, which is left out unless it is the intercept. */
  readonly spreads: Float64Array;
  /** The least λ at which the lasso keeps no column. */
  private readonly steepest: number;
  private readonly means: Float64Array;
  private readonly factors: Float64Array;
  private readonly free: number;
  private readonly pointCount: number;
  private readonly likelihood: (theta: Float64Array) => Expansion;
  private quadratic: Quadratic;
  /** The latest answer, for columns of mean 0 and standard deviation 1. */
  private latest: Float64Array;

  /** If there is an intercept, it is the first of the `count` columns. */
  constructor(
    { ground, points }: Regression,
    count: number,
    intercept: boolean,
    private readonly alpha: number,
  ) {
    const { means, spreads } = spreadsOf(ground, count);
    const free = Number(intercept);
    const factors = spreads.map((spread, j) => (j < free ? 1 : spread && 1 / spread));
    [this.spreads, this.free, this.factors] = [spreads, free, factors];
    this.means = means.map((mean, j) => (intercept && j > 0 ? mean : 0));
    const standardised = (blocks: readonly Block[]) =>
      changeColumns(centred(blocks, this.means), (row) => scaledBy(row, factors));
    this.likelihood = likelihoodOf("log", standardised(ground), standardised(points), count);
    this.pointCount = totalWeight(points);
    this.latest = new Float64Array(count);
    if (intercept) this.latest[0] = Math.log(this.pointCount) - logExposure(ground);
    this.quadratic = new Quadratic(this.latest, this.likelihood(this.latest));
    this.steepest = Math.max(0, ...this.quadratic.expansion.gradient.subarray(free).map(Math.abs)) / this.pointCount;
  }

  /** Even steps in the logarithm, down from where the first column enters. */
  usualLambdas(): number[] {
    const first = this.steepest / Math.max(this.alpha, LEAST_ALPHA);
    return Array.from({ length: PATH_LENGTH }, (_, i) => first * PATH_RANGE ** (-i / (PATH_LENGTH - 1)));
  }

  /** Expands the likelihood again at the target, or as far towards it as the objective rises. */
  private moveTowards(target: Float64Array, penalty: NetPenalty): boolean {
    const { centre, expansion } = this.quadratic;
    const before = expansion.value - penaltyAt(centre, penalty);
    for (let halvings = 0, at = target; halvings < MAX_HALVINGS; halvings++) {
      const there = this.likelihood(at);
      if (there.value - penaltyAt(at, penalty) >= before - 1e-12 * Math.abs(before)) {
        this.quadratic = new Quadratic(at, there);
        this.latest = at;
        return true;
      }
      at = at.map((value, j) => (value + centre[j]) / 2);
    }
    return false;
  }

  /** By Newton's method from the fit before. Where the path has all but stopped, that takes no pass over the ground. */
  fitAt(lambda: number, trust = TRUST.path): PathStep {
    const { alpha, free } = this;
    const strength = this.pointCount * lambda;
    const penalty = { absolute: strength * alpha, square: strength * (1 - alpha), free };
    let converged = false;
    for (let turn = 0; turn < PATIENCE && !converged; turn++) {
      const target = this.quadratic.peak(this.latest, penalty);
      converged = this.quadratic.at(target).distance < trust;
      if (converged) this.latest = target;
      else if (!this.moveTowards(target, penalty)) break;
    }
    const theta = this.unscaled(this.latest);
    const logLik = this.quadratic.at(this.latest).value;
    return { lambda, theta, logLik, df: this.quadratic.degreesOfFreedom(penalty), converged };
  }

  /** Vectors whose outer products add up to (H + P)⁻¹ on the columns that the latest fit kept. */
  inverseRoot(): Float64Array[] {
    return this.quadratic.inverseRoot().map((root) => this.unscaled(root));
  }

  private unscaled(standardised: Float64Array): Float64Array {
    const theta = scaledBy(standardised, this.factors);
    if (this.free) theta[0] -= inner(theta, this.means);
    return theta;
  }
}

function scaledBy(row: Float64Array, factors: Float64Array): Float64Array {
  const scaled = new Float64Array(row.length);
  for (let j = 0; j < row.length; j++) scaled[j] = row[j] * factors[j];
  return scaled;
}
