import { Random } from "../numerics/random";
import { insideFlags, type Region } from "../surfaces/region";
import type { StepContext } from "../workspace/step-context";
import { batchOf, patternsOf, type Law, type PatternBatch } from "./law";

export interface Drawing {
  readonly nsim: number;
  readonly seed: number;
  /** Of new points in each pattern, if it is fixed. */
  readonly count?: number;
  /** How far the job had got when the drawing began, from 0 to 1. */
  readonly from?: number;
}

/** A law's patterns, with progress reported and the law's warning passed on. */
export async function* drawBatches(
  context: StepContext,
  law: Law,
  { nsim, seed, count, from = 0 }: Drawing,
): AsyncGenerator<PatternBatch> {
  let done = 0;
  for await (const batch of law.batches(new Random(seed), nsim, count)) {
    yield batch;
    done += batch.starts.length - 1;
    context.progress(from + ((1 - from) * done) / nsim, "Simulating");
  }
  const warning = law.warning();
  if (warning) context.warn(warning);
}

/** Puts the same points at the start of every pattern. */
export function withKept(batch: PatternBatch, kept: Float64Array): PatternBatch {
  if (kept.length === 0) return batch;
  const { sites, starts } = batchOf(patternsOf(batch).flatMap((pattern) => [kept, pattern]));
  return { sites, starts: starts.filter((_, i) => i % 2 === 0) };
}

/** The mean [x, y], which is NaN for no points. */
export function centroidOf(xy: Float64Array): [number, number] {
  let x = 0;
  let y = 0;
  for (let i = 0; i < xy.length; i += 2) {
    x += xy[i];
    y += xy[i + 1];
  }
  return [(2 * x) / xy.length, (2 * y) / xy.length];
}

/** How many points of each pattern lie in a region. */
export async function countsIn(region: Region, { sites, starts }: PatternBatch): Promise<number[]> {
  const inside = await insideFlags(region, sites);
  return Array.from(starts.subarray(1), (end, k) => {
    let count = 0;
    for (let i = starts[k]; i < end; i++) count += inside[i];
    return count;
  });
}
