// Nested dissection of a lattice whose cells are coupled up to two steps apart, as in a 13-point stencil.
import { Integers } from "./memory";

/** Smaller pieces are left in the order that they have. */
const SMALLEST_PIECE = 6;
/** Two diagonals, then columns and rows. A diagonal band parts the stencil with √2 fewer cells for its length. */
const DIRECTIONS = 4;

class Dissection {
  cells: Integers;
  spare: Integers;
  tally: Integers;

  constructor(
    public columns: i32,
    public rows: i32,
  ) {
    const cells = new StaticArray<i32>(columns * rows);
    for (let row = 0, i = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) cells[i++] = (row << 16) | column;
    }
    this.cells = cells;
    this.spare = new StaticArray<i32>(columns * rows);
    this.tally = new StaticArray<i32>(columns + rows + 2);
  }

  /** Which line of that direction a cell lies on. */
  lineOf(cell: i32, direction: i32): i32 {
    const row = cell >>> 16;
    const column = cell & 0xffff;
    if (direction < 2) return direction == 0 ? column + row : column - row + this.rows;
    return direction == 2 ? column : row;
  }

  /** Rearranges a run of cells as one side, the other side, and the two lines between them. */
  split(start: i32, end: i32): void {
    const count = end - start;
    if (count <= SMALLEST_PIECE) return;
    const cells = this.cells;
    const tally = this.tally;
    let best = Infinity;
    let bestDirection = 0;
    let bestLine = 0;
    for (let direction = 0; direction < DIRECTIONS; direction++) {
      let first = i32.MAX_VALUE;
      let last = 0;
      for (let i = start; i < end; i++) {
        const line = this.lineOf(cells[i], direction);
        tally[line]++;
        first = min(first, line);
        last = max(last, line);
      }
      for (let line = first + 1, before = tally[first]; line + 1 < last; before += tally[line++]) {
        const band = tally[line] + tally[line + 1];
        const cost = (f64(band) * (direction < 2 ? 1 : 1.2)) / (f64(before) * f64(count - before - band));
        if (cost >= best) continue;
        best = cost;
        bestDirection = direction;
        bestLine = line;
      }
      for (let line = first; line <= last; line++) tally[line] = 0;
    }
    if (best == Infinity) return;

    const spare = this.spare;
    let middle = start;
    let beyond = 0;
    let band = count;
    for (let i = start; i < end; i++) {
      const line = this.lineOf(cells[i], bestDirection);
      if (line < bestLine) cells[middle++] = cells[i];
      else spare[line > bestLine + 1 ? beyond++ : --band] = cells[i];
    }
    for (let i = 0; i < beyond; i++) cells[middle + i] = spare[i];
    for (let i = band; i < count; i++) cells[start + i] = spare[i];
    this.split(start, middle);
    this.split(middle, middle + beyond);
  }
}

/** The cells, numbered row by row, in an order of elimination that causes little fill. Sides are below 2¹⁵. */
export function dissectLattice(columns: i32, rows: i32): Integers {
  const dissection = new Dissection(columns, rows);
  const cells = dissection.cells;
  dissection.split(0, cells.length);
  for (let i = 0; i < cells.length; i++) cells[i] = (cells[i] >>> 16) * columns + (cells[i] & 0xffff);
  return cells;
}
