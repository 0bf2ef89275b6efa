// Overviews for large rasters that have none. Each cell is the one cell of the raster at its centre.
import type { RasterLevel } from "../../data/dataset";
import type { Grid } from "../../geometry/grid";
import { inOrder } from "../../in-order";
import { dispose } from "../../numerics/disposable";
import { TILE_CELLS, type Tile } from "./samples";

/** A raster of no more cells than this is drawn as it is. */
const QUICK_CELLS = 2 ** 22;
const THINNED_TILE_ROWS = 64;
const TILES_AHEAD = 3;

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

/** The runs of `cells` that lie in one tile each, as [first, end). */
function runsOf(cells: Uint32Array, side: number): [number, number][] {
  const starts = [...cells.keys()].filter(
    (i) => i === 0 || Math.floor(cells[i] / side) > Math.floor(cells[i - 1] / side),
  );
  return starts.map((start, k) => [start, starts[k + 1] ?? cells.length]);
}

/** For a file that must be unpacked whole to be seen whole: one overview, small enough to stay in the tile cache. */
export function thinnedByTiles(full: RasterLevel): RasterLevel[] {
  const { tileWidth, tileHeight } = full;
  const factor = Math.ceil(Math.sqrt((full.grid.width * full.grid.height) / QUICK_CELLS));
  if (factor < 3) return [];
  const { grid, columns, rows } = thinning(full.grid, factor);
  // A band is about a whole number of the file's tiles high, so that few are unpacked twice.
  const height = tileHeight * Math.ceil(THINNED_TILE_ROWS / tileHeight);
  const offsets = columns.map((column) => column % tileWidth);
  const readTile = async (_: number, tileRow: number) => {
    const wanted = rows.subarray(tileRow * height, (tileRow + 1) * height);
    const parts = runsOf(wanted, tileHeight).flatMap((down) =>
      runsOf(columns, tileWidth).map((across) => [...across, ...down]),
    );
    let tile: Tile | undefined;
    await inOrder(
      parts.length,
      TILES_AHEAD,
      (k) => full.readTile(Math.floor(columns[parts[k][0]] / tileWidth), Math.floor(wanted[parts[k][2]] / tileHeight)),
      (values, k) => {
        const [left, right, top, bottom] = parts[k];
        tile ??= new (values instanceof Float32Array ? Float32Array : Float64Array)(grid.width * height).fill(NaN);
        for (let row = top; row < bottom; row++) {
          const start = (wanted[row] % tileHeight) * tileWidth;
          for (let column = left; column < right; column++)
            tile[row * grid.width + column] = values[start + offsets[column]];
        }
        dispose(values);
      },
    );
    return tile ?? new Float32Array(grid.width * height).fill(NaN);
  };
  return [{ grid, tileWidth: grid.width, tileHeight: height, readTile }];
}
