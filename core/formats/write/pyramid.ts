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

function meanOfPresent(a: number, b: number, c: number, d: number): number {
  const count = Number(a === a) + Number(b === b) + Number(c === c) + Number(d === d);
  return ((a || 0) + (b || 0) + (c || 0) + (d || 0)) / count;
}

/** A class that two of the four share, else the first that is present. */
function commonest(a: number, b: number, c: number, d: number): number {
  if (a === b || a === c || a === d) return a;
  if (b === c || b === d) return b;
  return c === d ? c : a === a ? a : b === b ? b : c === c ? c : d;
}

/** Shrinks a tile into the quarter of `parent` that starts at `start`. */
function halve(tile: Tile, parent: Tile, start: number, classes: boolean): void {
  for (let row = 0; row < TILE_SIDE / 2; row++) {
    const end = start + row * TILE_SIDE + TILE_SIDE / 2;
    for (let to = end - TILE_SIDE / 2, from = 2 * row * TILE_SIDE; to < end; to++, from += 2) {
      const a = tile[from];
      const b = tile[from + 1];
      const c = tile[from + TILE_SIDE];
      const d = tile[from + TILE_SIDE + 1];
      const mean = (a + b + c + d) / 4;
      parent[to] = classes ? commonest(a, b, c, d) : mean === mean ? mean : meanOfPresent(a, b, c, d);
    }
  }
}

/**
 * Makes overviews while tiles stream past in rows. Each tile, given or made, goes to `emit` as soon as it is whole,
 * so only one row of tiles is held for each level.
 */
export function pyramidBuilder(
  levels: readonly PyramidLevel[],
  classes: boolean,
  emit: (level: number, index: number, tile: Tile) => void,
): (column: number, row: number, tile: Tile) => void {
  const parents = levels.map(() => new Map<number, Tile>());
  return function add(column: number, row: number, tile: Tile, level = 0): void {
    const { across, down } = levels[level];
    emit(level, row * across + column, tile);
    if (level + 1 === levels.length) return;
    const parent = parents[level].get(column >> 1) ?? tile.slice().fill(NaN);
    halve(tile, parent, ((row % 2) * TILE_SIDE + (column % 2)) * (TILE_SIDE / 2), classes);
    parents[level].set(column >> 1, parent);
    if ((column % 2 === 0 && column + 1 < across) || (row % 2 === 0 && row + 1 < down)) return;
    parents[level].delete(column >> 1);
    add(column >> 1, row >> 1, parent, level + 1);
  };
}
