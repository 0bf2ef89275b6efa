import type { Frame } from "../crs/types";
import { boundsOf, heightOf, widthOf } from "../geometry/box";
import { runKernel, type KernelArgument } from "../kernels/runtime";
import { normalCdf } from "../numerics/distributions";
import { evenSteps } from "../numerics/summaries";
import { NumberList } from "../numerics/number-list";
import type { Surface } from "../surfaces/surface";

/** The Gaussian is cut off at this many standard deviations, where it has fallen to 1.5e-8 of its peak. */
const GAUSSIAN_REACH = 6;
const TABLE_STEPS = 384;
const MOST_BUCKETS_ACROSS = 512;

export function totalLength(ends: Float64Array): number {
  let length = 0;
  for (let i = 0; i < ends.length; i += 4) length += Math.hypot(ends[i + 2] - ends[i], ends[i + 3] - ends[i + 1]);
  return length;
}

/** Pieces of the segments, none longer than a bucket's side, sorted into square buckets by their middles. */
function bucketPieces(ends: Float64Array, reach: number): KernelArgument[] {
  const box = boundsOf(ends);
  const side = Math.max(reach / 3, Math.max(widthOf(box), heightOf(box)) / MOST_BUCKETS_ACROSS);
  const [across, down] = [widthOf(box), heightOf(box)].map((length) => Math.floor(length / side) + 1);
  const [pieces, buckets] = [new NumberList(), [] as number[]];
  for (let i = 0; i < ends.length; i += 4) {
    const [run, rise] = [ends[i + 2] - ends[i], ends[i + 3] - ends[i + 1]];
    const length = Math.hypot(run, rise);
    const count = Math.ceil(length / side);
    for (let k = 0.5; k < count; k++) {
      const [x, y] = [ends[i] + (run * k) / count, ends[i + 1] + (rise * k) / count];
      pieces.addBox(x, y, run / length, rise / length);
      pieces.add(length / count / 2);
      buckets.push(Math.floor((y - box[1]) / side) * across + Math.floor((x - box[0]) / side));
    }
  }
  const starts = new Int32Array(across * down + 1);
  for (const bucket of buckets) starts[bucket]++;
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  const [given, sorted] = [pieces.values(), new Float64Array(pieces.length)];
  buckets.forEach((bucket, i) => sorted.set(given.subarray(5 * i, 5 * i + 5), 5 * --starts[bucket]));
  return [sorted, starts, across, box[0], box[1], side];
}

/** Length per area, in the unit of the analysis: in a disc of radius `width`, or under a Gaussian of that sd. */
export function lineDensitySurface(ends: Float64Array, width: number, gaussian: boolean, frame: Frame): Surface {
  const { unit, unitLength } = frame;
  const size = width * unitLength;
  const reach = gaussian ? GAUSSIAN_REACH * size : size;
  const prepare = (): KernelArgument[] => {
    const steps = gaussian ? [...evenSteps(-GAUSSIAN_REACH, GAUSSIAN_REACH, TABLE_STEPS + 1)] : [];
    const table = steps.flatMap((z) => [normalCdf(z), Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI)]);
    const factor = unitLength / (gaussian ? size * Math.sqrt(2 * Math.PI) : Math.PI * size * size);
    return [...bucketPieces(ends, reach), reach, size, Float64Array.from(table), factor];
  };
  let prepared: KernelArgument[] | undefined;
  return {
    scale: { type: "number", unit: unit ? `${unit}/${unit}²` : undefined },
    details: [{ type: "smooth", scale: gaussian ? size : size / 2 }],
    evaluate: async ({ xy }) => runKernel("lineDensity", ...(prepared ??= prepare()), xy).floats(),
  };
}
