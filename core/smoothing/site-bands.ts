import { countUpTo, sortWithOrder } from "../numerics/sorted";

/** Weighted sites in bands of equal count from south to north, each sorted from west to east, to find those near a place. */
export class SiteBands {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly weights: Float64Array;
  /** Where each site came from. */
  readonly order: Uint32Array;
  /** After `find`: the start and end of each run of sites. */
  readonly runs: Uint32Array;
  private readonly bandSize: number;
  private readonly souths: Float64Array;
  private readonly norths: Float64Array;

  constructor(xs: Float64Array, ys: Float64Array, weights: Float64Array) {
    const count = xs.length;
    const size = (this.bandSize = Math.max(1, Math.ceil(2 * Math.sqrt(count))));
    const byY = sortWithOrder(ys);
    const bandOf = new Uint32Array(count);
    for (let rank = 0; rank < count; rank++) bandOf[byY.order[rank]] = rank / size;
    const nextPlaces = new Uint32Array(Math.ceil(count / size)).map((_, band) => band * size);
    this.souths = Float64Array.from(nextPlaces, (first) => byY.sorted[first]);
    this.norths = Float64Array.from(nextPlaces, (first) => byY.sorted[Math.min(count, first + size) - 1]);
    this.runs = new Uint32Array(2 * nextPlaces.length);
    [this.xs, this.ys, this.weights] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
    this.order = new Uint32Array(count);
    const { order } = sortWithOrder(xs);
    for (let rank = 0; rank < count; rank++) {
      const i = order[rank];
      const place = nextPlaces[bandOf[i]]++;
      this.xs[place] = xs[i];
      this.ys[place] = ys[i];
      this.weights[place] = weights[i];
      this.order[place] = i;
    }
  }

  private firstEastOf(x: number, from: number, to: number): number {
    const { xs } = this;
    while (from < to) {
      const middle = (from + to) >>> 1;
      if (xs[middle] <= x) from = middle + 1;
      else to = middle;
    }
    return from;
  }

  /** Fills `runs` with every site within `reach` of a place, in a disc or a square, and a few more. Returns its length. */
  find(x: number, y: number, reach: number, disc: boolean): number {
    const { souths, norths, runs, bandSize } = this;
    let length = 0;
    for (let band = countUpTo(norths, y - reach); band < souths.length && souths[band] <= y + reach; band++) {
      const gap = disc ? Math.max(0, souths[band] - y, y - norths[band]) : 0;
      const half = Math.sqrt(reach * reach - gap * gap);
      const end = Math.min(this.xs.length, (band + 1) * bandSize);
      const first = this.firstEastOf(x - half, band * bandSize, end);
      runs[length++] = first;
      runs[length++] = this.firstEastOf(x + half, first, end);
    }
    return length;
  }

  /** How many sites the first `length` entries of `runs` hold. */
  countFound(length: number): number {
    let count = 0;
    for (let run = 0; run < length; run += 2) count += this.runs[run + 1] - this.runs[run];
    return count;
  }

  /** The squared distance from site i to the nearest other. There must be one. */
  nearestSquared(i: number, firstReach: number): number {
    const { xs, ys, runs } = this;
    for (let reach = firstReach; ; reach *= 2) {
      let least = Infinity;
      for (let run = 0, length = this.find(xs[i], ys[i], reach, true); run < length; run += 2) {
        for (let k = runs[run]; k < runs[run + 1]; k++) {
          const squared = (xs[k] - xs[i]) * (xs[k] - xs[i]) + (ys[k] - ys[i]) * (ys[k] - ys[i]);
          if (squared < least && k !== i) least = squared;
        }
      }
      if (least <= reach * reach || reach === Infinity) return least;
    }
  }

  /** Σ w exp(−(d² − offset) / 2) over the sites within `reach`, but for site `skipped`. */
  gaussianSum(x: number, y: number, reach: number, offset: number, skipped: number): number {
    const { xs, ys, weights, runs } = this;
    let total = 0;
    for (let run = 0, length = this.find(x, y, reach, true); run < length; run += 2) {
      for (let k = runs[run], end = runs[run + 1]; k < end; k++) {
        const squared = (xs[k] - x) * (xs[k] - x) + (ys[k] - y) * (ys[k] - y);
        if (squared <= reach * reach && k !== skipped) total += weights[k] * Math.exp((offset - squared) / 2);
      }
    }
    return total;
  }
}
