// Sites for integrals that need tens of millions of them, made a block of ground at a time so that rasters are read once.
import { heightOf, widthOf, type Box } from "../geometry/box";
import type { Random } from "../numerics/random";
import type { Sites } from "../surfaces/sites";
import type { Detail } from "../surfaces/surface";
import { finestCellSide } from "./break-lines";
import { evenCells } from "./cells";

/** A block is about as large as a raster's tile. */
const BLOCK_CELLS = 256;
const [LEAST_BLOCKS_ACROSS, MOST_BLOCKS_ACROSS] = [8, 64];
const GOLDEN = (Math.sqrt(5) - 1) / 2;

const boxAt = (cells: Float64Array, i: number): Box => [
  cells[4 * i],
  cells[4 * i + 1],
  cells[4 * i + 2],
  cells[4 * i + 3],
];

export const areaOf = (box: Box, unitLength: number): number => (widthOf(box) * heightOf(box)) / unitLength ** 2;

/** About `across`² equal boxes, row by row. */
export function divideBox(box: Box, across: number): Box[] {
  const cells = evenCells(box, across);
  return Array.from({ length: cells.length / 4 }, (_, i) => boxAt(cells, i));
}

export function blocksOver(box: Box, details: readonly Detail[]): Box[] {
  const across = Math.sqrt(widthOf(box) * heightOf(box)) / (BLOCK_CELLS * finestCellSide(details));
  return divideBox(box, Math.min(MOST_BLOCKS_ACROSS, Math.max(LEAST_BLOCKS_ACROSS, Math.round(across))));
}

/** A box, and how many sites it is to have. */
export interface Patch {
  readonly box: Box;
  readonly count: number;
}

function writeLattice(xy: Float64Array, start: number, { box, count }: Patch, east: number, north: number): void {
  const west = box[0];
  const south = box[1];
  const step = widthOf(box) / count;
  const height = heightOf(box);
  for (let i = 0, at = 2 * start; i < count; i++) {
    const turns = north + i * GOLDEN;
    xy[at++] = west + (i + east) * step;
    xy[at++] = south + (turns - Math.floor(turns)) * height;
  }
}

/**
 * A golden-ratio lattice in each patch in turn, shifted at random. A sum over it is unbiased. No two sites share an x or
 * a y, so its error over raster cells falls much faster than that of a square grid or of independent sites. The
 * coordinates are put in `room` if they fit.
 */
export function latticeSites(patches: readonly Patch[], random: Random, room?: Float64Array): Sites {
  const length = 2 * patches.reduce((total, { count }) => total + count, 0);
  const xy = room && length <= room.length ? room.subarray(0, length) : new Float64Array(length);
  let start = 0;
  for (const patch of patches) {
    writeLattice(xy, start, patch, random.coarseUniform(), random.coarseUniform());
    start += patch.count;
  }
  return { xy };
}
