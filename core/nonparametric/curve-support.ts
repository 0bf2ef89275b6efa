// Where a curve has enough behind it to be trusted.
import { distinctSorted } from "../numerics/sorted";
import { evenSteps, quantileOfSorted } from "../numerics/summaries";
import { GaussianSum } from "../smoothing/gaussian-sum";
import { normalReference } from "./bandwidth-rules";
import type { FittedCurve } from "./fit-curve";
import type { Range } from "./value-distribution";

/** A value is doubtful if fewer points than this lie near it, and fewer would at the average intensity. */
const ENOUGH_POINTS = 5;
/** A Gaussian kernel averages like a flat window this many bandwidths wide. */
const WINDOW = 2 * Math.sqrt(Math.PI);

export interface Support {
  /** The range worth showing first. A skewed covariate has long tails of rare values. */
  readonly view: Range;
  /** The ranges with too little ground and too few points to trust. */
  readonly doubtful: readonly Range[];
}

/** The part of a range round the rising values at the points, or all of it if little else is left. */
export function viewAround(sorted: Float64Array, bandwidth: number, [least, greatest]: Range): Range {
  const [low, high] = [quantileOfSorted(sorted, 0.005), quantileOfSorted(sorted, 0.995)];
  const margin = Math.max(0.6 * (high - low), 3 * bandwidth);
  const [from, to] = [Math.max(least, low - margin), Math.min(greatest, high + margin)];
  return to - from > 0.7 * (greatest - least) ? [least, greatest] : [from, to];
}

export function supportOf({ points, ground, kernel }: FittedCurve): Support {
  const { values } = points;
  const [least, greatest] = ground.range;
  const n = values.length;
  const h =
    (kernel && kernel.method !== "transform" ? kernel.bandwidth : normalReference(values)) || (greatest - least) / 10;
  const near = new GaussianSum(values, new Float64Array(n).fill(1), h);
  const g = ground.smoothed(h);
  const enough = Math.min(ENOUGH_POINTS, n / 4) / (WINDOW * h);
  const trusted = (z: number) => (n * g.at(z)) / ground.mass >= enough || near.at(z) >= enough;

  const view = viewAround(values, h, ground.range);
  const z = distinctSorted([...evenSteps(...view, 160), ...evenSteps(least, greatest, 48)]);
  const doubtful: [number, number][] = [];
  for (let i = 0, open = false; i < z.length; i++) {
    const [from, to] = [(z[Math.max(0, i - 1)] + z[i]) / 2, (z[Math.min(z.length - 1, i + 1)] + z[i]) / 2];
    const weak = !trusted(z[i]);
    if (weak && open) doubtful[doubtful.length - 1][1] = to;
    else if (weak) doubtful.push([from, to]);
    open = weak;
  }
  return { view, doubtful };
}
