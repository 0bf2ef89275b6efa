// The outline of a group of cells, as rings that GIS software accepts: none crosses or touches itself.
import type { Grid } from "../geometry/grid";

type Position = readonly [column: number, row: number];

/** Right, down, left and up. Walking a cell's side in one of these directions keeps the cell on the right. */
const STEPS: readonly Position[] = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];
/** The corner of a cell at which each of those sides starts. */
const STARTS: readonly Position[] = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** Cuts a closed walk into loops wherever it passes a corner twice. */
function simpleLoops(walk: readonly Position[], width: number): Position[][] {
  const loops: Position[][] = [];
  const path: Position[] = [];
  const places = new Map<number, number>();
  const keyOf = ([column, row]: Position) => row * (width + 1) + column;
  for (const corner of walk) {
    const earlier = places.get(keyOf(corner));
    if (earlier !== undefined) {
      const loop = path.splice(earlier);
      for (const passed of loop) places.delete(keyOf(passed));
      loops.push(loop);
    }
    places.set(keyOf(corner), path.push(corner) - 1);
  }
  return [...loops, path];
}

/** Rings in map coordinates round `cells`, which are all those of one group in `groupOf`. Holes are rings too. */
export function outlineOf(cells: Int32Array, groupOf: Int32Array, { width, height, transform: t }: Grid): number[][][] {
  const group = groupOf[cells[0]];
  const holds = (column: number, row: number) =>
    column >= 0 && column < width && row >= 0 && row < height && groupOf[row * width + column] === group;
  const holdsBeyond = (column: number, row: number, direction: number) =>
    holds(column + STEPS[direction][0], row + STEPS[direction][1]);
  const walked = new Set<number>();

  function walkFrom(column: number, row: number, side: number): Position[] {
    const corners: Position[] = [];
    while (!walked.has(4 * (row * width + column) + side)) {
      walked.add(4 * (row * width + column) + side);
      const [right, left] = [(side + 1) % 4, (side + 3) % 4];
      const corner: Position = [column + STARTS[right][0], row + STARTS[right][1]];
      // Turning right where it can, the walk never passes between cells that share only a corner.
      if (!holdsBeyond(column, row, side)) {
        side = right;
        corners.push(corner);
        continue;
      }
      [column, row] = [column + STEPS[side][0], row + STEPS[side][1]];
      if (!holdsBeyond(column, row, left)) continue;
      [column, row, side] = [column + STEPS[left][0], row + STEPS[left][1], left];
      corners.push(corner);
    }
    return corners;
  }

  const rings: Position[][] = [];
  for (const cell of cells) {
    const [column, row] = [cell % width, Math.floor(cell / width)];
    // Every ring has a side that is walked to the right: the top of some cell.
    if (!holds(column, row - 1) && !walked.has(4 * cell))
      for (const loop of simpleLoops(walkFrom(column, row, 0), width)) rings.push(loop);
  }
  return rings.map((ring) => ring.map(([column, row]) => [t[0] + column * t[1], t[3] + row * t[5]]));
}
