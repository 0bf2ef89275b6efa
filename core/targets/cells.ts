// A map's values at the centres of the cells on which targets are drawn.
import { UserError } from "../errors";
import { heightOf, widthOf, type Box } from "../geometry/box";
import { gridOfSquares, subGrid, type Grid } from "../geometry/grid";
import { cellsOver, roundedDown } from "../operations/data/export-grid";
import { counted } from "../presentation/format";
import { clipSurface, type Region } from "../surfaces/region";
import { cellCentres } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";

export const MOST_CELLS = 2 ** 25;
/** Along the longer side, where no raster suggests a cell size. */
const USUAL_CELLS = 400;
const BATCH_CELLS = 2 ** 16;
/** Grids that differ by less than this share of a cell were meant to be one: their origins were rounded. */
const SAME_CELLS = 1e-4;

function shareCells({ transform: a }: Grid, { transform: b, width, height }: Grid): boolean {
  const aligned = (origin: 0 | 3, step: 1 | 5, count: number) => {
    const shift = (b[origin] - a[origin]) / a[step];
    return (
      Math.abs(Math.abs(b[step] / a[step]) - 1) * count < SAME_CELLS && Math.abs(shift - Math.round(shift)) < SAME_CELLS
    );
  };
  return aligned(0, 1, width) && aligned(3, 5, height);
}

export const usualCellSide = (box: Box): number => roundedDown(Math.max(widthOf(box), heightOf(box)) / USUAL_CELLS);

/** The cells of the surface's rasters over the box, if they all share one grid. */
export function sharedCells(surface: Surface, box: Box): Grid | null {
  if (surface.details.some(({ type }) => type === "rough")) return null;
  const grids = surface.details.flatMap((detail) => (detail.type === "cells" ? [detail.grid] : []));
  return grids.length > 0 && grids.every((grid) => shareCells(grids[0], grid)) ? cellsOver(grids[0], box) : null;
}

/** `side` is in map coordinates. */
export function targetGrid(surface: Surface, box: Box, side: number | undefined): Grid {
  const grid = (side === undefined && sharedCells(surface, box)) || gridOfSquares(box, side ?? usualCellSide(box));
  if (grid.width * grid.height <= MOST_CELLS) return grid;
  const message =
    `The targets would be drawn on ${grid.width} × ${grid.height} cells, and the limit is ${counted(MOST_CELLS, "cell")}. ` +
    'Give a greater "cellSize", in the unit of the analysis.';
  throw new UserError("too-large", message, { parameter: "cellSize" });
}

/** Row by row, with NaN outside the region. */
export async function cellValues(
  surface: Surface,
  region: Region,
  grid: Grid,
  progress: (fraction: number) => void,
): Promise<Float64Array> {
  const { width, height } = grid;
  const [clipped, values] = [clipSurface(surface, region), new Float64Array(width * height)];
  const rows = Math.ceil(BATCH_CELLS / width);
  for (let row = 0; row < height; row += rows) {
    progress(row / height);
    const strip = subGrid(grid, 0, row, width, Math.min(rows, height - row));
    values.set(await valuesAt(clipped, cellCentres(strip)), row * width);
  }
  return values;
}

/** The index of the cell that holds a location, or −1. A raster's edges go east and south, and our own east and north. */
export function cellAt({ width, height, transform: t }: Grid, x: number, y: number, edgesGoNorth: boolean): number {
  const along = (position: number, count: number, forward: boolean) =>
    position < -1e-9 || position > count + 1e-9
      ? NaN
      : Math.max(0, Math.min(count - 1, Math.floor(position + (forward ? 1e-9 : -1e-9))));
  const row = along((y - t[3]) / t[5], height, t[5] > 0 === edgesGoNorth);
  const index = row * width + along((x - t[0]) / t[1], width, t[1] > 0);
  return Number.isNaN(index) ? -1 : index;
}
