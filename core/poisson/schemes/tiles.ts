// Equal rectangular tiles, and how much of a region each one holds.
import { heightOf, widthOf, type Box } from "../../geometry/box";
import { ON_EDGE, cellAlong } from "../../geometry/grid";
import { breakLinesOf, cutByLines, latticeSize } from "../../quadrature/break-lines";
import { SITE_BUDGET } from "../../quadrature/build";
import { placeSites } from "../../quadrature/place-sites";
import { variesSmoothly } from "../../surfaces/jumps";
import { insideFlags, type Region } from "../../surfaces/region";
import { indicesOf, pickSites, pickValues } from "../../surfaces/sites";
import { detailsOf, type Detail } from "../../surfaces/surface";
import type { WeightedSites } from "../scheme";

/** `nx` × `ny` tiles that fill a box, numbered in rows from the south-west. */
export interface Tiles {
  readonly box: Box;
  readonly nx: number;
  readonly ny: number;
}

/** Ground whose outline cannot be followed is measured in about this many pieces. */
const PIECES = 2 ** 19;

export const tileArea = ({ box, nx, ny }: Tiles, unitLength: number): number =>
  (widthOf(box) * heightOf(box)) / (nx * ny * unitLength ** 2);

/** The tile of each location. A tile holds its left and lower edges, and the last ones their outer edges too. */
export function tilesAt({ box, nx, ny }: Tiles, xy: Float64Array): Uint32Array {
  const [west, south, width, height] = [box[0], box[1], widthOf(box), heightOf(box)];
  const found = new Uint32Array(xy.length / 2);
  for (let i = 0; i < found.length; i++) {
    const column = cellAlong((nx * (xy[2 * i] - west)) / width, nx);
    const row = cellAlong((ny * (xy[2 * i + 1] - south)) / height, ny);
    found[i] = row * nx + column;
  }
  return found;
}

export function tileCentres({ box, nx, ny }: Tiles, chosen: Uint32Array): Float64Array {
  const [west, south, across, up] = [box[0], box[1], widthOf(box) / nx, heightOf(box) / ny];
  const xy = new Float64Array(2 * chosen.length);
  for (let i = 0; i < chosen.length; i++) {
    const column = chosen[i] % nx;
    xy[2 * i] = west + (column + 0.5) * across;
    xy[2 * i + 1] = south + ((chosen[i] - column) / nx + 0.5) * up;
  }
  return xy;
}

export function everyTile({ nx, ny }: Tiles): Uint32Array {
  const all = new Uint32Array(nx * ny);
  for (let i = 0; i < all.length; i++) all[i] = i;
  return all;
}

/** [xmin, ymin, xmax, ymax] of each tile's part within a box, where it has one. */
function boxesWithin({ box, nx, ny }: Tiles, chosen: Uint32Array, within: Box): Float64Array {
  const [west, south, across, up] = [box[0], box[1], widthOf(box) / nx, heightOf(box) / ny];
  const boxes = new Float64Array(4 * chosen.length);
  let at = 0;
  for (let i = 0; i < chosen.length; i++) {
    const column = chosen[i] % nx;
    const row = (chosen[i] - column) / nx;
    boxes[at] = Math.max(within[0], west + column * across);
    boxes[at + 1] = Math.max(within[1], south + row * up);
    boxes[at + 2] = Math.min(within[2], west + (column + 1) * across);
    boxes[at + 3] = Math.min(within[3], south + (row + 1) * up);
    if (boxes[at + 2] - boxes[at] > 4 * ON_EDGE * across && boxes[at + 3] - boxes[at + 1] > 4 * ON_EDGE * up) at += 4;
  }
  return boxes.subarray(0, at);
}

export interface TileParts extends WeightedSites {
  /** The tile that each part belongs to. */
  readonly tiles: Uint32Array;
}

/**
 * The parts of some tiles that lie in a region, each with a location inside it and its area. They are split by `more`
 * details too. Areas are exact where the region follows polygons and raster cells.
 */
export async function partsOfTiles(
  tiles: Tiles,
  chosen: Uint32Array,
  region: Region,
  unitLength: number,
  more: readonly Detail[] = [],
): Promise<TileParts> {
  const { box } = region;
  const details = [...detailsOf(region.conditions), ...more];
  const lines = breakLinesOf(box, details);
  const followed = latticeSize(lines) <= SITE_BUDGET;
  const boxes = boxesWithin(tiles, chosen, box);
  const cells = followed ? cutByLines(boxes, lines) : boxes;
  const exact = followed && !variesSmoothly(details) && !details.some(({ type }) => type === "rough");
  const pieces = exact
    ? undefined
    : new Int32Array(cells.length / 2).fill(Math.ceil(Math.sqrt((4 * PIECES) / cells.length)));
  const polygons = [...new Set(details.flatMap((detail) => (detail.type === "edges" ? [detail.polygons] : [])))];
  const all = placeSites(box, cells, polygons, "centre", unitLength ** 2, pieces);
  let [sites, weights] = [{ xy: all.sites.anchors ?? all.sites.xy }, all.weights];
  if (region.conditions.length > 0) {
    const inside = indicesOf(await insideFlags(region, sites));
    [sites, weights] = [{ xy: pickSites(sites, inside).xy }, pickValues(weights, inside)];
  }
  return { sites, weights, tiles: tilesAt(tiles, sites.xy) };
}
