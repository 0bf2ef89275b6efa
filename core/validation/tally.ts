import { Bins } from "../numerics/bins";
import { distinctSorted } from "../numerics/sorted";

/**
 * How a map's ground falls among its values at some points, which is all that a ROC curve needs. The ground is never
 * sorted or kept, so it can arrive in any number of parts. High values are favourable.
 */
export class Tally {
  /** The points' distinct values, rising, and how many points have each. */
  readonly levels: Float64Array;
  readonly counts: Float64Array;
  /** The area whose value is a level, and that between the level and the one below. The last is above every level. */
  readonly on: Float64Array;
  readonly below: Float64Array;
  /** The points at which the map has a value, and those at which it has none. */
  readonly count: number;
  readonly lostCount: number;
  area = 0;
  lostArea = 0;
  /** ∫ value */
  integral = 0;
  least = Infinity;
  private readonly bins: Bins;

  constructor(atPoints: Float64Array) {
    const known = atPoints.filter((value) => !Number.isNaN(value));
    this.count = known.length;
    this.lostCount = atPoints.length - known.length;
    this.levels = distinctSorted(known);
    this.bins = new Bins(this.levels);
    this.counts = new Float64Array(this.levels.length);
    for (const value of known) this.counts[this.bins.indexOf(value)]++;
    this.on = new Float64Array(this.levels.length + 1);
    this.below = new Float64Array(this.levels.length + 1);
  }

  add(values: Float64Array, areas: Float64Array): void {
    const { bins, levels, on, below } = this;
    let { area, integral, least } = this;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (Number.isNaN(value)) {
        this.lostArea += areas[i];
        continue;
      }
      const bin = bins.indexOf(value);
      if (bin < levels.length && levels[bin] === value) on[bin] += areas[i];
      else below[bin] += areas[i];
      area += areas[i];
      integral += value * areas[i];
      if (value < least) least = value;
    }
    Object.assign(this, { area, integral, least });
  }

  /** For each level: the share of the ground below it, plus half of that on it. */
  ranks(): Float64Array {
    let under = 0;
    return this.levels.map((_, k) => {
      under += this.below[k] + this.on[k];
      return (under - this.on[k] / 2) / this.area;
    });
  }

  /** The chance that a point has a higher value than a random place, counting a tie as a half. NaN with no points. */
  get auc(): number {
    return this.ranks().reduce((total, rank, k) => total + rank * this.counts[k], 0) / this.count;
  }

  /** Σ ln λ(point) − ∫λ, if the map is an intensity λ. */
  get logScore(): number {
    return this.levels.reduce((total, level, k) => total + this.counts[k] * Math.log(level), -this.integral);
  }
}
