// The peak of a quadratic less an elastic-net penalty, by an active-set method (Osborne, Presnell and Turlach, 2000).
// Unlike coordinate descent it is exact, however alike the columns are.
import type { Expansion } from "../fitting/newton";
import { addScaled, inner, solveLower, solveUpper, unitVector, zeros } from "../fitting/vectors";

/** The penalty Σ absolute × |θⱼ| + square × θⱼ²/2 over all columns but the first `free`. */
export interface NetPenalty {
  readonly absolute: number;
  readonly square: number;
  readonly free: number;
}

/** A column enters when its slope passes the penalty by more than rounding could make it. */
const SLACK = 1e-9;
/** The least share of its own information that a column is taken to add to the others. */
const LEAST_PIVOT = 1e-11;

export function penaltyAt(theta: Float64Array, { absolute, square, free }: NetPenalty): number {
  let total = 0;
  for (let j = free; j < theta.length; j++) total += absolute * Math.abs(theta[j]) + (square * theta[j] ** 2) / 2;
  return total;
}

/** A log-likelihood's quadratic approximation about `centre`. */
export class Quadratic {
  private readonly information: Float64Array[];
  /** The columns that are not held at 0, and the Cholesky factor of H + P on the first of them. */
  private active: number[] = [];
  private factor: Float64Array[] = [];

  constructor(
    readonly centre: Float64Array,
    readonly expansion: Expansion,
  ) {
    const lower = expansion.information;
    this.information = zeros(centre.length, centre.length);
    for (let j = 0; j < centre.length; j++) {
      for (let k = 0; k <= j; k++) this.information[j][k] = this.information[k][j] = lower[j][k];
    }
  }

  private slopesAt(theta: Float64Array): Float64Array {
    const slopes = this.expansion.gradient.slice();
    for (let j = 0; j < theta.length; j++) {
      if (theta[j] !== this.centre[j]) addScaled(slopes, this.centre[j] - theta[j], this.information[j]);
    }
    return slopes;
  }

  /** The approximation at θ, and the squared distance to there in standard errors. */
  at(theta: Float64Array): { value: number; distance: number } {
    const step = theta.slice();
    addScaled(step, -1, this.centre);
    const rise = inner(this.expansion.gradient, step);
    const distance = rise - inner(this.slopesAt(theta), step);
    return { value: this.expansion.value + rise - distance / 2, distance };
  }

  private completeFactor({ square, free }: NetPenalty): void {
    const { active, factor } = this;
    for (let k = factor.length; k < active.length; k++) {
      const row = this.information[active[k]];
      const column = new Float64Array(k + 1);
      for (let i = 0; i < k; i++) column[i] = row[active[i]];
      const above = solveLower(factor, column.subarray(0, k));
      const own = row[active[k]] + (active[k] < free ? 0 : square);
      column.set(above);
      column[k] = Math.sqrt(Math.max(own - inner(above, above), LEAST_PIVOT * own));
      factor.push(column);
    }
  }

  /** Moves towards the peak for these signs, but stops where a coefficient reaches 0. Whether it got there. */
  private advance(theta: Float64Array, signs: Float64Array, penalty: NetPenalty): boolean {
    const { active, factor } = this;
    const { absolute, square, free } = penalty;
    this.completeFactor(penalty);
    const slopes = this.slopesAt(theta);
    const pull = new Float64Array(active.length);
    active.forEach((j, k) => (pull[k] = j < free ? slopes[j] : slopes[j] - absolute * signs[j] - square * theta[j]));
    const step = solveUpper(factor, solveLower(factor, pull));
    let [share, leaving] = [1, -1];
    for (let k = 0; k < active.length; k++) {
      const j = active[k];
      if (j < free || absolute === 0 || signs[j] * (theta[j] + share * step[k]) >= 0) continue;
      [share, leaving] = [-theta[j] / step[k], k];
    }
    active.forEach((j, k) => (theta[j] += share * step[k]));
    if (leaving < 0) return true;
    theta[active.splice(leaving, 1)[0]] = 0;
    factor.length = leaving;
    return false;
  }

  /** The peak under a penalty, searched for from `start`. NaN if the information is unusable. */
  peak(start: Float64Array, penalty: NetPenalty): Float64Array {
    const theta = start.slice();
    const signs = theta.map(Math.sign);
    this.active = [...theta.keys()].filter((j) => j < penalty.free || theta[j] !== 0);
    this.factor = [];
    for (let turn = 0; turn < 20 * (theta.length + 5); turn++) {
      if (!this.advance(theta, signs, penalty)) continue;
      const slopes = this.slopesAt(theta);
      let [entering, most] = [-1, 0];
      for (let j = penalty.free; j < theta.length; j++) {
        if (theta[j] !== 0 || this.active.includes(j)) continue;
        const excess = Math.abs(slopes[j]) - penalty.absolute - SLACK * (1 + this.information[j][j]);
        if (excess > most) [entering, most] = [j, excess];
      }
      if (entering < 0) return theta;
      signs[entering] = Math.sign(slopes[entering]);
      this.active.push(entering);
    }
    return theta.fill(NaN);
  }

  /** Vectors whose outer products add up to (H + P)⁻¹ on the columns that the last peak kept. */
  inverseRoot(): Float64Array[] {
    return this.active.map((_, k) => {
      const root = new Float64Array(this.centre.length);
      solveUpper(this.factor, unitVector(k + 1, k)).forEach((value, i) => (root[this.active[i]] = value));
      return root;
    });
  }

  /** The trace of (H + P)⁻¹H on those columns. */
  degreesOfFreedom({ square, free }: NetPenalty): number {
    const shrunk = square === 0 ? [] : this.inverseRoot().map((root) => root.subarray(free));
    return shrunk.reduce((left, root) => left - square * inner(root, root), this.active.length);
  }
}
