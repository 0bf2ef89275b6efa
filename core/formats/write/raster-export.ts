import type { Crs } from "../../crs/types";
import type { Category } from "../../data/dataset";
import type { Grid } from "../../geometry/grid";
import { runKernel } from "../../kernels/runtime";
import { tileArguments } from "./pyramid";

/** What to write as a raster. */
export interface RasterExport {
  readonly name: string;
  readonly grid: Grid;
  readonly crs: Crs | null;
  readonly unit?: string;
  /** An intensity is styled to show its few high places. A boolean is 1 or 0. */
  readonly content: "number" | "intensity" | "boolean" | "category";
  /** Empty unless the content is categories. */
  readonly categories: readonly Category[];
  readonly precision: "single" | "double";
  /** The values (of categories, their codes) on a part of the grid, with NaN for missing. Copy them at once. */
  valuesOn(left: number, top: number, width: number, height: number): Promise<{ borrow(): Float64Array }>;
}

/** Of the finite values that were written. */
export class ValueSummary {
  count = 0;
  min = Infinity;
  max = -Infinity;
  /** Evenly spread over the grid, for quantiles. */
  readonly sample: number[] = [];
  mean = 0;
  /** About the mean. */
  private squares = 0;

  constructor(private readonly sampleStep: number) {}

  add(tile: Float32Array | Float64Array): void {
    const [count, min, max, mean, squares] = runKernel("tileTotals", ...tileArguments(tile)).floats();
    if (count === 0) return;
    const [gap, share] = [mean - this.mean, count / (this.count + count)];
    this.squares += squares + gap * gap * this.count * share;
    this.mean += gap * share;
    this.count += count;
    this.min = Math.min(this.min, min);
    this.max = Math.max(this.max, max);
    for (let i = 0; i < tile.length; i += this.sampleStep) if (Number.isFinite(tile[i])) this.sample.push(tile[i]);
  }

  get deviation(): number {
    return Math.sqrt(Math.max(0, this.squares / this.count));
  }
}
