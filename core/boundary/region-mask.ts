import { heightOf, widthOf, type Box } from "../geometry/box";
import { evenSteps } from "../numerics/summaries";
import { breakLinesOf, latticeSize } from "../quadrature/break-lines";
import { NumberList } from "../numerics/number-list";
import { insideFlags } from "../surfaces/region";
import { detailsOf, type Detail, type Surface } from "../surfaces/surface";
import { Bins } from "../numerics/bins";

/** The most raster cells that are followed one by one. */
const MAX_LATTICE = 2 ** 23;
/** Cells along a side, where the conditions change along curves or there are too many raster cells. */
const CELLS_ACROSS = 768;
const SITES_AT_A_TIME = 2 ** 18;

/** Where some conditions hold in a box, on a lattice of rectangles. */
export class RegionMask {
  private readonly columns: Bins;
  private readonly rows: Bins;

  constructor(
    /** The lattice's lines, with the box's own sides. */
    private readonly xs: Float64Array,
    private readonly ys: Float64Array,
    /** Row by row from the south. */
    private readonly flags: Uint8Array,
    /** 0 if the conditions change only on the lattice's lines. Otherwise how far from the truth the mask may be. */
    readonly blur: number,
  ) {
    this.columns = new Bins(xs);
    this.rows = new Bins(ys);
  }

  private at(column: number, row: number): number {
    const across = this.xs.length - 1;
    return column >= 0 && row >= 0 && column < across && row < this.ys.length - 1
      ? this.flags[row * across + column]
      : 0;
  }

  holds(x: number, y: number): boolean {
    return this.at(this.columns.indexOf(x) - 1, this.rows.indexOf(y) - 1) === 1;
  }

  /** The straight runs of its boundary, as [x0, y0, x1, y1] each, with the inside on their left. */
  boundary(): Float64Array {
    const { xs, ys } = this;
    const ends = new NumberList();
    for (const level of [true, false]) {
      const [lines, along] = level ? [ys, xs] : [xs, ys];
      for (let line = 0; line < lines.length; line++) {
        for (let i = 0, start = 0, run = 0; i < along.length; i++) {
          const step = level ? this.at(i, line) - this.at(i, line - 1) : this.at(line - 1, i) - this.at(line, i);
          if (step === run) continue;
          const [from, to] = run > 0 ? [along[start], along[i]] : [along[i], along[start]];
          if (run !== 0 && level) ends.addBox(from, lines[line], to, lines[line]);
          else if (run !== 0) ends.addBox(lines[line], from, lines[line], to);
          start = i;
          run = step;
        }
      }
    }
    return ends.values();
  }
}

export async function maskOf(box: Box, conditions: readonly Surface[]): Promise<RegionMask> {
  const details = detailsOf(conditions);
  const followed = latticeSize(breakLinesOf(box, details)) <= MAX_LATTICE;
  const exact = followed && details.every(({ type }) => type === "cells" || type === "lines");
  const even = ([0, 1] as const).map((axis): Detail => {
    return { type: "lines", axis, at: [...evenSteps(box[axis], box[axis + 2], CELLS_ACROSS + 1)] };
  });
  const both = [...details, ...even];
  const lines = breakLinesOf(box, exact ? details : latticeSize(breakLinesOf(box, both)) <= MAX_LATTICE ? both : even);
  const [xs, ys] = [lines.xs, lines.ys].map((inner, axis) => Float64Array.from([box[axis], ...inner, box[axis + 2]]));
  const across = xs.length - 1;
  const flags = new Uint8Array(across * (ys.length - 1));
  for (let first = 0; first < flags.length; first += SITES_AT_A_TIME) {
    const xy = new Float64Array(2 * Math.min(SITES_AT_A_TIME, flags.length - first));
    for (let i = 0; i < xy.length / 2; i++) {
      const column = (first + i) % across;
      const row = (first + i - column) / across;
      xy[2 * i] = (xs[column] + xs[column + 1]) / 2;
      xy[2 * i + 1] = (ys[row] + ys[row + 1]) / 2;
    }
    flags.set(await insideFlags({ box, conditions }, { xy }), first);
  }
  return new RegionMask(xs, ys, flags, exact ? 0 : Math.hypot(widthOf(box), heightOf(box)) / CELLS_ACROSS);
}
