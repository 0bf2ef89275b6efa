import { heightOf, widthOf, type Box } from "../geometry/box";
import { runKernel } from "../kernels/runtime";
import type { Detail } from "../surfaces/surface";

/** Grids that differ by less than this share of a cell were meant to be one: their origins were rounded. */
const SAME_LINE = 1e-4;

/** The vertical and horizontal lines inside a box along which rasters change, in rising order. */
export interface BreakLines {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  /** Lines nearer to each other than this count as one. */
  readonly tolerance: number;
}

function linesAlong(axis: 0 | 1, box: Box, details: readonly Detail[], tolerance: number): Float64Array {
  const [from, to] = [box[axis] + tolerance, box[axis + 2] - tolerance];
  const found: number[] = [];
  for (const detail of details) {
    if (detail.type === "lines" && detail.axis === axis) for (const at of detail.at) found.push(at);
    if (detail.type !== "cells") continue;
    const { width, height, transform } = detail.grid;
    const [origin, step, count] =
      axis === 0 ? [transform[0], transform[1], width] : [transform[3], transform[5], height];
    for (let i = 0; i <= count; i++) found.push(origin + i * step);
  }
  const distinct: number[] = [];
  let previous = -Infinity;
  for (const at of Float64Array.from(found).sort()) {
    if (at <= from || at >= to || at - previous <= tolerance) continue;
    distinct.push(at);
    previous = at;
  }
  return Float64Array.from(distinct);
}

/** The shortest side of any raster's cells; infinite if there is no raster. */
export function finestCellSide(details: readonly Detail[]): number {
  const transforms = details.flatMap((detail) => (detail.type === "cells" ? [detail.grid.transform] : []));
  return Math.min(...transforms.flatMap((t) => [Math.abs(t[1]), Math.abs(t[5])]));
}

export function breakLinesOf(box: Box, details: readonly Detail[]): BreakLines {
  const tolerance = SAME_LINE * Math.min(finestCellSide(details), widthOf(box) / 1000, heightOf(box) / 1000);
  return { xs: linesAlong(0, box, details, tolerance), ys: linesAlong(1, box, details, tolerance), tolerance };
}

export const latticeSize = ({ xs, ys }: BreakLines): number => (xs.length + 1) * (ys.length + 1);

/** Cuts cells, given as [xmin, ymin, xmax, ymax] each, along the lines. */
export function cutByLines(cells: Float64Array, { xs, ys, tolerance }: BreakLines): Float64Array {
  return xs.length + ys.length === 0 ? cells : runKernel("cutByLines", cells, xs, ys, tolerance).floats();
}
