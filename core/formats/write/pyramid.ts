import { runKernel } from "../../kernels/runtime";
import type { Tile } from "../raster/samples";

export const TILE_SIDE = 256;

export interface PyramidLevel {
  readonly width: number;
  readonly height: number;
  readonly across: number;
  readonly down: number;
}

/** The full size, then halves of it until one tile holds all. */
export function pyramidLevels(width: number, height: number): PyramidLevel[] {
  const level = { width, height, across: Math.ceil(width / TILE_SIDE), down: Math.ceil(height / TILE_SIDE) };
  return level.across * level.down === 1
    ? [level]
    : [level, ...pyramidLevels(Math.ceil(width / 2), Math.ceil(height / 2))];
}

/** How a kernel takes a tile: as its raw words, and the size of a value. */
export function tileArguments(tile: Tile): [words: Int32Array, size: number] {
  return [new Int32Array(tile.buffer, tile.byteOffset, tile.byteLength / 4), tile.BYTES_PER_ELEMENT];
}

const HALF = TILE_SIDE / 2;
let halved: Float64Array | undefined;

/** Shrinks a tile into the quarter of `parent` that starts at `start`. */
function halve(tile: Tile, parent: Tile, start: number, classes: boolean): void {
  halved ??= new Float64Array(HALF ** 2);
  runKernel("halveTile", ...tileArguments(tile), TILE_SIDE, Number(classes)).floatsInto(halved);
  for (let row = 0; row < HALF; row++)
    parent.set(halved.subarray(row * HALF, (row + 1) * HALF), start + row * TILE_SIDE);
}

/**
 * Makes overviews while tiles stream past in rows. Each tile, given or made, goes to `emit` as soon as it is whole,
 * so only one row of tiles is held for each level. `emit` must not keep the tile.
 */
export function pyramidBuilder(
  levels: readonly PyramidLevel[],
  classes: boolean,
  emit: (level: number, index: number, tile: Tile) => void,
): (column: number, row: number, tile: Tile) => void {
  const parents = levels.map(() => new Map<number, Tile>());
  const spares: Tile[] = [];
  return function add(column: number, row: number, tile: Tile, level = 0): void {
    const { across, down } = levels[level];
    emit(level, row * across + column, tile);
    if (level + 1 === levels.length) return;
    const parent = parents[level].get(column >> 1) ?? (spares.pop() ?? tile.slice()).fill(NaN);
    halve(tile, parent, ((row % 2) * TILE_SIDE + (column % 2)) * (TILE_SIDE / 2), classes);
    parents[level].set(column >> 1, parent);
    if ((column % 2 === 0 && column + 1 < across) || (row % 2 === 0 && row + 1 < down)) return;
    parents[level].delete(column >> 1);
    add(column >> 1, row >> 1, parent, level + 1);
    spares.push(parent);
  };
}
