// Smoothing parameters by restricted maximum likelihood (Wood, 2011), for a quadratic approximation to the likelihood.
// With P = diag(λ of each column's term) and ρ = log λ, the criterion is ℓ(θ̂) − ½ θ̂ᵀPθ̂ + ½ log|P|₊ − ½ log|H + P|.
import { cholesky } from "../fitting/newton";
import { addScaled, inner, mix, solveLower, solveUpper, unitVector, zeros } from "../fitting/vectors";

/** ℓ(θ) ≈ constant + pullᵀθ − ½ θᵀHθ. */
export interface WorkingModel {
  /** H. Only entries 0…k of row k are read. */
  readonly information: readonly Float64Array[];
  readonly pull: Float64Array;
  /** The gradient of log|H + P| in θ, by which the criterion allows for H's changing with the fit. */
  readonly tilt: Float64Array;
  /** For each smoothing parameter, the columns that it penalises. */
  readonly groups: readonly (readonly number[])[];
}

/** The working model's peak under one choice of ρ. */
export class Smoothing {
  readonly theta: Float64Array;
  readonly criterion: number;
  private roots?: Float64Array[];
  private inverse?: Float64Array[];

  private constructor(
    readonly model: WorkingModel,
    readonly rho: Float64Array,
    /** The diagonal of P. */
    readonly penalties: Float64Array,
    private readonly factor: readonly Float64Array[],
  ) {
    this.theta = solveUpper(factor, solveLower(factor, model.pull));
    const ofPenalty = model.groups.reduce((total, { length }, j) => total + length * rho[j], 0);
    const ofFactor = factor.reduce((total, column, k) => total + Math.log(column[k]), 0);
    this.criterion = (inner(model.pull, this.theta) - inner(model.tilt, this.theta) + ofPenalty) / 2 - ofFactor;
  }

  /** Null unless H + P is positive definite. */
  static at(model: WorkingModel, rho: Float64Array): Smoothing | null {
    const penalties = new Float64Array(model.pull.length);
    model.groups.forEach((group, j) => group.forEach((k) => (penalties[k] = Math.exp(rho[j]))));
    const penalised = model.information.map((row, k) => {
      const copy = row.slice(0, k + 1);
      copy[k] += penalties[k];
      return copy;
    });
    const factor = cholesky(penalised, 0);
    return factor && new Smoothing(model, rho, penalties, factor);
  }

  /** Vectors whose outer products add up to V = (H + P)⁻¹. The k-th has k + 1 entries. */
  get varianceRoot(): Float64Array[] {
    return (this.roots ??= this.factor.map((_, k) => solveUpper(this.factor, unitVector(k + 1, k))));
  }

  /** The rows of V. */
  get variance(): Float64Array[] {
    if (this.inverse) return this.inverse;
    const rows = zeros(this.theta.length, this.theta.length);
    for (const root of this.varianceRoot) for (let j = 0; j < root.length; j++) addScaled(rows[j], root[j], root);
    return (this.inverse = rows);
  }

  /** For each group, its columns' share of the trace of VH. */
  get edf(): number[] {
    const { variance, penalties } = this;
    return this.model.groups.map((group) => group.reduce((total, k) => total + 1 - penalties[k] * variance[k][k], 0));
  }

  /** With F = VH, tr(F − F²). The deviance that noise alone yields has the mean tr(2F − F²): the edf and this. */
  get testExcess(): number {
    const { variance, penalties } = this;
    // F = I − VP, so F − F² = VP − (VP)².
    return variance.reduce((total, row, j) => {
      const squared = row.reduce((part, value, k) => part + penalties[k] * value * value, 0);
      return total + penalties[j] * (row[j] - squared);
    }, 0);
  }

  /** The criterion's gradient in ρ, and minus its second derivatives. */
  derivatives(): { gradient: Float64Array; curvature: Float64Array[] } {
    const { theta, variance, penalties, model } = this;
    const { groups } = model;
    const size = theta.length;
    const weighted = (group: readonly number[], values: Float64Array) => {
      const part = new Float64Array(size);
      for (const k of group) part[k] = penalties[k] * values[k];
      return part;
    };
    const tilted = mix(variance, model.tilt, size);
    // Raising ρⱼ moves θ̂ by −V forcesⱼ.
    const forces = groups.map((group) => weighted(group, theta));
    const moves = forces.map((force) => mix(variance, force, size));
    const drags = groups.map((group) => weighted(group, tilted));
    const { edf } = this;
    const gradient = Float64Array.from(forces, (force, j) => (edf[j] + inner(force, tilted) - inner(force, theta)) / 2);
    const curvature = groups.map((own, j) =>
      Float64Array.from(groups, (other, l) => {
        const shared = penalties[own[0]] * penalties[other[0]] * squaredBlock(variance, own, other);
        const drag = inner(drags[j], moves[l]) + inner(drags[l], moves[j]);
        return (j === l ? own.length / 2 - gradient[j] : 0) - inner(forces[j], moves[l]) + (drag - shared) / 2;
      }),
    );
    return { gradient, curvature };
  }
}

function squaredBlock(matrix: readonly Float64Array[], rows: readonly number[], columns: readonly number[]): number {
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = matrix[rows[i]];
    for (let k = 0; k < columns.length; k++) total += row[columns[k]] * row[columns[k]];
  }
  return total;
}

/** A criterion that curves less than this is flat. */
const FLAT = 1e-7;
const LONGEST_STEP = 3;
/** A change in ρ that moves no degrees of freedom to speak of. */
const SETTLED = 2e-3;
const PATIENCE = 50;

/** Newton's step in the parameters that are `moving`. Where the criterion is convex, it goes uphill all the same. */
function uphill({ gradient, curvature }: ReturnType<Smoothing["derivatives"]>, moving: readonly number[]): number[] {
  const scales = moving.map((j) => Math.sqrt(Math.max(FLAT, Math.abs(curvature[j][j]))));
  const scaled = moving.map((j, a) =>
    Float64Array.from(moving, (l, b) => (a === b ? 1 : curvature[j][l] / (scales[a] * scales[b]))),
  );
  const slopes = Float64Array.from(moving, (j, a) => gradient[j] / scales[a]);
  let factor = null;
  for (let ridge = 0; !factor && ridge < 1e9; ridge = 4 * ridge + 0.25) factor = cholesky(scaled, ridge);
  const step = Array.from(factor ? solveUpper(factor, solveLower(factor, slopes)) : slopes, (v, a) => v / scales[a]);
  const excess = Math.max(1, ...step.map((value) => Math.abs(value) / LONGEST_STEP));
  return step.map((value) => value / excess);
}

/** The nearest peak of the criterion within the limits of each ρ. */
export function bestSmoothing(start: Smoothing, lows: readonly number[], highs: readonly number[]): Smoothing {
  let best = start;
  for (let turn = 0; turn < PATIENCE; turn++) {
    const { rho } = best;
    const derivatives = best.derivatives();
    const moving = [...rho.keys()].filter((j) => (derivatives.gradient[j] > 0 ? rho[j] < highs[j] : rho[j] > lows[j]));
    let step = uphill(derivatives, moving);
    for (; ; step = step.map((value) => value / 2)) {
      if (!step.some((value) => Math.abs(value) > SETTLED)) return best;
      const tried = rho.slice();
      moving.forEach((j, a) => (tried[j] = Math.max(lows[j], Math.min(highs[j], rho[j] + step[a]))));
      const next = Smoothing.at(best.model, tried);
      if (!next || !(next.criterion > best.criterion)) continue;
      best = next;
      break;
    }
  }
  return best;
}

/** A start from which a term can go either way: about half of its bends are free. */
export function middlingSmoothing(model: WorkingModel, sizes: readonly number[]): Smoothing | null {
  let smoothing = Smoothing.at(
    model,
    Float64Array.from(sizes, (size) => Math.log(size) - 6),
  );
  for (let turn = 0; turn < 2 && smoothing; turn++) {
    const { edf } = smoothing;
    const excess = (j: number) => Math.log(Math.max(1e-2, (2 * edf[j]) / model.groups[j].length));
    smoothing =
      Smoothing.at(
        model,
        smoothing.rho.map((value, j) => value + 2 * excess(j)),
      ) ?? smoothing;
  }
  return smoothing;
}
