// A list of cells is [xmin, ymin, xmax, ymax] for each.
import { Floats, Integers, resized, setResult } from "./memory";

/** The end of step `step` of `steps` equal ones. The last ends exactly at `to`. */
export function divide(from: f64, to: f64, step: i32, steps: i32): f64 {
  return step == steps ? to : from + ((to - from) * step) / steps;
}

class CellList {
  private cells: Floats;
  private length: i32 = 0;

  constructor(capacity: i32) {
    this.cells = new StaticArray<f64>(4 * capacity + 4);
  }

  add(west: f64, south: f64, east: f64, north: f64): void {
    if (this.length == this.cells.length) this.cells = resized(this.cells, 2 * this.length);
    const cells = this.cells;
    const at = this.length;
    cells[at] = west;
    cells[at + 1] = south;
    cells[at + 2] = east;
    cells[at + 3] = north;
    this.length += 4;
  }

  /** Adds the nx × ny tiles of the cell that starts at cells[at]. */
  addTiles(cells: Floats, at: i32, nx: i32, ny: i32): void {
    for (let row = 0; row < ny; row++) {
      const south = divide(cells[at + 1], cells[at + 3], row, ny);
      const north = divide(cells[at + 1], cells[at + 3], row + 1, ny);
      for (let column = 0; column < nx; column++) {
        const west = divide(cells[at], cells[at + 2], column, nx);
        this.add(west, south, divide(cells[at], cells[at + 2], column + 1, nx), north);
      }
    }
  }

  finish(): Floats {
    return resized(this.cells, this.length);
  }
}

/** Divides cell i into counts[2i] × counts[2i + 1] tiles. */
export function tileCells(cells: Floats, counts: Integers): Floats {
  let total = 0;
  for (let i = 0; i < counts.length; i += 2) total += counts[i] * counts[i + 1];
  const tiles = new CellList(total);
  for (let i = 0; i < counts.length; i += 2) tiles.addTiles(cells, 2 * i, counts[i], counts[i + 1]);
  return tiles.finish();
}

/** Quarters the cells whose score is below `limit`. Results: the other cells, the quarters, and the quarters' centres. */
export function quarterCells(cells: Floats, scores: Floats, limit: f64): void {
  let marked = 0;
  for (let i = 0; i < scores.length; i++) marked += i32(scores[i] < limit);
  const kept = new CellList(scores.length - marked);
  const list = new CellList(4 * marked);
  for (let i = 0; i < cells.length; i += 4) {
    if (scores[i >> 2] < limit) list.addTiles(cells, i, 2, 2);
    else kept.add(cells[i], cells[i + 1], cells[i + 2], cells[i + 3]);
  }
  const quarters = list.finish();
  const centres = new StaticArray<f64>(8 * marked);
  for (let i = 0; i < centres.length; i += 2) {
    centres[i] = (quarters[2 * i] + quarters[2 * i + 2]) / 2;
    centres[i + 1] = (quarters[2 * i + 1] + quarters[2 * i + 3]) / 2;
  }
  setResult(0, kept.finish());
  setResult(1, quarters);
  setResult(2, centres);
}

function firstAbove(sorted: Floats, value: f64): i32 {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Cuts cells along vertical and horizontal lines, in rising order, except within `tolerance` of a cell's side. */
export function cutByLines(cells: Floats, xs: Floats, ys: Floats, tolerance: f64): Floats {
  const pieces = new CellList(cells.length / 4 + (xs.length + 1) * (ys.length + 1));
  for (let i = 0; i < cells.length; i += 4) {
    const firstX = firstAbove(xs, cells[i] + tolerance);
    const lastX = max(firstX, firstAbove(xs, cells[i + 2] - tolerance));
    const firstY = firstAbove(ys, cells[i + 1] + tolerance);
    const lastY = max(firstY, firstAbove(ys, cells[i + 3] - tolerance));
    for (let row = firstY; row <= lastY; row++) {
      const south = row == firstY ? cells[i + 1] : ys[row - 1];
      const north = row == lastY ? cells[i + 3] : ys[row];
      for (let column = firstX; column <= lastX; column++) {
        const west = column == firstX ? cells[i] : xs[column - 1];
        pieces.add(west, south, column == lastX ? cells[i + 2] : xs[column], north);
      }
    }
  }
  return pieces.finish();
}
