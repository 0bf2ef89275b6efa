// Reads rasters through one cache of unpacked tiles.
import { LRUCache } from "lru-cache";
import type { RasterLevel } from "../data/dataset";

type Tile = Float32Array | Float64Array;

/** Enough for two rows of tiles from each of twenty grids 5,000 cells wide. */
const TILE_CACHE_BYTES = 384 * 2 ** 20;

const tiles = new LRUCache<string, Tile>({
  maxSize: TILE_CACHE_BYTES,
  sizeCalculation: (tile) => tile.byteLength + 1,
});
const beingRead = new Map<string, Promise<Tile>>();
const levelIds = new WeakMap<RasterLevel, number>();
let levelCount = 0;

export async function cachedTile(level: RasterLevel, column: number, row: number): Promise<Tile> {
  if (!levelIds.has(level)) levelIds.set(level, levelCount++);
  const key = `${levelIds.get(level)} ${column} ${row}`;
  const known = tiles.get(key) ?? beingRead.get(key);
  if (known) return known;
  const reading = level.readTile(column, row);
  beingRead.set(key, reading);
  try {
    const tile = await reading;
    tiles.set(key, tile);
    return tile;
  } finally {
    beingRead.delete(key);
  }
}

/** Some cells of a raster, with NaN beyond its grid. */
export interface RasterWindow {
  /** The raster holds them in single precision. */
  readonly single: boolean;
  /** Row by row, in memory that the next window will use: fresh memory costs more than all the copying. */
  borrow(): Float64Array;
  /** Row by row. */
  copy(): Float64Array;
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
  const reading: Promise<{ x: number; y: number; tile: Tile }>[] = [];
  for (let y = Math.max(0, top); y < bottom; y += tileHeight - (y % tileHeight)) {
    for (let x = Math.max(0, left); x < right; x += tileWidth - (x % tileWidth))
      reading.push(
        cachedTile(level, Math.floor(x / tileWidth), Math.floor(y / tileHeight)).then((tile) => ({ x, y, tile })),
      );
  }
  const parts = await Promise.all(reading);
  function copyInto(values: Float64Array): Float64Array {
    if (left < 0 || top < 0 || right < left + width || bottom < top + height) values.fill(NaN);
    for (const { x, y, tile } of parts) {
      const length = Math.min(right - x, tileWidth - (x % tileWidth));
      for (let row = y, last = Math.min(bottom, y - (y % tileHeight) + tileHeight); row < last; row++) {
        const first = (row % tileHeight) * tileWidth + (x % tileWidth);
        values.set(tile.subarray(first, first + length), (row - top) * width + x - left);
      }
    }
    return values;
  }
  return {
    single: parts.every(({ tile }) => tile instanceof Float32Array),
    copy: () => copyInto(new Float64Array(width * height)),
    borrow() {
      if (lent.length < width * height) lent = new Float64Array(width * height);
      return copyInto(lent.subarray(0, width * height));
    },
  };
}
