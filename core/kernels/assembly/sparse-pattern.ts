import { Floats, Integers } from "./memory";

/** The members of group g are members[starts[g]] up to members[starts[g + 1]], in rising order. */
export class Groups {
  starts: Integers;
  members: Integers;

  /** Sorts 0, 1, … by their keys, which are below `count`. */
  constructor(keys: Integers, count: i32) {
    const starts = new StaticArray<i32>(count + 1);
    const members = new StaticArray<i32>(keys.length);
    for (let i = 0; i < keys.length; i++) starts[keys[i]]++;
    for (let g = 0; g < count; g++) starts[g + 1] += starts[g];
    for (let i = keys.length - 1; i >= 0; i--) members[--starts[keys[i]]] = i;
    this.starts = starts;
    this.members = members;
  }
}

/** Where a symmetric matrix has entries: its lower triangle by columns, each with its diagonal entry first. */
export class Pattern {
  constructor(
    public size: i32,
    public starts: Integers,
    public rows: Integers,
  ) {}

  /** product = M x, for the matrix with these values. */
  multiply(values: Floats, x: Floats, product: Floats): void {
    const starts = this.starts;
    const rows = this.rows;
    product.fill(0);
    for (let j = 0; j < this.size; j++) {
      const own = x[j];
      let total = values[starts[j]] * own;
      for (let e = starts[j] + 1, end = starts[j + 1]; e < end; e++) {
        const i = rows[e];
        total += values[e] * x[i];
        product[i] += values[e] * own;
      }
      product[j] += total;
    }
  }
}

/** The entries of a pattern by rows of the lower triangle, once unknown i is renumbered as place[i]. */
export class Renumbered {
  byRow: Groups;
  /** For each entry. */
  columns: Integers;

  constructor(pattern: Pattern, place: Integers) {
    const rows = new StaticArray<i32>(pattern.rows.length);
    const columns = new StaticArray<i32>(pattern.rows.length);
    for (let j = 0; j < pattern.size; j++) {
      for (let e = pattern.starts[j]; e < pattern.starts[j + 1]; e++) {
        rows[e] = max(place[pattern.rows[e]], place[j]);
        columns[e] = min(place[pattern.rows[e]], place[j]);
      }
    }
    this.byRow = new Groups(rows, pattern.size);
    this.columns = columns;
  }
}

export function filledIntegers(length: i32, value: i32): Integers {
  return new StaticArray<i32>(length).fill(value);
}

export function innerProduct(a: Floats, b: Floats): f64 {
  let total = 0.0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** target += factor × values. */
export function addMultiple(target: Floats, factor: f64, values: Floats): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * values[i];
}

export function copyFloats(target: Floats, source: Floats): void {
  memory.copy(changetype<usize>(target), changetype<usize>(source), usize(target.length) << 3);
}
