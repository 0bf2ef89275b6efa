// Rows of a local likelihood that lie near a place. Coordinates are in units of the kernel's standard deviation.
import { exponentiate } from "./elementary";
import { Floats, Integers, newFloat64, newInt32 } from "./memory";
import { addressOf } from "./regression";

/** Each row is x, y, a weight and then its columns. */
export const LEADING = 3;

/** Rows, sorted into unit squares. */
export class Buckets {
  readonly count: i32;
  readonly rows: Floats;
  /** Where each sorted row came from. */
  readonly origins: Integers;
  private readonly starts: Integers;

  constructor(
    given: Floats,
    readonly stride: i32,
    private readonly across: i32,
    private readonly up: i32,
  ) {
    const count = given.length / stride;
    const starts = newInt32(across * up + 1);
    const rows = newFloat64(given.length);
    const origins = newInt32(count);
    const squares = newInt32(count);
    for (let i = 0; i < count; i++) {
      squares[i] = squareAlong(given[i * stride + 1], up) * across + squareAlong(given[i * stride], across);
      starts[squares[i]]++;
    }
    for (let square = 1; square < starts.length; square++) starts[square] += starts[square - 1];
    for (let i = count - 1; i >= 0; i--) {
      const to = --starts[squares[i]];
      origins[to] = i;
      memory.copy(addressOf(rows, to * stride), addressOf(given, i * stride), (stride as usize) << 3);
    }
    this.count = count;
    this.rows = rows;
    this.origins = origins;
    this.starts = starts;
  }

  /** Lists the rows within √`reach` of a place, but for the one that came from `omitted`. */
  gather(x: f64, y: f64, reach: f64, omitted: i32, into: Neighbours): void {
    const rows = this.rows;
    const stride = this.stride;
    const radius = Math.sqrt(reach);
    const west = squareAlong(x - radius, this.across);
    const east = squareAlong(x + radius, this.across);
    let found = 0;
    for (let strip = squareAlong(y - radius, this.up); strip <= squareAlong(y + radius, this.up); strip++) {
      const end = this.starts[strip * this.across + east + 1];
      for (let i = this.starts[strip * this.across + west]; i < end; i++) {
        const dx = rows[i * stride] - x;
        const dy = rows[i * stride + 1] - y;
        const squared = dx * dx + dy * dy;
        into.indices[found] = i;
        into.kernel[found] = squared;
        found += i32(squared <= reach) & i32(this.origins[i] != omitted);
      }
    }
    into.count = found;
  }
}

function squareAlong(coordinate: f64, count: i32): i32 {
  return i32(min(max(coordinate, 0), f64(count - 1)));
}

/** The rows that were gathered, by column. */
export class Neighbours {
  count: i32 = 0;
  /** Each array has room for all the rows and one more. */
  readonly room: i32;
  readonly indices: Integers;
  /** The squared distances, until `weigh` turns them into the kernel's values. */
  readonly kernel: Floats;
  /** The kernel times the row's own weight. */
  readonly weights: Floats;
  readonly columns: Floats;

  constructor(readonly source: Buckets) {
    const room = source.count + 1;
    this.room = room;
    this.indices = newInt32(room);
    this.kernel = newFloat64(room);
    this.weights = newFloat64(room);
    this.columns = newFloat64(room * (source.stride - LEADING));
  }

  column(k: i32): usize {
    return addressOf(this.columns, k * this.room);
  }

  nearest(): f64 {
    let least: f64 = Infinity;
    for (let i = 0; i < this.count; i++) least = min(least, this.kernel[i]);
    return least;
  }

  totalWeight(): f64 {
    let total: f64 = 0;
    for (let i = 0; i < this.count; i++) total += this.weights[i];
    return total;
  }

  /** The kernel is 1 at the squared distance `unit`. */
  weigh(unit: f64): void {
    const rows = this.source.rows;
    const stride = this.source.stride;
    const kernel = this.kernel;
    for (let i = 0; i < this.count; i++) kernel[i] = (unit - kernel[i]) / 2;
    exponentiate(addressOf(kernel, 0), this.count);
    for (let i = 0; i < this.count; i++) {
      const row = this.indices[i] * stride;
      this.weights[i] = kernel[i] * rows[row + 2];
      for (let k = LEADING, at = i; k < stride; k++, at += this.room) this.columns[at] = rows[row + k];
    }
  }
}
