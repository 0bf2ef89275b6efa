// Rasters whose tiles are worked out on demand from the cells round them in another raster.
import { transformBetween } from "../crs/transform";
import type { Frame } from "../crs/types";
import type { RasterData, RasterLevel } from "../data/dataset";
import type { Grid } from "../geometry/grid";

export const TILE_SIDE = 256;
/** Above this many cells, a map that is zoomed out cannot wait for all of them. */
const MOST_DRAWN_CELLS = 2 ** 25;

/** The tile of `source` whose first cell is (left, top), with TILE_SIDE² values. */
export type TileRule = (source: RasterLevel, left: number, top: number) => Promise<Float32Array | Float64Array>;

export const isDrawnFromOverviews = ({ levels }: RasterData): boolean =>
  levels.length > 1 && levels[0].grid.width * levels[0].grid.height > MOST_DRAWN_CELLS;

export function derivedRaster(input: RasterData, rule: TileRule): RasterData {
  const levels = input.levels.slice(0, isDrawnFromOverviews(input) ? undefined : 1).map((source): RasterLevel => ({
    grid: source.grid,
    tileWidth: TILE_SIDE,
    tileHeight: TILE_SIDE,
    readTile: (column, row) => rule(source, column * TILE_SIDE, row * TILE_SIDE),
  }));
  return { type: "raster", levels, bands: 1, categories: null, crs: input.crs, warnings: [] };
}

/**
 * For each of some cells, given as [column, row, …]: the map vectors [x, y] of a step of one column and of one row.
 * They vary over a raster that is in degrees or in another projection.
 */
export type CellSteps = (grid: Grid, cells: readonly number[]) => Float64Array;

export function cellStepsOf({ crs }: RasterData, frame: Frame): CellSteps {
  const toMap = transformBetween(crs ?? frame.typedCrs ?? frame.crs, frame.crs);
  return ({ transform: t }, cells) => {
    const steps = new Float64Array(2 * cells.length);
    if (!toMap) return steps.map((_, i) => [t[1], t[4], t[2], t[5]][i % 4]);
    // The middles of a cell's left, right, upper and lower sides.
    const offsets = [0, 0.5, 1, 0.5, 0.5, 0, 0.5, 1];
    const sides = new Float64Array(4 * cells.length);
    for (let i = 0; i < sides.length; i += 2) {
      const [column, row] = [cells[2 * (i >> 3)] + offsets[i % 8], cells[2 * (i >> 3) + 1] + offsets[(i % 8) + 1]];
      sides[i] = t[0] + column * t[1] + row * t[2];
      sides[i + 1] = t[3] + column * t[4] + row * t[5];
    }
    const placed = toMap.forward(sides);
    return steps.map((_, i) => placed[2 * i - (i % 2) + 2] - placed[2 * i - (i % 2)]);
  };
}
