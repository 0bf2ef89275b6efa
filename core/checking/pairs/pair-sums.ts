// Sums over the ordered pairs of a pattern, by distance. Everything here is in map coordinates.
import { nearestDistances } from "../../geometry/nearest-distance";
import { accumulate } from "../../numerics/summaries";
import { pickValues } from "../../surfaces/sites";
import { Bins } from "../../numerics/bins";
import { CircleShare } from "../edges/circle-share";
import type { Outline } from "../../boundary/outline";
import { Overlap } from "../edges/overlap";
import { Neighbours } from "./neighbours";

export type Correction = "isotropic" | "translate" | "border" | "none";

/** An exact share below this is rounding error, and its weight is infinite. An approximate one is raised to the other. */
const LEAST_SHARE = { exact: 1e-12, approximate: 1e-3 };

const weightOf = (share: number, exact: boolean): number =>
  exact ? (share > LEAST_SHARE.exact ? 1 / share : Infinity) : 1 / Math.max(share, LEAST_SHARE.approximate);

/** Prepared once for some ground and distances, and then quick for many patterns. */
export class PairSums {
  private readonly bins: Bins;
  private readonly reach: number;
  private readonly circles: CircleShare | null;
  private readonly overlap: Overlap | null;

  /** `limits` rise. */
  constructor(
    private readonly outline: Outline,
    correction: Correction,
    private readonly limits: Float64Array,
  ) {
    // A pair at a limit counts, however the subtraction of its coordinates was rounded.
    const rounding = 1e-15 * Math.max(...outline.box.map(Math.abs));
    this.bins = new Bins(limits.map((limit) => limit + rounding));
    this.reach = limits[limits.length - 1] + rounding;
    this.circles = correction === "isotropic" ? new CircleShare(outline) : null;
    this.overlap = correction === "translate" ? new Overlap(outline, this.reach) : null;
  }

  /** Multiplies the terms of the `count` neighbours just found by their edge weights. */
  private weighEdges(neighbours: Neighbours, point: number, count: number, terms: Float64Array): void {
    const { circles, overlap } = this;
    const { xs, ys, found, distances } = neighbours;
    if (overlap) {
      for (let k = 0; k < count; k++) {
        terms[k] *= weightOf(overlap.shareAt(xs[found[k]] - xs[point], ys[found[k]] - ys[point]), overlap.exact);
      }
    } else if (circles && count > 0) {
      circles.centreOn(xs[point], ys[point], this.reach);
      const { clearance, exact } = circles;
      if (clearance >= this.reach) return;
      for (let k = 0; k < count; k++) {
        if (distances[k] > clearance) terms[k] *= weightOf(circles.shareAt(distances[k]), exact);
      }
    }
  }

  private addTerms(distances: Float64Array, terms: Float64Array, count: number, sums: Float64Array): void {
    const { bins } = this;
    for (let k = 0; k < count; k++) sums[bins.indexOf(distances[k])] += terms[k];
  }

  private addMoments(distances: Float64Array, terms: Float64Array, count: number, sums: Float64Array[]): void {
    const { bins } = this;
    const [plain, first, second] = sums;
    for (let k = 0; k < count; k++) {
      const distance = distances[k];
      const bin = bins.indexOf(distance);
      plain[bin] += terms[k];
      first[bin] += terms[k] * distance;
      second[bin] += terms[k] * distance * distance;
    }
  }

  /** For each limit: Σ wᵢ wⱼ e over the pairs no farther apart. With `moments`, also the same times d and times d². */
  upTo(xy: Float64Array, weights: Float64Array | null, moments: boolean): Float64Array[] {
    const neighbours = new Neighbours(xy, this.reach);
    const { found, distances, order } = neighbours;
    const own = weights && pickValues(weights, order);
    const symmetric = !this.circles;
    const sums = Array.from({ length: moments ? 3 : 1 }, () => new Float64Array(this.limits.length + 1));
    const terms = new Float64Array(order.length);
    for (let point = 0; point < order.length; point++) {
      const count = neighbours.find(point, symmetric);
      const factor = (symmetric ? 2 : 1) * (own ? own[point] : 1);
      if (own) scaleInto(terms, count, own, found, factor);
      else terms.fill(factor, 0, count);
      this.weighEdges(neighbours, point, count, terms);
      if (moments) this.addMoments(distances, terms, count, sums);
      else this.addTerms(distances, terms, count, sums[0]);
    }
    return sums.map((each) => accumulate(each).subarray(0, this.limits.length));
  }

  /** For each limit: Σ wᵢ wⱼ over the pairs of the centres farther than it from the edge, over Σ wᵢ of those centres. */
  perInnerCentre(xy: Float64Array, weights: Float64Array): Float64Array {
    const neighbours = new Neighbours(xy, this.reach);
    const { found, distances, order } = neighbours;
    const own = pickValues(weights, order);
    const borders = pickValues(nearestDistances(this.outline.ends, xy), order);
    const [pairs, centres] = [0, 1].map(() => new Float64Array(this.limits.length + 1));
    for (let point = 0; point < order.length; point++) {
      // The centre counts for the limits before this one.
      const end = this.bins.indexOf(borders[point]);
      centres[end] += own[point];
      for (let k = neighbours.find(point, false) - 1; k >= 0; k--) {
        const bin = this.bins.indexOf(distances[k]);
        if (bin >= end) continue;
        pairs[bin] += own[point] * own[found[k]];
        pairs[end] -= own[point] * own[found[k]];
      }
    }
    accumulate(pairs);
    accumulate(centres.reverse()).reverse();
    return this.limits.map((_, i) => (centres[i + 1] > 0 ? Math.max(0, pairs[i]) / centres[i + 1] : NaN));
  }
}

function scaleInto(terms: Float64Array, count: number, weights: Float64Array, found: Uint32Array, factor: number) {
  for (let k = 0; k < count; k++) terms[k] = factor * weights[found[k]];
}
