import { LRUCache } from "lru-cache";
import type { RasterData, RasterLevel } from "../data/dataset";
import { heightOf, widthOf, type Box } from "../geometry/box";
import { isRotated, type Grid } from "../geometry/grid";
import type { Surface } from "./surface";

type Tile = Float32Array | Float64Array;

/** Where a raster lies on the map. `toNative` is null if it is in the map's own CRS. */
export interface RasterPlacement {
  readonly toNative: ((xy: Float64Array) => Float64Array) | null;
  readonly extent: Box;
}

const TILE_CACHE_BYTES = 384 * 2 ** 20;
/** A location this share of a cell from an edge is on it, whatever the rounding of the arithmetic. */
const EDGE_TOLERANCE = 1e-9;

const tiles = new LRUCache<string, Tile>({
  maxSize: TILE_CACHE_BYTES,
  sizeCalculation: (tile) => tile.byteLength + 1,
});
const levelIds = new WeakMap<RasterLevel, number>();
let levelCount = 0;

async function cachedTile(level: RasterLevel, column: number, row: number): Promise<Tile> {
  if (!levelIds.has(level)) levelIds.set(level, levelCount++);
  const key = `${levelIds.get(level)} ${column} ${row}`;
  const tile = tiles.get(key) ?? (await level.readTile(column, row));
  tiles.set(key, tile);
  return tile;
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
  const parts: { x: number; y: number; tile: Tile }[] = [];
  for (let y = Math.max(0, top); y < bottom; y += tileHeight - (y % tileHeight)) {
    for (let x = Math.max(0, left); x < right; x += tileWidth - (x % tileWidth))
      parts.push({ x, y, tile: await cachedTile(level, Math.floor(x / tileWidth), Math.floor(y / tileHeight)) });
  }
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

/** The cell at a position along one axis, or −1. On an edge: the next cell if `forward`, else the one before. */
function cellAt(position: number, count: number, forward: boolean): number {
  if (!(position >= -EDGE_TOLERANCE && position <= count + EDGE_TOLERANCE)) return -1;
  const cell = Math.floor(forward ? position + EDGE_TOLERANCE : position - EDGE_TOLERANCE);
  return cell < 0 ? 0 : cell < count ? cell : count - 1;
}

/** Chains the sites of each tile together, and finds each site's place in its tile. Edges go to the east and south. */
function locate({ grid, tileWidth, tileHeight }: RasterLevel, xy: Float64Array, tilesAcross: number) {
  const t = grid.transform;
  const determinant = t[1] * t[5] - t[2] * t[4];
  const [columnsRunEast, rowsRunSouth] = [t[1] >= 0, t[5] <= 0];
  const firstSites = new Int32Array(tilesAcross * Math.ceil(grid.height / tileHeight)).fill(-1);
  const nextSites = new Int32Array(xy.length / 2);
  const places = new Uint32Array(xy.length / 2);
  for (let i = 0; i < places.length; i++) {
    const dx = xy[2 * i] - t[0];
    const dy = xy[2 * i + 1] - t[3];
    const column = cellAt((dx * t[5] - dy * t[2]) / determinant, grid.width, columnsRunEast);
    const row = cellAt((dy * t[1] - dx * t[4]) / determinant, grid.height, rowsRunSouth);
    if (column < 0 || row < 0) continue;
    const tile = Math.floor(row / tileHeight) * tilesAcross + Math.floor(column / tileWidth);
    places[i] = (row % tileHeight) * tileWidth + (column % tileWidth);
    nextSites[i] = firstSites[tile];
    firstSites[tile] = i;
  }
  return { firstSites, nextSites, places };
}

function copyChain(tile: Tile, first: number, nextSites: Int32Array, places: Uint32Array, values: Float64Array): void {
  for (let i = first; i >= 0; i = nextSites[i]) values[i] = tile[places[i]];
}

/** The values of the cells that hold these locations. Only the tiles that are needed are read, each once. */
async function lookUp(level: RasterLevel, xy: Float64Array): Promise<Float64Array> {
  const tilesAcross = Math.ceil(level.grid.width / level.tileWidth);
  const { firstSites, nextSites, places } = locate(level, xy, tilesAcross);
  const values = new Float64Array(places.length).fill(NaN);
  for (let index = 0; index < firstSites.length; index++) {
    if (firstSites[index] < 0) continue;
    const tile = await cachedTile(level, index % tilesAcross, Math.floor(index / tilesAcross));
    copyChain(tile, firstSites[index], nextSites, places, values);
  }
  return values;
}

/** Where `part` lies in an unrotated grid, if its cells are that grid's own. */
function windowOf(grid: Grid, part: Grid): [left: number, top: number, width: number, height: number] | null {
  const [t, own] = [grid.transform, part.transform];
  if (isRotated(grid) || [1, 2, 4, 5].some((i) => t[i] !== own[i])) return null;
  const [left, top] = [(own[0] - t[0]) / t[1], (own[3] - t[3]) / t[5]];
  const aligned = [left, top].every((offset) => Math.abs(offset - Math.round(offset)) < 1e-3);
  return aligned ? [Math.round(left), Math.round(top), part.width, part.height] : null;
}

/** A raster as a function of map coordinates. Nothing is resampled: each location is carried into the raster's grid. */
export function rasterSurface({ levels, categories }: RasterData, { toNative, extent }: RasterPlacement): Surface {
  const { grid } = levels[0];
  const cellSide = ({ width, height }: Grid) => Math.sqrt((widthOf(extent) * heightOf(extent)) / (width * height));
  // Codes that share a name are one category.
  const names = [...new Set(categories?.map(({ name }) => name))];
  const indices = categories && new Map(categories.map(({ code, name }) => [code, names.indexOf(name)]));
  return {
    scale: categories ? { type: "category", categories: names } : { type: "number" },
    details: [toNative || isRotated(grid) ? { type: "rough" } : { type: "cells", grid }],
    async evaluate(sites) {
      const { pixelSize = 0 } = sites;
      const level = levels.findLast((overview) => cellSide(overview.grid) <= pixelSize) ?? levels[0];
      const window = !toNative && !sites.anchors && sites.grid && windowOf(level.grid, sites.grid);
      const places = () => (toNative ? toNative(sites.anchors ?? sites.xy) : (sites.anchors ?? sites.xy));
      const values = window ? (await readWindow(level, ...window)).copy() : await lookUp(level, places());
      if (indices) for (let i = 0; i < values.length; i++) values[i] = indices.get(values[i]) ?? NaN;
      return values;
    },
  };
}
