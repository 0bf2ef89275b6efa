import { runKernel } from "../kernels/runtime";
import { countUpTo } from "../numerics/sorted";

export type Range = readonly [least: number, greatest: number];

/**
 * How much mass lies below each value of a covariate: G* of Baddeley et al. (2012), eq. (5) and (28). It jumps at a
 * knot that holds mass of its own, and is linear between knots.
 */
export class ValueDistribution {
  readonly knots: Float64Array;
  /** The mass below each knot, and that up to and including it. */
  readonly before: Float64Array;
  readonly through: Float64Array;
  readonly total: number;

  /**
   * If the sites are a sample, a value that only one site has stands for its neighbourhood, so runs of such sites are
   * spread evenly: two close values then still have ground between them.
   */
  constructor(values: Float64Array, masses: Float64Array, range: Range, sampled: boolean) {
    const run = sampled ? Math.ceil(Math.sqrt(values.length) / 8) : 1;
    const output = runKernel("cumulativeMasses", values, masses, ...range, run);
    [this.knots, this.before, this.through] = [0, 1, 2].map((slot) => output.floats(slot));
    this.total = this.through[this.through.length - 1];
  }

  /** The mass below z, plus this share of the mass at z itself. */
  massTo(z: number, shareOfTies: number): number {
    const { knots, before, through } = this;
    const k = countUpTo(knots, z) - 1;
    if (k < 0) return 0;
    if (knots[k] === z) return before[k] + shareOfTies * (through[k] - before[k]);
    if (k === knots.length - 1) return this.total;
    return through[k] + ((before[k + 1] - through[k]) * (z - knots[k])) / (knots[k + 1] - knots[k]);
  }

  /** G(z): the share below z, plus half the share at z. */
  rank(z: number): number {
    return this.massTo(z, 0.5) / this.total;
  }

  /** The least value up to which lies this share of the mass. */
  quantile(share: number): number {
    const { knots, before, through } = this;
    const mass = share * this.total;
    const k = Math.min(knots.length - 1, countUpTo(through, mass * (1 - 1e-12)));
    if (k === 0 || mass >= before[k]) return knots[k];
    return knots[k - 1] + ((knots[k] - knots[k - 1]) * (mass - through[k - 1])) / (before[k] - through[k - 1]);
  }

  /** Enough of the knots that less than `share` of the mass lies between neighbours. */
  thinnedKnots(share: number): Float64Array {
    const { knots, through } = this;
    const kept: number[] = [];
    for (let k = 0, last = -Infinity; k < knots.length; k++) {
      if (k + 1 < knots.length && through[k + 1] - last < share * this.total) continue;
      kept.push(knots[k]);
      last = through[k];
    }
    return Float64Array.from(kept);
  }
}
