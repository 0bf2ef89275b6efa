// Overviews for large rasters that have none. Each cell is the one cell of the raster at its centre.
import type { RasterLevel } from "../../data/dataset";
import type { Grid } from "../../geometry/grid";
import { TILE_CELLS, type Tile } from "./samples";

/** A raster of no more cells than this is drawn as it is. */
const QUICK_CELLS = 2 ** 22;
const THINNED_TILE_ROWS = 64;

/** A grid over the same ground with fewer cells. */
export function coarserGrid({ width, height, transform: t }: Grid, newWidth: number, newHeight: number): Grid {
  const [across, down] = [width / newWidth, height / newHeight];
  return {
    width: newWidth,
    height: newHeight,
    transform: [t[0], t[1] * across, t[2] * down, t[3], t[4] * across, t[5] * down],
  };
}

function thinning(full: Grid, factor: number): { grid: Grid; columns: Uint32Array; rows: Uint32Array } {
  const centres = (count: number) => {
    const kept = Math.ceil(count / factor);
    return new Uint32Array(kept).map((_, i) => ((i + 0.5) * count) / kept);
  };
  const [columns, rows] = [centres(full.width), centres(full.height)];
  return { grid: coarserGrid(full, columns.length, rows.length), columns, rows };
}

/** For a file whose single rows are cheap to read: most rows are then never touched. */
export function thinnedByRows(full: Grid, readRow: (row: number) => Promise<Tile>): RasterLevel[] {
  const levels: RasterLevel[] = [];
  const cells = full.width * full.height;
  for (let factor = 4; cells > QUICK_CELLS && cells / factor ** 2 > TILE_CELLS / 4; factor *= 2) {
    const { grid, columns, rows } = thinning(full, factor);
    const readTile = async (_: number, tileRow: number) => {
      const tile = new Float64Array(grid.width * THINNED_TILE_ROWS).fill(NaN);
      for (const [i, row] of rows.subarray(tileRow * THINNED_TILE_ROWS, (tileRow + 1) * THINNED_TILE_ROWS).entries()) {
        const values = await readRow(row);
        for (let column = 0; column < columns.length; column++)
          tile[i * columns.length + column] = values[columns[column]];
      }
      return tile;
    };
    levels.push({ grid, tileWidth: grid.width, tileHeight: THINNED_TILE_ROWS, readTile });
  }
  return levels;
}

/** For a file that must be unpacked whole to be seen whole: one overview, small enough to stay in the tile cache. */
export function thinnedByTiles(full: RasterLevel): RasterLevel[] {
  const { tileWidth, tileHeight } = full;
  const factor = Math.ceil(Math.sqrt((full.grid.width * full.grid.height) / QUICK_CELLS));
  if (factor < 3) return [];
  const { grid, columns, rows } = thinning(full.grid, factor);
  const height = Math.max(THINNED_TILE_ROWS, Math.ceil(TILE_CELLS / grid.width));
  const readTile = async (_: number, tileRow: number) => {
    const tile = new Float64Array(grid.width * height).fill(NaN);
    const wanted = rows.subarray(tileRow * height, (tileRow + 1) * height);
    const endOfRun = (cells: Uint32Array, start: number, side: number) => {
      const end = cells.findIndex((cell, i) => i > start && Math.floor(cell / side) > Math.floor(cells[start] / side));
      return end < 0 ? cells.length : end;
    };
    for (let top = 0, bottom; top < wanted.length; top = bottom) {
      bottom = endOfRun(wanted, top, tileHeight);
      for (let left = 0, right; left < columns.length; left = right) {
        right = endOfRun(columns, left, tileWidth);
        const values = await full.readTile(Math.floor(columns[left] / tileWidth), Math.floor(wanted[top] / tileHeight));
        for (let row = top; row < bottom; row++)
          for (let column = left; column < right; column++)
            tile[row * grid.width + column] =
              values[(wanted[row] % tileHeight) * tileWidth + (columns[column] % tileWidth)];
      }
    }
    return tile;
  };
  return [{ grid, tileWidth: grid.width, tileHeight: height, readTile }];
}
