import { heightOf, widthOf, type Box } from "../geometry/box";
import type { Detail } from "../surfaces/surface";
import { NumberList } from "./number-list";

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
  const found = new NumberList();
  for (const detail of details) {
    if (detail.type === "lines" && detail.axis === axis) for (const at of detail.at) found.add(at);
    if (detail.type !== "cells") continue;
    const { width, height, transform } = detail.grid;
    const [origin, step, count] =
      axis === 0 ? [transform[0], transform[1], width] : [transform[3], transform[5], height];
    for (let i = 0; i <= count; i++) found.add(origin + i * step);
  }
  const distinct = new NumberList(found.length);
  let previous = -Infinity;
  for (const at of found.values().sort()) {
    if (at <= from || at >= to || at - previous <= tolerance) continue;
    distinct.add(at);
    previous = at;
  }
  return distinct.values();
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

function firstAbove(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Cuts cells, given as [xmin, ymin, xmax, ymax] each, along the lines. */
export function cutByLines(cells: Float64Array, lines: BreakLines): Float64Array {
  const { xs, ys, tolerance } = lines;
  if (xs.length + ys.length === 0) return cells;
  const pieces = new NumberList(cells.length + 4 * latticeSize(lines));
  for (let i = 0; i < cells.length; i += 4) {
    const firstX = firstAbove(xs, cells[i] + tolerance);
    const lastX = Math.max(firstX, firstAbove(xs, cells[i + 2] - tolerance));
    const firstY = firstAbove(ys, cells[i + 1] + tolerance);
    const lastY = Math.max(firstY, firstAbove(ys, cells[i + 3] - tolerance));
    for (let row = firstY; row <= lastY; row++) {
      const south = row === firstY ? cells[i + 1] : ys[row - 1];
      const north = row === lastY ? cells[i + 3] : ys[row];
      for (let column = firstX; column <= lastX; column++) {
        const west = column === firstX ? cells[i] : xs[column - 1];
        pieces.addBox(west, south, column === lastX ? cells[i + 2] : xs[column], north);
      }
    }
  }
  return pieces.values();
}
