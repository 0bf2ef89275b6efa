import type { Random } from "../numerics/random";
import type { Sites } from "../surfaces/sites";

/** Several patterns end to end, so that a surface is evaluated on all of them at once. */
export interface PatternBatch {
  readonly sites: Sites;
  /** Pattern k holds the sites from starts[k] up to starts[k + 1]. */
  readonly starts: Uint32Array;
}

/** A point process on some ground, ready to draw from. */
export interface Law {
  /** How its patterns vary, for the user, if it is not a Poisson process. */
  readonly description?: string;
  /**
   * `nsim` independent patterns, a batch at a time. With `count`, each has exactly that many points.
   * The next batch may overwrite this one, so copy what is to be kept.
   */
  batches(random: Random, nsim: number, count?: number): AsyncIterable<PatternBatch>;
  /** What to tell the user about the patterns drawn so far, if anything. */
  warning(): string | null;
}

export interface LawOptions {
  /** For a law that is drawn by a Markov chain. */
  readonly iterations?: number;
}

/** One pattern of a law. */
export async function drawOne(law: Law, random: Random, count?: number): Promise<Float64Array> {
  for await (const { sites } of law.batches(random, 1, count)) return sites.xy;
  return new Float64Array();
}

/** Each pattern of a batch, as [x0, y0, x1, y1, …]. The arrays are views of the batch. */
export function patternsOf({ sites, starts }: PatternBatch): Float64Array[] {
  return Array.from(starts.subarray(1), (end, k) => sites.xy.subarray(2 * starts[k], 2 * end));
}

export function batchOf(patterns: readonly Float64Array[]): PatternBatch {
  const starts = new Uint32Array(patterns.length + 1);
  patterns.forEach((pattern, k) => (starts[k + 1] = starts[k] + pattern.length / 2));
  const xy = new Float64Array(2 * starts[patterns.length]);
  patterns.forEach((pattern, k) => xy.set(pattern, 2 * starts[k]));
  return { sites: { xy }, starts };
}
