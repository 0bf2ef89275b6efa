// The Laplace approximation to p(θ | y), with its exact gradient, at one θ or at many on several threads.
import { UserError } from "../errors";
import type { Host } from "../host";
import type { KernelCall, KernelResults } from "../kernels/instance";
import { KernelTeam } from "../kernels/team";
import { dot } from "../numerics/summaries";
import { logPrior, valueOf } from "./hyperparameter";
import type { LatentModel } from "./latent-model";

/** The Gaussian approximation of some unknowns or predictors at one θ. */
export interface Marginals {
  readonly modes: Float64Array;
  /** From the mode to the mean: the first-order correction for the likelihood's skew. */
  readonly shifts: Float64Array;
  readonly variances: Float64Array;
}

export interface Approximation {
  readonly theta: readonly number[];
  /** log p(y | θ). NaN if the latent values have no mode there. */
  readonly logMarginal: number;
  /** log p(θ | y) up to a constant, and its gradient. */
  readonly logPosterior: number;
  readonly gradient: readonly number[];
  readonly latent: Marginals;
  readonly predictors: Marginals;
}

export interface Request {
  readonly theta: readonly number[];
  /** Latent values to start from, which meet the constraints. */
  readonly start: Float64Array;
  /** The squared distance from the mode, in sds, that will do. */
  readonly tolerance: number;
  /** Added to the predictors. */
  readonly extraOffsets?: Float64Array;
}

/** A tolerance that leaves the gradient smooth enough to difference, and one that is enough for marginals. */
export const SHARP = 1e-6;
export const ROUGH = 1e-3;

export const NO_OFFSETS = new Float64Array();
/** For the derivatives of weights and priors, which are smooth and cheap. */
const STEP = 1e-5;
/** Below this many multiply-adds in a factorisation, a fit is over before a thread could help. */
const WORTH_A_THREAD = 1e6;
/** Each thread holds a factorisation of its own, of roughly 200 work^(2/3) bytes. Together they stay below this. */
const MAX_BYTES = 1.2e9;

export class Laplace {
  /** The multiply-adds of one factorisation. */
  readonly work: number;
  /** How many approximations have been made. */
  evaluations = 0;
  readonly team: KernelTeam;
  private readonly setUp: KernelCall;

  /** `order` lists the unknowns as they are to be eliminated. `onEvaluation` hears of each approximation. */
  constructor(
    readonly model: LatentModel,
    order: Int32Array,
    host: Pick<Host, "cores" | "startThread">,
    private readonly onEvaluation: () => void = () => undefined,
  ) {
    this.team = new KernelTeam(host);
    this.setUp = { name: "holdLatentModel", args: [order, ...model.arrays()] };
    this.work = this.team.local.call(this.setUp).value;
    if (Number.isNaN(this.work)) {
      throw new UserError("model-too-large", "The model is too large to fit. Use larger cells, or fewer fields.");
    }
  }

  /** Starts the threads that `count` approximations at once could use. */
  startThreads(count: number): void {
    const affordable = Math.floor(MAX_BYTES / (200 * this.work ** (2 / 3)));
    if (this.work >= WORTH_A_THREAD) this.team.grow(Math.min(count, affordable), this.setUp);
  }

  valuesAt(theta: readonly number[]): number[] {
    return this.model.hyperparameters.map(({ prior }, j) => valueOf(prior, theta[j]));
  }

  weightsAt(theta: readonly number[]): Float64Array {
    return this.model.weightsAt(this.valuesAt(theta));
  }

  at(request: Request): Approximation {
    const results = this.team.local.call(this.callFor(request));
    this.count();
    return this.read(request.theta, results);
  }

  async atEach(requests: readonly Request[]): Promise<Approximation[]> {
    const calls = requests.map((request) => this.callFor(request));
    const results = await this.team.map(calls, () => this.count());
    return results.map((each, i) => this.read(requests[i].theta, each));
  }

  close(): void {
    this.team.close();
  }

  private count(): void {
    this.evaluations++;
    this.onEvaluation();
  }

  private callFor({ theta, start, tolerance, extraOffsets = NO_OFFSETS }: Request): KernelCall {
    return { name: "approximateLatent", args: [this.weightsAt(theta), start, extraOffsets, tolerance], slots: 7 };
  }

  private read(theta: readonly number[], { value, floats }: KernelResults): Approximation {
    const { model } = this;
    const marginals = (slot: number) => ({
      modes: floats[slot],
      shifts: floats[slot + 1],
      variances: floats[slot + 2],
    });
    const priorAt = (at: readonly number[]) =>
      model.hyperparameters.reduce((total, { prior }, j) => total + logPrior(prior, at[j]), 0);
    // The kernel's value stands in as a linear function of the weights, which has the same gradient.
    const tangent = (j: number, step: number) => {
      const at = theta.with(j, theta[j] + step);
      return dot(floats[6], this.weightsAt(at)) + model.logNormaliser(this.valuesAt(at)) + priorAt(at);
    };
    const logMarginal = value + model.logNormaliser(this.valuesAt(theta));
    return {
      theta,
      logMarginal,
      logPosterior: logMarginal + priorAt(theta),
      gradient: theta.map((_, j) => (tangent(j, STEP) - tangent(j, -STEP)) / (2 * STEP)),
      latent: marginals(0),
      predictors: marginals(3),
    };
  }
}
