// K, L and the pair correlation. Distances and intensities are in the unit of the analysis.
import { heightOf, widthOf, type Box } from "../../geometry/box";
import { evenSteps, sum } from "../../numerics/summaries";
import { Bins } from "../../numerics/bins";
import type { Outline } from "../../boundary/outline";
import { PairSums, type Correction } from "./pair-sums";

export type FunctionName = "K" | "L" | "pcf";

export interface SummarySettings {
  readonly fun: FunctionName;
  /** In any order. */
  readonly r: Float64Array;
  readonly correction: Correction;
  readonly normPower: number;
  /** The standard deviation of the pair correlation's kernel. */
  readonly bandwidth: number;
}

/** A function's values at each r, for a pattern and perhaps the intensity at its points. NaN where undefined. */
export type SummaryFunction = (xy: Float64Array, intensities: Float64Array | null) => Float64Array;

const DEFAULT_STEPS = 513;

/** Up to where a point has about 1000 neighbours, or a quarter of the box's shorter side. */
export function defaultDistances(box: Box, unitLength: number, area: number, count: number): Float64Array {
  const quarter = Math.min(widthOf(box), heightOf(box)) / unitLength / 4;
  return evenSteps(0, Math.min(quarter, Math.sqrt((1000 * area) / (Math.PI * count))), DEFAULT_STEPS);
}

/** Stoyan's rule: a half-width of 0.15/√λ. */
export const defaultBandwidth = (area: number, count: number): number => 0.15 / Math.sqrt((5 * count) / area);

export const toL = (k: Float64Array): Float64Array => k.map((value) => Math.sqrt(value / Math.PI));

/** What a Poisson process gives. */
export function poissonCurve(fun: FunctionName, r: Float64Array): Float64Array {
  return r.map((distance) => (fun === "K" ? Math.PI * distance ** 2 : fun === "L" ? distance : 1));
}

export function summaryFunction(outline: Outline, unitLength: number, settings: SummarySettings): SummaryFunction {
  const { fun, r, correction, normPower } = settings;
  const area = outline.area / unitLength ** 2;
  const half = fun === "pcf" ? Math.sqrt(5) * settings.bandwidth * unitLength : 0;
  const [lows, highs] = [-half, half].map((shift) => r.map((distance) => distance * unitLength + shift));
  const limits = Float64Array.from(new Set([...lows, ...highs])).sort();
  const bins = new Bins(limits);
  const [starts, ends] = [lows, highs].map((each) => Uint32Array.from(each, (limit) => bins.indexOf(limit)));
  const pairSums = new PairSums(outline, correction, limits);

  /** Epanechnikov's kernel is a quadratic in d, so three sums over the pairs within its reach give it exactly. */
  function kernelSums(xy: Float64Array, weights: Float64Array | null): Float64Array {
    const sums = pairSums.upTo(xy, weights, true);
    return r.map((distance, i) => {
      const plain = sums[0][ends[i]] - sums[0][starts[i]];
      const first = sums[1][ends[i]] - sums[1][starts[i]];
      const second = sums[2][ends[i]] - sums[2][starts[i]];
      const centre = distance * unitLength;
      const smoothed = plain - (centre * centre * plain - 2 * centre * first + second) / (half * half);
      return (Math.max(0, smoothed) * 0.75 * unitLength) / half / (2 * Math.PI * distance);
    });
  }

  return (xy, intensities) => {
    const count = xy.length / 2;
    const weights = intensities && intensities.map((intensity) => 1 / intensity);
    const norm = weights && count > 0 ? (area / sum(weights)) ** normPower : 1;
    let factor = count < 2 ? 0 : weights ? norm / area : area / (count * (count - 1));
    let sums: Float64Array;
    if (fun === "pcf") {
      sums = kernelSums(xy, weights);
    } else if (correction === "border") {
      const all = pairSums.perInnerCentre(xy, weights ?? new Float64Array(count).fill(area / count));
      sums = r.map((_, i) => all[ends[i]]);
      factor = norm;
    } else {
      const [all] = pairSums.upTo(xy, weights, false);
      sums = r.map((_, i) => all[ends[i]]);
    }
    const values = sums.map((total) => (Number.isFinite(total) ? factor * total : NaN));
    return fun === "L" ? toL(values) : values;
  };
}
