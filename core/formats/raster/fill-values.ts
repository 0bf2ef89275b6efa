import type { RasterLevel } from "../../data/dataset";
import type { Reading } from "../reading";
import { USUAL_FILLS } from "../usual-fills";
import type { SampleType, Tile } from "./samples";

/** No measurement is this great. It is a little under 10³⁰, which a 32-bit float holds only roughly. */
export const HUGE = 0.999999e30;
/** How many cells are searched when a raster is opened. */
const SEARCHED_CELLS = 2 ** 22;

export interface Fill {
  /** The value that fills this tile's gaps, or NaN. */
  valueIn(tile: Tile): number;
}

/** The column and row of every tile. */
export function* tilesOf({ grid, tileWidth, tileHeight }: RasterLevel): Generator<[number, number]> {
  for (let row = 0; row * tileHeight < grid.height; row++)
    for (let column = 0; column * tileWidth < grid.width; column++) yield [column, row];
}

/** All the tiles of a small raster. Of a large one, the corners (where gaps usually are) and a scatter of others. */
export function tilesToSearch(level: RasterLevel, cells: number): [number, number][] {
  const [across, down] = [
    Math.ceil(level.grid.width / level.tileWidth),
    Math.ceil(level.grid.height / level.tileHeight),
  ];
  const affordable = Math.floor(cells / (level.tileWidth * level.tileHeight));
  if (across * down <= affordable) return [...tilesOf(level)];
  const chosen = new Set([0, across - 1, (down - 1) * across, down * across - 1]);
  for (let i = 1; i <= Math.max(1, affordable - 4); i++)
    chosen.add(Math.floor(((i * 0.6180339887) % 1) * across * down));
  return [...chosen].map((index) => [index % across, Math.floor(index / across)]);
}

/**
 * Looks for the marks of gaps in a raster that declares no nodata value: a lowest value of −9999 or the like, and huge
 * values. A large raster is only sampled at first, so each tile is searched again as it is read, and may add a warning.
 */
export async function findFill(
  reading: Reading,
  level: RasterLevel,
  type: SampleType,
  given: number,
): Promise<Fill | null> {
  if (type.kind === "uint" || type.bits <= 8) return null;
  let lowest = Infinity;
  let huge = NaN;
  let fill = NaN;
  const search = (tile: Tile) => {
    let low = lowest;
    for (let i = 0; i < tile.length; i++) {
      const value = tile[i];
      if (value === given) continue;
      if (value >= HUGE || value <= -HUGE) huge ||= value;
      else if (value < low) low = value;
    }
    lowest = low;
  };
  const conclude = () => {
    if (Number.isNaN(fill) && USUAL_FILLS.includes(lowest)) fill = lowest;
    for (const value of [fill, huge].filter(Boolean))
      reading.warn(
        `it declares no nodata value, but holds ${Number(value.toPrecision(7))}. Those cells were taken as missing.`,
      );
    return fill;
  };
  const tiles = tilesToSearch(level, SEARCHED_CELLS);
  for (const [column, row] of tiles) search(await level.readTile(column, row));
  conclude();
  const searchedAll =
    tiles.length === Math.ceil(level.grid.width / level.tileWidth) * Math.ceil(level.grid.height / level.tileHeight);
  return { valueIn: (tile) => (searchedAll ? fill : (search(tile), conclude())) };
}
