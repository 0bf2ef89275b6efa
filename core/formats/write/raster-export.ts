import type { Crs } from "../../crs/types";
import type { Category } from "../../data/dataset";
import type { Grid } from "../../geometry/grid";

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
  private sum = 0;
  private squares = 0;
  /** Sums are taken about the first value, so that a small spread about a great mean is not lost. */
  private origin = NaN;

  constructor(private readonly sampleStep: number) {}

  add(tile: Float32Array | Float64Array): void {
    if (Number.isNaN(this.origin)) this.origin = tile.find(Number.isFinite) ?? NaN;
    const { origin } = this;
    let count = 0;
    let min = Infinity;
    let max = -Infinity;
    let sum = 0;
    let squares = 0;
    for (let i = 0; i < tile.length; i++) {
      const value = tile[i];
      if (value - value !== 0) continue;
      count++;
      if (value < min) min = value;
      if (value > max) max = value;
      sum += value - origin;
      squares += (value - origin) * (value - origin);
    }
    this.count += count;
    this.min = Math.min(this.min, min);
    this.max = Math.max(this.max, max);
    this.sum += sum;
    this.squares += squares;
    for (let i = 0; i < tile.length; i += this.sampleStep) if (Number.isFinite(tile[i])) this.sample.push(tile[i]);
  }

  get mean(): number {
    return this.origin + this.sum / this.count;
  }

  get deviation(): number {
    return Math.sqrt(Math.max(0, this.squares / this.count - (this.sum / this.count) ** 2));
  }
}
