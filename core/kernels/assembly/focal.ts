// Statistics in a moving window. See core/evidence/focal.ts.
import { Floats, Integers, loadPair } from "./memory";

enum Statistic {
  Mean,
  Sd,
  Min,
  Max,
  Range,
  Median,
  Sum,
}

/** Below this share of the sum of squares, a variance has lost too many digits to cancellation. */
const CANCELLATION = 1e-8;

/** Folds `count` values of `from`, an even number, into those of `into`, by Sum, Min or Max. */
function fold(into: Floats, start: i32, from: Floats, first: i32, count: i32, how: Statistic): void {
  let address = changetype<usize>(into) + (start << 3);
  const end = first + count;
  if (how == Statistic.Sum) {
    for (let i = first; i < end; i += 2, address += 16)
      v128.store(address, f64x2.add(v128.load(address), loadPair(from, i)));
  } else if (how == Statistic.Min) {
    for (let i = first; i < end; i += 2, address += 16)
      v128.store(address, f64x2.pmin(v128.load(address), loadPair(from, i)));
  } else {
    for (let i = first; i < end; i += 2, address += 16)
      v128.store(address, f64x2.pmax(v128.load(address), loadPair(from, i)));
  }
}

class Window {
  readonly across: i32;
  /** Of the padded tile. */
  readonly width: i32;
  private readonly gathered: Floats;

  constructor(
    readonly cells: Floats,
    readonly side: i32,
    readonly reaches: Integers,
  ) {
    const across = reaches[reaches.length >> 1];
    this.across = across;
    this.width = side + 2 * across;
    this.gathered = new StaticArray<f64>(reaches.length * (2 * across + 1));
  }

  /**
   * Folds this power of the values over every window, skipping empty cells. Each row's runs are widened a cell at a
   * time and handed to the windows that want that width. So the cost grows with a window's side, not its area, and
   * nothing is ever subtracted, as a running sum would.
   */
  folded(how: Statistic, power: i32): Floats {
    const side = this.side;
    const reaches = this.reaches;
    const neutral = how == Statistic.Sum ? 0.0 : how == Statistic.Min ? Infinity : -Infinity;
    const result = new StaticArray<f64>(side * side).fill(neutral);
    const line = new StaticArray<f64>(this.width);
    const runs = new StaticArray<f64>(side);
    for (let row = 0; row < side + reaches.length - 1; row++) {
      for (let i = 0, at = row * this.width; i < line.length; i++, at++) {
        const value = this.cells[at];
        line[i] = isNaN(value) ? neutral : power == 1 ? value : power == 2 ? value * value : 1;
      }
      for (let i = 0; i < side; i++) runs[i] = line[i + this.across];
      // The window's rows come in mirrored pairs, which widen from its top and bottom to its middle.
      for (let k = 0, reach = 0; k <= reaches.length >> 1; k++) {
        for (; reach < reaches[k]; reach++) {
          fold(runs, 0, line, this.across - reach - 1, side, how);
          fold(runs, 0, line, this.across + reach + 1, side, how);
        }
        const mirror = reaches.length - 1 - k;
        if (u32(row - k) < u32(side)) fold(result, (row - k) * side, runs, 0, side, how);
        if (mirror != k && u32(row - mirror) < u32(side)) fold(result, (row - mirror) * side, runs, 0, side, how);
      }
    }
    return result;
  }

  /** How many cells of each window have a value. Most tiles have no gap, and need no counting. */
  counts(): Floats {
    for (let i = 0; i < this.cells.length; i++) if (isNaN(this.cells[i])) return this.folded(Statistic.Sum, 0);
    let count = 0;
    for (let k = 0; k < this.reaches.length; k++) count += 2 * this.reaches[k] + 1;
    return new StaticArray<f64>(this.side * this.side).fill(f64(count));
  }

  centre(cell: i32): f64 {
    return this.cells[(cell / this.side + (this.reaches.length >> 1)) * this.width + (cell % this.side) + this.across];
  }

  private gather(cell: i32): i32 {
    let count = 0;
    for (let k = 0; k < this.reaches.length; k++) {
      const middle = (cell / this.side + k) * this.width + (cell % this.side) + this.across;
      for (let at = middle - this.reaches[k]; at <= middle + this.reaches[k]; at++) {
        this.gathered[count] = this.cells[at];
        count += i32(!isNaN(this.cells[at]));
      }
    }
    return count;
  }

  /** Σ(value − mean)², summed about the centre's value. */
  squares(cell: i32): f64 {
    const count = this.gather(cell);
    const centre = this.centre(cell);
    let sum = 0.0;
    let squares = 0.0;
    for (let i = 0; i < count; i++) {
      const deviation = this.gathered[i] - centre;
      sum += deviation;
      squares += deviation * deviation;
    }
    return squares - (sum * sum) / f64(count);
  }

  median(cell: i32): f64 {
    const count = this.gather(cell);
    const upper = nthLeast(this.gathered, count, count >> 1);
    if (count & 1) return upper;
    let lower: f64 = -Infinity;
    for (let i = 0; i < count >> 1; i++) lower = max(lower, this.gathered[i]);
    return (lower + upper) / 2;
  }
}

/** Hoare's selection, which leaves the lesser values before position n. */
function nthLeast(values: Floats, count: i32, n: i32): f64 {
  for (let low = 0, high = count - 1; low < high;) {
    const pivot = values[n];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const value = values[i];
      values[i++] = values[j];
      values[j--] = value;
    }
    if (j < n) low = i;
    if (n < i) high = j;
  }
  return values[n];
}

function meansOrDeviations(window: Window, statistic: Statistic): Floats {
  const values = window.folded(Statistic.Sum, 1);
  const counts = window.counts();
  if (statistic == Statistic.Mean) {
    for (let i = 0; i < values.length; i++) values[i] /= counts[i];
    return values;
  }
  const squares = window.folded(Statistic.Sum, 2);
  for (let i = 0; i < values.length; i++) {
    let spread = squares[i] - values[i] * (values[i] / counts[i]);
    if (spread != 0 && spread < CANCELLATION * squares[i]) spread = window.squares(i);
    values[i] = sqrt(spread / (counts[i] - 1));
  }
  return values;
}

/** `cells` are a tile of an even `side`, padded on all sides by the window's reach. */
export function focalTile(cells: Floats, side: i32, reaches: Integers, statistic: Statistic): Floats {
  const window = new Window(cells, side, reaches);
  let values: Floats;
  if (statistic == Statistic.Mean || statistic == Statistic.Sd) values = meansOrDeviations(window, statistic);
  else if (statistic == Statistic.Median) {
    values = new StaticArray<f64>(side * side);
    for (let i = 0; i < values.length; i++) if (!isNaN(window.centre(i))) values[i] = window.median(i);
  } else if (statistic == Statistic.Range) {
    values = window.folded(Statistic.Max, 1);
    const least = window.folded(Statistic.Min, 1);
    for (let i = 0; i < values.length; i++) values[i] -= least[i];
  } else values = window.folded(statistic, 1);
  for (let row = 0; row < side; row++) {
    const first = (row + (reaches.length >> 1)) * window.width + window.across;
    for (let i = 0; i < side; i++) if (isNaN(cells[first + i])) values[row * side + i] = NaN;
  }
  return values;
}
