// The elimination tree, and its division into supernodes: runs of columns of L that are stored as one dense panel.
import { Integers } from "./memory";
import { Pattern, Renumbered, filledIntegers } from "./sparse-pattern";

/** Panels are padded to whole tiles of 4 × 4, so the dense kernels have no edge cases. */
export function padded(count: i32): i32 {
  return (count + 3) & ~3;
}

/** The time that a supernode takes, in multiply-adds: its factorisation, its scattering, and its part in solves. */
function costOf(columns: i32, rowsBelow: i32): f64 {
  const w = f64(padded(columns));
  const r = f64(padded(rowsBelow));
  return w * ((r * r + r * w) / 2 + (w * w) / 6) + 2 * r * r + 16 * w * (r + w / 2) + 400;
}

/** Supernodes are numbered with every subtree in one run, and its root last. */
export class Supernodes {
  count: i32 = 0;
  /** The position of each unknown in the final order. */
  place: Integers;
  /** For each supernode; −1 for a root. */
  parents: Integers;
  widths: Integers;
  /** How many rows it has below its own columns. */
  depths: Integers;

  /** `order` lists the unknowns as they are to be eliminated. The final order has the same fill. */
  constructor(pattern: Pattern, order: Integers) {
    const n = pattern.size;
    const place = new StaticArray<i32>(n);
    for (let k = 0; k < n; k++) place[order[k]] = k;
    const parent = filledIntegers(n, -1);
    const below = new StaticArray<i32>(n);
    growTree(new Renumbered(pattern, place), parent, below);
    const width = filledIntegers(n, 1);
    const top = amalgamate(parent, below, width);

    const subtree = new StaticArray<i32>(n);
    let count = 0;
    for (let j = 0; j < n; j++) {
      if (top[j] != j) continue;
      count++;
      subtree[j]++;
      if (parent[j] >= 0) subtree[top[parent[j]]] += subtree[j];
    }
    const parents = new StaticArray<i32>(count);
    const widths = new StaticArray<i32>(count);
    const depths = new StaticArray<i32>(count);
    const number = new StaticArray<i32>(n);
    // The greatest number not yet given out below each supernode, and last among the roots.
    const free = filledIntegers(count + 1, count - 1);
    for (let j = n - 1; j >= 0; j--) {
      if (top[j] != j) continue;
      const above = parent[j] < 0 ? count : number[top[parent[j]]];
      const s = free[above];
      free[above] -= subtree[j];
      free[s] = s - 1;
      number[j] = s;
      parents[s] = above == count ? -1 : above;
      widths[s] = width[j];
      depths[s] = below[j];
    }
    const next = new StaticArray<i32>(count);
    for (let s = 1; s < count; s++) next[s] = next[s - 1] + widths[s - 1];
    for (let k = 0; k < n; k++) place[order[k]] = next[number[top[k]]]++;
    this.place = place;
    this.parents = parents;
    this.widths = widths;
    this.depths = depths;
    this.count = count;
  }
}

/** Row i of L has entries on the paths from its entries in the matrix up to i. Counts those below each diagonal. */
function growTree(matrix: Renumbered, parent: Integers, below: Integers): void {
  const starts = matrix.byRow.starts;
  const members = matrix.byRow.members;
  const seenBy = filledIntegers(parent.length, -1);
  for (let i = 0; i < parent.length; i++) {
    seenBy[i] = i;
    for (let m = starts[i]; m < starts[i + 1]; m++) {
      for (let j = matrix.columns[members[m]]; seenBy[j] != i; j = parent[j]) {
        if (parent[j] < 0) parent[j] = i;
        below[j]++;
        seenBy[j] = i;
      }
    }
  }
}

/** The last column of each column's supernode. Columns of one shape are joined, then others where that saves time. */
function amalgamate(parent: Integers, below: Integers, width: Integers): Integers {
  const n = parent.length;
  const top = new StaticArray<i32>(n);
  for (let j = 0; j < n; j++) {
    const p = parent[j];
    const joins = p >= 0 && width[p] == 1 && below[j] == below[p] + 1;
    top[j] = joins ? p : j;
    if (joins) width[p] += width[j];
  }
  for (let j = n - 1; j >= 0; j--) top[j] = top[top[j]];
  for (let j = 0; j < n; j++) {
    if (top[j] != j || parent[j] < 0) continue;
    const p = top[parent[j]];
    if (costOf(width[j] + width[p], below[p]) > costOf(width[j], below[j]) + costOf(width[p], below[p])) continue;
    width[p] += width[j];
    top[j] = p;
  }
  for (let j = n - 1; j >= 0; j--) top[j] = top[top[j]];
  return top;
}
