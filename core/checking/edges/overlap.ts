import { heightOf, widthOf } from "../../geometry/box";
import type { Outline } from "../../boundary/outline";

/** Knots of the table from no shift to the longest, along x and at most along y. */
const [X_KNOTS, Y_KNOTS] = [512, 256];
const [LEAST_ROWS, MOST_ROWS] = [2048, 16384];
/** Rows × shifts × pairs of crossings: for a ragged outline, rows and shifts are thinned to stay within this. */
const WORK = 1.5e8;

/** Where each of some evenly spaced rows crosses the outline: x from the box's west side, and +1 in or −1 out. */
function crossingsOf({ ends, box }: Outline, rows: number): { xs: number[]; signs: number[] }[] {
  const spacing = heightOf(box) / rows;
  const crossings = Array.from({ length: rows }, () => ({ xs: [] as number[], signs: [] as number[] }));
  for (let i = 0; i < ends.length; i += 4) {
    // An irrational place within each row keeps it clear of the vertices.
    const from = (ends[i + 1] - box[1]) / spacing - 0.5 - Math.SQRT2 * 1e-3;
    const to = from + (ends[i + 3] - ends[i + 1]) / spacing;
    for (let row = Math.max(0, Math.ceil(Math.min(from, to))); row < Math.min(rows, Math.max(from, to)); row++) {
      crossings[row].xs.push(ends[i] - box[0] + ((ends[i + 2] - ends[i]) * (row - from)) / (to - from));
      crossings[row].signs.push(to < from ? 1 : -1);
    }
  }
  return crossings;
}

/**
 * The share of a region that it has in common with a shifted copy, for the translation correction. For a rectangle it
 * is a product. Otherwise it is tabulated from rows: two rows with crossings a and b, of signs s and t, have
 * −Σ s·t·max(0, dx − (b − a)) in common at a shift dx, which is summed twice along x from its kinks.
 */
export class Overlap {
  private readonly width: number;
  private readonly height: number;
  private readonly table: Float64Array | null = null;
  private readonly xKnotsPerUnit: number;
  private readonly yKnotsPerUnit: number = 0.5;

  /** For shifts up to `reach` long. */
  constructor(outline: Outline, reach: number) {
    [this.width, this.height] = [widthOf(outline.box), heightOf(outline.box)];
    this.xKnotsPerUnit = (X_KNOTS - 1) / Math.min(reach, this.width);
    if (outline.rectangle || !(reach > 0)) return;
    const yReach = Math.min(reach, this.height);
    const pairsPerRow = crossingsOf(outline, 64).reduce((total, { xs }) => total + xs.length ** 2 / 64, 1);
    const wanted = Math.min(MOST_ROWS, Math.max(LEAST_ROWS, (Y_KNOTS * this.height) / yReach));
    const thinning = Math.min(1, Math.max(1 / 8, Math.sqrt(WORK / (wanted * Y_KNOTS * pairsPerRow))));
    const rows = Math.ceil(wanted * thinning);
    const rowsPerKnot = Math.max(1, Math.round((rows * yReach) / this.height / (Y_KNOTS * thinning)));
    this.yKnotsPerUnit = rows / this.height / rowsPerKnot;
    const crossings = crossingsOf(outline, rows);
    const table = new Float64Array((Math.floor(yReach * this.yKnotsPerUnit) + 3) * (2 * X_KNOTS + 1));
    for (let knot = 0, start = 0; start < table.length; knot++, start += 2 * X_KNOTS + 1) {
      this.fillLine(table.subarray(start, start + 2 * X_KNOTS + 1), crossings, knot * rowsPerKnot);
    }
    const whole = table[X_KNOTS];
    this.table = table.map((common) => common / whole);
  }

  private fillLine(line: Float64Array, crossings: ReturnType<typeof crossingsOf>, lag: number): void {
    const kinks = new Float64Array(line.length + 1);
    const { xKnotsPerUnit } = this;
    let value = 0;
    let slope = 0;
    for (let row = 0; row + lag < crossings.length; row++) {
      const lower = crossings[row];
      const { xs, signs } = crossings[row + lag];
      for (let a = 0; a < lower.xs.length; a++) {
        for (let b = 0; b < xs.length; b++) {
          const position = (xs[b] - lower.xs[a]) * xKnotsPerUnit + X_KNOTS;
          const bend = -lower.signs[a] * signs[b];
          if (position < 0) {
            value -= bend * position;
            slope += bend;
          } else if (position < line.length) {
            const knot = position | 0;
            kinks[knot] += bend * (knot + 1 - position);
            kinks[knot + 1] += bend * (position - knot);
          }
        }
      }
    }
    for (let knot = 0; knot < line.length; knot++) {
      line[knot] = value;
      slope += kinks[knot];
      value += slope;
    }
  }

  get exact(): boolean {
    return this.table === null;
  }

  shareAt(dx: number, dy: number): number {
    const { table } = this;
    if (!table) return (1 - Math.abs(dx) / this.width) * (1 - Math.abs(dy) / this.height);
    const x = Math.max(0, Math.min(2 * X_KNOTS - 0.5, (dy < 0 ? -dx : dx) * this.xKnotsPerUnit + X_KNOTS));
    const y = Math.min(Math.abs(dy), this.height) * this.yKnotsPerUnit;
    const south = (y | 0) * (2 * X_KNOTS + 1) + (x | 0);
    const north = south + 2 * X_KNOTS + 1;
    const below = table[south] + (x - (x | 0)) * (table[south + 1] - table[south]);
    const above = table[north] + (x - (x | 0)) * (table[north + 1] - table[north]);
    return below + (y - (y | 0)) * (above - below);
  }
}
