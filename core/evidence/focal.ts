// Statistics of the cells in a moving window.
import type { Frame } from "../crs/types";
import type { RasterData } from "../data/dataset";
import type { Grid } from "../geometry/grid";
import { runKernel } from "../kernels/runtime";
import { readWindow } from "../surfaces/raster-tiles";
import { cellStepsOf, derivedRaster, TILE_SIDE } from "./derived-raster";

/** In the order in which the kernel knows them. */
export const STATISTICS = ["mean", "sd", "min", "max", "range", "median", "sum"] as const;

export interface FocalSettings {
  readonly statistic: (typeof STATISTICS)[number];
  /** In cells. */
  readonly size?: number;
  /** In the unit of the analysis. */
  readonly radius?: number;
}

/** For each row of a window, from its top: how many cells it reaches to either side. */
export type Reaches = Int32Array;

export const MOST_REACH = 500;

export const cellsIn = (reaches: Reaches): number => reaches.reduce((cells, reach) => cells + 2 * reach + 1, 0);

function square(reach: number): Reaches {
  return new Int32Array(2 * reach + 1).fill(reach);
}

/** A centre that is on the circle, but for rounding, is within it. No reach is much above `MOST_REACH`. */
function disc(radius: number, [columnX, columnY, rowX, rowY]: Float64Array): Reaches {
  const [width, height, outer] = [Math.hypot(columnX, columnY), Math.hypot(rowX, rowY), radius * (1 + 1e-9)];
  const cells = (length: number, side: number) => Math.min(MOST_REACH + 1, Math.floor(length / side) || 0);
  const rows = cells(outer, height);
  return new Int32Array(2 * rows + 1).map((_, i) => cells(Math.sqrt(outer ** 2 - ((i - rows) * height) ** 2), width));
}

/** The window round a cell of the raster or of one of its overviews. */
export function windowsOf(input: RasterData, { size = 1, radius }: FocalSettings, frame: Frame) {
  const stepsAt = cellStepsOf(input, frame);
  return (grid: Grid, column: number, row: number): Reaches =>
    radius === undefined
      ? square(Math.floor((size * grid.width) / input.levels[0].grid.width / 2))
      : disc(radius * frame.unitLength, stepsAt(grid, [column, row]));
}

export function focalRaster(input: RasterData, settings: FocalSettings, frame: Frame): RasterData {
  const { statistic } = settings;
  const [windowAt, full] = [windowsOf(input, settings, frame), input.levels[0].grid];
  return derivedRaster(input, async (source, left, top) => {
    const { grid } = source;
    const column = (left + Math.min(left + TILE_SIDE, grid.width)) / 2;
    const row = (top + Math.min(top + TILE_SIDE, grid.height)) / 2;
    let reaches = windowAt(grid, column, row);
    // On an overview the window may shrink to one cell, which has no spread.
    if (grid !== full && cellsIn(reaches) === 1 && (statistic === "sd" || statistic === "range")) reaches = square(1);
    const [across, down] = [Math.max(...reaches), reaches.length >> 1];
    const padded = [TILE_SIDE + 2 * across, TILE_SIDE + 2 * down] as const;
    const window = await readWindow(source, left - across, top - down, ...padded);
    const values = window.borrow();
    const output = runKernel("focalTile", values, TILE_SIDE, reaches, STATISTICS.indexOf(statistic));
    const tile = output.floatsInto(values);
    if (grid !== full && statistic === "sum") {
      const shrinkage = full.width / grid.width;
      const factor = cellsIn(windowAt(full, column * shrinkage, row * shrinkage)) / cellsIn(reaches);
      for (let i = 0; i < tile.length; i++) tile[i] *= factor;
    }
    // A spread needs no more than seven digits, however many the values have.
    return window.single || statistic === "sd" ? new Float32Array(tile) : tile.slice();
  });
}
