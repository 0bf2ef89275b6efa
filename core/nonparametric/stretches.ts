import { UserError } from "../errors";
import { distinctSorted } from "../numerics/sorted";
import { evenSteps } from "../numerics/summaries";
import type { Range } from "./value-distribution";

const MAX_STEPS = 200_000;

/** The parts of a range that lie within `reach` of one of the rising values. Elsewhere a kernel sum is negligible. */
export function stretchesNear(sorted: Float64Array, reach: number, [least, greatest]: Range): Range[] {
  const stretches: [number, number][] = [];
  for (let i = 0; i < sorted.length; i++) {
    const from = Math.max(least, sorted[i] - reach);
    const to = Math.min(greatest, sorted[i] + reach);
    if (stretches.length > 0 && from <= stretches[stretches.length - 1][1]) stretches[stretches.length - 1][1] = to;
    else stretches.push([from, to]);
  }
  return stretches;
}

function stepCounts(stretches: readonly Range[], step: number): number[] {
  const counts = stretches.map(([from, to]) => Math.max(1, Math.ceil((to - from) / step)));
  if (counts.reduce((a, b) => a + b, 0) <= MAX_STEPS) return counts;
  const message =
    "The bandwidth is far too small for the spread of the covariate's values at the points. " +
    'Give a larger "bw" or "bwref", in the covariate\'s own units.';
  throw new UserError("bandwidth-too-small", message, { parameter: "bw" });
}

/** Values at most `step` apart along the stretches, and a few over the whole range. */
export function stepsAlong(stretches: readonly Range[], step: number, range: Range): Float64Array {
  const counts = stepCounts(stretches, step);
  const steps = stretches.flatMap(([from, to], i) => [...evenSteps(from, to, counts[i] + 1)]);
  return distinctSorted(steps.concat(...evenSteps(range[0], range[1], 17)));
}

/** ∫f over the stretches, by the midpoint rule. */
export function integrateAlong(stretches: readonly Range[], step: number, f: (z: number) => number): number {
  let total = 0;
  stepCounts(stretches, step).forEach((count, i) => {
    const width = (stretches[i][1] - stretches[i][0]) / count;
    for (let k = 0.5; k < count; k++) total += width * f(stretches[i][0] + k * width);
  });
  return total;
}
