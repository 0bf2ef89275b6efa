// Reads rasters through one cache of unpacked tiles.
import { LRUCache } from "lru-cache";
import type { RasterLevel } from "../data/dataset";
import { dispose } from "../numerics/disposable";

type Tile = Float32Array | Float64Array;

/** Enough for two rows of tiles from each of twenty grids 5,000 cells wide. */
const TILE_CACHE_BYTES = 320 * 2 ** 20;

/** A tile that has been asked for. */
export interface TileLoan {
  readonly tile: Tile;
  /** Says that it will not be read again, so the cache may free it. Otherwise the garbage collector does, later. */
  giveBack(): void;
}

interface Entry {
  readonly reading: Promise<Tile>;
  tile?: Tile;
  borrowers: number;
}

const tiles = new LRUCache<string, Entry>({
  maxSize: TILE_CACHE_BYTES,
  dispose({ tile, borrowers }) {
    if (tile && borrowers === 0) dispose(tile);
  },
});
const beingRead = new Map<string, Entry>();
const levelIds = new WeakMap<RasterLevel, number>();
let levelCount = 0;

function entryFor(level: RasterLevel, column: number, row: number): Entry {
  if (!levelIds.has(level)) levelIds.set(level, levelCount++);
  const key = `${levelIds.get(level)} ${column} ${row}`;
  const known = tiles.get(key) ?? beingRead.get(key);
  if (known) return known;
  const keep = (tile: Tile) => {
    entry.tile = tile;
    tiles.set(key, entry, { size: tile.byteLength + 1 });
    return tile;
  };
  const reading = level
    .readTile(column, row)
    .then(keep)
    .finally(() => beingRead.delete(key));
  const entry: Entry = { reading, borrowers: 0 };
  beingRead.set(key, entry);
  return entry;
}

export async function borrowTile(level: RasterLevel, column: number, row: number): Promise<TileLoan> {
  const entry = entryFor(level, column, row);
  entry.borrowers++;
  return { tile: await entry.reading, giveBack: () => void entry.borrowers-- };
}

/** Some cells of a raster, with NaN beyond its grid. They can be read once. */
export interface RasterWindow {
  /** The raster holds them in single precision. */
  readonly single: boolean;
  /** Row by row, in memory that the next window will use: fresh memory costs more than all the copying. */
  borrow(): Float64Array;
  /** Row by row. */
  copyInto(values: Float64Array): Float64Array;
}

let lent = new Float64Array();

/** The `width` × `height` cells whose first is (left, top). */
export async function readWindow(
  level: RasterLevel,
  left: number,
  top: number,
  width: number,
  height: number,
): Promise<RasterWindow> {
  const { grid, tileWidth, tileHeight } = level;
  const [right, bottom] = [Math.min(grid.width, left + width), Math.min(grid.height, top + height)];
  const reading: Promise<TileLoan & { x: number; y: number }>[] = [];
  for (let y = Math.max(0, top); y < bottom; y += tileHeight - (y % tileHeight)) {
    for (let x = Math.max(0, left); x < right; x += tileWidth - (x % tileWidth))
      reading.push(
        borrowTile(level, Math.floor(x / tileWidth), Math.floor(y / tileHeight)).then((loan) => ({ x, y, ...loan })),
      );
  }
  const parts = await Promise.all(reading);
  let read = false;
  function copyInto(values: Float64Array): Float64Array {
    if (read) throw new Error("A raster's window was read twice.");
    read = true;
    if (left < 0 || top < 0 || right < left + width || bottom < top + height) values.fill(NaN);
    for (const { x, y, tile, giveBack } of parts) {
      const length = Math.min(right - x, tileWidth - (x % tileWidth));
      for (let row = y, last = Math.min(bottom, y - (y % tileHeight) + tileHeight); row < last; row++) {
        const first = (row % tileHeight) * tileWidth + (x % tileWidth);
        values.set(tile.subarray(first, first + length), (row - top) * width + x - left);
      }
      giveBack();
    }
    return values;
  }
  return {
    single: parts.every(({ tile }) => tile instanceof Float32Array),
    copyInto,
    borrow() {
      if (lent.length < width * height) lent = new Float64Array(width * height);
      return copyInto(lent.subarray(0, width * height));
    },
  };
}
