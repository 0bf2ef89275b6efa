// Replaces a quadrature's rows by far fewer that have nearly the same integrals of exp(δ·z) under any smooth kernel.
import { Floats, newFloat64, resized } from "./memory";
import { addressOf } from "./regression";

const WEIGHT = 2;

class Condenser {
  readonly out: Floats;
  used: i32 = 0;
  private readonly mean: Floats;
  private readonly spread: Floats;
  private readonly lean: Floats;

  constructor(
    private readonly rows: Floats,
    private readonly stride: i32,
    private readonly tolerance: f64,
  ) {
    this.out = newFloat64(rows.length);
    this.mean = newFloat64(stride);
    this.spread = newFloat64(stride);
    this.lean = newFloat64(stride);
  }

  /** Sets the weighted mean and variance of each column, and returns the total weight. */
  private measure(from: i32, to: i32): f64 {
    const rows = this.rows;
    const stride = this.stride;
    const mean = this.mean.fill(0);
    const spread = this.spread.fill(0);
    let total: f64 = 0;
    for (let at = from; at < to; at += stride) {
      const weight = rows[at + WEIGHT];
      total += weight;
      for (let k = 0; k < stride; k++) {
        const gap = rows[at + k] - rows[from + k];
        mean[k] += weight * gap;
        spread[k] += weight * gap * gap;
      }
    }
    for (let k = 0; k < stride; k++) {
      const gap = mean[k] / total;
      spread[k] = k == WEIGHT ? 0 : max(0, spread[k] / total - gap * gap);
      mean[k] = rows[from + k] + gap;
    }
    return total;
  }

  /** Two rows with the group's weight, means and variances, and the signs of its correlations with `axis`. */
  private emitPair(from: i32, to: i32, axis: i32, total: f64): void {
    const rows = this.rows;
    const stride = this.stride;
    const mean = this.mean;
    const lean = this.lean.fill(0);
    for (let at = from; at < to; at += stride) {
      const along = rows[at + WEIGHT] * (rows[at + axis] - mean[axis]);
      for (let k = 0; k < stride; k++) lean[k] += along * (rows[at + k] - mean[k]);
    }
    for (let k = 0; k < stride; k++) {
      const offset = copysign(Math.sqrt(this.spread[k]), lean[k]);
      this.out[this.used + k] = k == WEIGHT ? total / 2 : mean[k] + offset;
      this.out[this.used + stride + k] = k == WEIGHT ? total / 2 : mean[k] - offset;
    }
    this.used += 2 * stride;
  }

  /** Moves the rows below the mean of `axis` to the front, and returns where the others begin. */
  private partition(from: i32, to: i32, axis: i32): i32 {
    const rows = this.rows;
    const stride = this.stride;
    const middle = this.mean[axis];
    let border = from;
    for (let at = from; at < to; at += stride) {
      if (!(rows[at + axis] < middle)) continue;
      for (let k = 0; k < stride; k++) {
        const value = rows[at + k];
        rows[at + k] = rows[border + k];
        rows[border + k] = value;
      }
      border += stride;
    }
    return border;
  }

  /** Halves a group across its widest column until it is narrow enough. */
  condense(from: i32, to: i32): void {
    if (to - from <= 2 * this.stride) {
      memory.copy(addressOf(this.out, this.used), addressOf(this.rows, from), ((to - from) as usize) << 3);
      this.used += to - from;
      return;
    }
    const total = this.measure(from, to);
    let axis = 0;
    for (let k = 1; k < this.stride; k++) if (this.spread[k] > this.spread[axis]) axis = k;
    const border = this.spread[axis] > this.tolerance ? this.partition(from, to, axis) : from;
    if (border == from || border == to) return this.emitPair(from, to, axis, total);
    this.condense(from, border);
    this.condense(border, to);
  }
}

/** Each row is x, y, a weight and more columns. No group that is merged has a standard deviation above `width` in any. */
export function condenseRows(rows: Floats, stride: i32, width: f64): Floats {
  const condenser = new Condenser(rows, stride, width * width);
  condenser.condense(0, rows.length);
  return resized(condenser.out, condenser.used);
}
