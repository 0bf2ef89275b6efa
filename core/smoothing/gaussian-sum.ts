import { countUpTo } from "../numerics/sorted";
import { binValues } from "./value-bins";

const BINS_PER_BANDWIDTH = 6;
/** Terms below e⁻¹⁴ of the nearest one are left out. */
const NEGLIGIBLE = 14;

/**
 * Σᵢ wᵢ k_h(z − vᵢ), where k_h is the Gaussian density with standard deviation h and no weight is negative.
 * Each bin of width h/6 becomes one Gaussian with the bin's mean and variance, so an evaluation takes about 70 terms
 * however many values there are. The error is below 0.01 % within 3h of the values, and the tails are never cut off.
 */
export class GaussianSum {
  private readonly means: Float64Array;
  private readonly logHeights: Float64Array;
  /** 1 / (2 × variance) */
  private readonly rates: Float64Array;
  private readonly greatestLogHeight: number;

  constructor(values: Float64Array, weights: Float64Array, h: number, range?: readonly [number, number]) {
    const bins = binValues(values, weights, h / BINS_PER_BANDWIDTH, range);
    const count = bins.means.length;
    this.means = bins.means;
    this.logHeights = new Float64Array(count);
    this.rates = new Float64Array(count);
    let greatest = -Infinity;
    for (let k = 0; k < count; k++) {
      const variance = h * h + bins.variances[k];
      this.rates[k] = 0.5 / variance;
      this.logHeights[k] = Math.log(bins.weights[k] / Math.sqrt(2 * Math.PI * variance));
      if (this.logHeights[k] > greatest) greatest = this.logHeights[k];
    }
    this.greatestLogHeight = greatest;
  }

  /** The logarithm of the sum, which does not underflow far from the values. */
  logAt(z: number): number {
    const { means, logHeights, rates } = this;
    const count = means.length;
    if (count === 0) return -Infinity;
    let nearest = countUpTo(means, z);
    if (nearest === count || (nearest > 0 && z - means[nearest - 1] < means[nearest] - z)) nearest--;
    const gap = z - means[nearest];
    const reference = logHeights[nearest] - rates[nearest] * gap * gap;
    const reach = Math.sqrt((NEGLIGIBLE + this.greatestLogHeight - reference) / rates[nearest]);
    let total = 0;
    for (let k = countUpTo(means, z - reach); k < count && means[k] - z <= reach; k++) {
      const d = z - means[k];
      total += Math.exp(logHeights[k] - rates[k] * d * d - reference);
    }
    return total > 0 ? reference + Math.log(total) : reference;
  }

  at(z: number): number {
    return Math.exp(this.logAt(z));
  }
}
