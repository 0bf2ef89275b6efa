/** Finds where values fall among sorted limits, in nearly constant time. */
export class Bins {
  private readonly origin: number;
  private readonly slotsPerUnit: number;
  /** For each of some even slots, the number of limits in the slots before it. */
  private readonly firsts: Int32Array;

  constructor(readonly limits: Float64Array) {
    const slots = 4 * limits.length;
    const finite = limits.filter(Number.isFinite);
    this.origin = finite[0] ?? 0;
    const span = finite[finite.length - 1] - this.origin;
    this.slotsPerUnit = span > 1e-300 ? (slots - 1) / span : 1;
    const firsts = (this.firsts = new Int32Array(slots + 2));
    for (let i = 0; i < limits.length; i++) firsts[this.slotOf(limits[i]) + 1]++;
    for (let slot = 1; slot < firsts.length; slot++) firsts[slot] += firsts[slot - 1];
  }

  private slotOf(value: number): number {
    const position = (value - this.origin) * this.slotsPerUnit;
    const last = this.firsts.length - 2;
    return position > 0 ? (position < last ? position | 0 : last) : 0;
  }

  /** The first limit that is at least the value, or the number of limits if none is. */
  indexOf(value: number): number {
    const { limits, firsts } = this;
    const slot = this.slotOf(value);
    let low = firsts[slot];
    let high = firsts[slot + 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (limits[middle] < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
