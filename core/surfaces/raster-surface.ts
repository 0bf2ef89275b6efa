import type { RasterData, RasterLevel } from "../data/dataset";
import { heightOf, widthOf, type Box } from "../geometry/box";
import { isRotated, type Grid } from "../geometry/grid";
import { inOrder } from "../in-order";
import { roomForValues } from "./passing-sites";
import { borrowTile, readWindow } from "./raster-tiles";
import { extentOfSites, type Sites } from "./sites";
import type { Surface } from "./surface";

type Tile = Float32Array | Float64Array;

/** Where a raster lies on the map. `toNative` is null if it is in the map's own CRS. */
export interface RasterPlacement {
  readonly toNative: ((xy: Float64Array) => Float64Array) | null;
  readonly extent: Box;
}

/** How many tiles are being unpacked while one is read. */
const TILES_AHEAD = 3;
/** Sites are looked up in one window of cells if it has no more than this many for each, and in all. */
const [WINDOW_CELLS_PER_SITE, WINDOW_CELLS] = [16, 2 ** 20];
/** A location this share of a cell from an edge is on it, whatever the rounding of the arithmetic. */
const EDGE_TOLERANCE = 1e-9;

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
  const needed: number[] = [];
  for (let index = 0; index < firstSites.length; index++) if (firstSites[index] >= 0) needed.push(index);
  await inOrder(
    needed.length,
    TILES_AHEAD,
    (k) => borrowTile(level, needed[k] % tilesAcross, Math.floor(needed[k] / tilesAcross)),
    ({ tile, giveBack }, k) => {
      copyChain(tile, firstSites[needed[k]], nextSites, places, values);
      giveBack();
    },
  );
  return values;
}

/** `axes` holds, for x and then y: the window's origin, its cells per unit, and the nudge that settles an edge. */
function gatherCells(
  cells: Float64Array,
  width: number,
  axes: Float64Array,
  xy: Float64Array,
  values: Float64Array,
): Float64Array {
  const west = axes[0];
  const columnsPerUnit = axes[1];
  const columnShift = axes[2];
  const north = axes[3];
  const rowsPerUnit = axes[4];
  const rowShift = axes[5];
  for (let i = 0; i < values.length; i++) {
    const column = ((xy[2 * i] - west) * columnsPerUnit + columnShift) | 0;
    values[i] = cells[(((xy[2 * i + 1] - north) * rowsPerUnit + rowShift) | 0) * width + column];
  }
  return values;
}

/** The same, several times quicker, for sites that lie close together and well within an unrotated grid. Else null. */
async function lookUpNearby(level: RasterLevel, sites: Sites): Promise<Float64Array | null> {
  const { grid } = level;
  const { transform: t } = grid;
  const box = isRotated(grid) ? null : extentOfSites(sites);
  if (!box) return null;
  const spanOf = (low: number, high: number, origin: number, step: number, count: number, forward: boolean) => {
    const ends = [(low - origin) / step, (high - origin) / step];
    const [least, greatest] = [Math.min(...ends), Math.max(...ends)];
    const first = Math.floor(least) - 1;
    const length =
      least > 2 * EDGE_TOLERANCE && greatest < count - 2 * EDGE_TOLERANCE ? Math.floor(greatest) + 2 - first : NaN;
    return { first, length, axis: [origin, 1 / step, (forward ? EDGE_TOLERANCE : -EDGE_TOLERANCE) - first] };
  };
  const columns = spanOf(box[0], box[2], t[0], t[1], grid.width, t[1] >= 0);
  const rows = spanOf(box[1], box[3], t[3], t[5], grid.height, t[5] <= 0);
  const xy = sites.anchors ?? sites.xy;
  if (!(columns.length * rows.length <= Math.min(WINDOW_CELLS, (WINDOW_CELLS_PER_SITE * xy.length) / 2))) return null;
  const window = await readWindow(level, columns.first, rows.first, columns.length, rows.length);
  return gatherCells(
    window.borrow(),
    columns.length,
    Float64Array.of(...columns.axis, ...rows.axis),
    xy,
    roomForValues(sites),
  );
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
      const values = window
        ? (await readWindow(level, ...window)).copyInto(roomForValues(sites))
        : ((toNative ? null : await lookUpNearby(level, sites)) ?? (await lookUp(level, places())));
      if (indices) for (let i = 0; i < values.length; i++) values[i] = indices.get(values[i]) ?? NaN;
      return values;
    },
  };
}
