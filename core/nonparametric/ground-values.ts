import { runKernel } from "../kernels/runtime";
import { sortWithOrder } from "../numerics/sorted";
import { sum } from "../numerics/summaries";
import { GaussianSum } from "../smoothing/gaussian-sum";
import { binValues, histogramOf, type ValueBins } from "../smoothing/value-bins";
import { ValueDistribution, type Range } from "./value-distribution";

const FINE_BINS = 60_000;

/** The values of a covariate at the sites of a quadrature. What is derived from them is computed once, when asked for. */
export class GroundValues {
  readonly area: number;
  /** ∫B */
  readonly mass: number;
  /** It holds all the values. */
  readonly range: Range;
  private readonly distributions = new Map<Float64Array, ValueDistribution>();
  private readonly fineBins = new Map<Float64Array, ValueBins>();
  private lastSmoothed?: { readonly bandwidth: number; readonly sum: GaussianSum };

  /** `masses` are the areas times the baseline. `range` is widened if a value lies beyond it. */
  constructor(
    readonly values: Float64Array,
    readonly areas: Float64Array,
    readonly masses: Float64Array,
    range: Range,
    readonly sampled: boolean,
  ) {
    const [least, greatest, area] = runKernel("valueTotals", values, areas).floats();
    this.range = [Math.min(range[0], least), Math.max(range[1], greatest)];
    this.area = area;
    this.mass = masses === areas ? this.area : sum(masses);
  }

  /** The weighted values, or far fewer that are as good at this resolution. That keeps a change of bandwidth quick. */
  private resolved(weights: Float64Array, resolution: number): [values: Float64Array, weights: Float64Array] {
    const width = (this.range[1] - this.range[0]) / FINE_BINS;
    if (weights.length < 2 * FINE_BINS || resolution < 4 * width) return [this.values, weights];
    const bins = this.fineBins.get(weights) ?? binValues(this.values, weights, width, this.range);
    this.fineBins.set(weights, bins);
    return [bins.means, bins.weights];
  }

  /** g(z) = ∫ k_r(z − Z(u)) B(u) du */
  smoothed(bandwidth: number): GaussianSum {
    if (this.lastSmoothed?.bandwidth !== bandwidth) {
      this.lastSmoothed = {
        bandwidth,
        sum: new GaussianSum(...this.resolved(this.masses, bandwidth / 6), bandwidth, this.range),
      };
    }
    return this.lastSmoothed.sum;
  }

  private distributionOf(weights: Float64Array): ValueDistribution {
    const distribution =
      this.distributions.get(weights) ?? new ValueDistribution(this.values, weights, this.range, this.sampled);
    this.distributions.set(weights, distribution);
    return distribution;
  }

  get byMass(): ValueDistribution {
    return this.distributionOf(this.masses);
  }

  get byArea(): ValueDistribution {
    return this.distributionOf(this.areas);
  }

  /** How many distinct values there are, counting no further than `limit`. */
  distinctCount(limit: number): number {
    const seen = new Set<number>();
    for (let i = 0; i < this.values.length && seen.size < limit; i++) seen.add(this.values[i]);
    return seen.size;
  }

  /** The area in each of `count` even bins over a range. */
  histogram(range: Range, count: number): Float64Array {
    return histogramOf(...this.resolved(this.areas, (range[1] - range[0]) / count), range, count);
  }
}

/** The covariate and the weight at each point, in rising order of the covariate. */
export interface PointValues {
  readonly values: Float64Array;
  readonly weights: Float64Array;
}

export function pointValues(values: Float64Array, weights?: Float64Array): PointValues {
  const { sorted, order } = sortWithOrder(values);
  const picked = new Float64Array(values.length).fill(1);
  if (weights) for (let i = 0; i < picked.length; i++) picked[i] = weights[order[i]];
  return { values: sorted, weights: picked };
}
