// The symbolic analysis: all about a Cholesky factor that depends on the pattern alone. It serves many factorisations.
//
// A supernode's front has its own columns' rows, then the rows below, each padded to a multiple of 4. Dense matrices
// are held in strips of four rows: in one of width w, entry (i, j) is at (⌊i/4⌋·w + j)·4 + i mod 4.
import { Integers } from "./memory";
import { Groups, Pattern, Renumbered, filledIntegers } from "./sparse-pattern";
import { Supernodes, padded } from "./sparse-supernodes";

export function stripIndex(i: i32, j: i32, width: i32): i32 {
  return (((i >> 2) * width + j) << 2) + (i & 3);
}

export class Analysis {
  tree: Supernodes;
  /** Where each supernode's columns start in a padded vector, and where each unknown lies in one. */
  firsts: Integers;
  slots: Integers;
  /** Where each supernode's rows start in `rows` (their places in a padded vector) and `relative` (in its parent). */
  rowStarts: Integers;
  rows: Integers;
  relative: Integers;
  /** Where each supernode's panel starts in L, and its front on the stack of those above it. */
  panels: Integers;
  fronts: Integers;
  /** The matrix's entries by supernode, and the row and column of each in that front. */
  entries: Groups;
  entryRows: Integers;
  entryColumns: Integers;
  /** The numbers held by L and by the stack, and the multiply-adds of a factorisation. */
  factorSize: f64 = 0;
  stackSize: f64 = 0;
  work: f64 = 0;

  constructor(pattern: Pattern, order: Integers) {
    const tree = new Supernodes(pattern, order);
    const count = tree.count;
    const firsts = new StaticArray<i32>(count + 1);
    const rowStarts = new StaticArray<i32>(count + 1);
    const owners = new StaticArray<i32>(pattern.size);
    const slotOfPlace = new StaticArray<i32>(pattern.size);
    for (let s = 0, k = 0; s < count; s++) {
      firsts[s + 1] = firsts[s] + padded(tree.widths[s]);
      rowStarts[s + 1] = rowStarts[s] + padded(tree.depths[s]);
      for (let j = 0; j < tree.widths[s]; j++, k++) {
        owners[k] = s;
        slotOfPlace[k] = firsts[s] + j;
      }
    }
    // Padding rows point to a spare place after the end of the vector.
    const rows = filledIntegers(rowStarts[count], firsts[count]);
    const relative = new StaticArray<i32>(rowStarts[count]);
    const matrix = new Renumbered(pattern, tree.place);
    const entryOwners = new StaticArray<i32>(pattern.rows.length);
    const entryRows = new StaticArray<i32>(pattern.rows.length);
    const entryColumns = new StaticArray<i32>(pattern.rows.length);
    const filled = new StaticArray<i32>(count);
    const seenBy = filledIntegers(count, -1);
    // The row of the present unknown in each front that it has reached.
    const rowIn = new StaticArray<i32>(count);
    for (let i = 0; i < pattern.size; i++) {
      seenBy[owners[i]] = i;
      rowIn[owners[i]] = slotOfPlace[i] - firsts[owners[i]];
      for (let m = matrix.byRow.starts[i]; m < matrix.byRow.starts[i + 1]; m++) {
        const e = matrix.byRow.members[m];
        const owner = owners[matrix.columns[e]];
        let s = owner;
        let waiting = -1;
        for (; seenBy[s] != i; s = tree.parents[s]) {
          seenBy[s] = i;
          rowIn[s] = firsts[s + 1] - firsts[s] + filled[s];
          if (waiting >= 0) relative[waiting] = rowIn[s];
          waiting = rowStarts[s] + filled[s]++;
          rows[waiting] = slotOfPlace[i];
        }
        if (waiting >= 0) relative[waiting] = rowIn[s];
        entryOwners[e] = owner;
        entryRows[e] = rowIn[owner];
        entryColumns[e] = slotOfPlace[matrix.columns[e]] - firsts[owner];
      }
    }
    const slots = new StaticArray<i32>(pattern.size);
    for (let i = 0; i < pattern.size; i++) slots[i] = slotOfPlace[tree.place[i]];
    this.tree = tree;
    this.firsts = firsts;
    this.slots = slots;
    this.rowStarts = rowStarts;
    this.rows = rows;
    this.relative = relative;
    this.panels = new StaticArray<i32>(count);
    this.fronts = new StaticArray<i32>(count);
    this.entries = new Groups(entryOwners, count);
    this.entryRows = entryRows;
    this.entryColumns = entryColumns;
    this.layOut();
  }

  widthOf(s: i32): i32 {
    return this.firsts[s + 1] - this.firsts[s];
  }

  depthOf(s: i32): i32 {
    return this.rowStarts[s + 1] - this.rowStarts[s];
  }

  heightOf(s: i32): i32 {
    return this.widthOf(s) + this.depthOf(s);
  }

  private layOut(): void {
    for (let s = 0; s < this.tree.count; s++) {
      const w = f64(this.widthOf(s));
      const r = f64(this.depthOf(s));
      this.panels[s] = i32(this.factorSize);
      this.factorSize += w * (w + r);
      this.work += w * ((r * r + r * w) / 2 + (w * w) / 6);
    }
    for (let s = this.tree.count - 1; s >= 0; s--) {
      const p = this.tree.parents[s];
      const start = p < 0 ? 0 : f64(this.fronts[p]) + f64(this.heightOf(p)) * f64(this.heightOf(p));
      this.fronts[s] = i32(start);
      this.stackSize = max(this.stackSize, start + f64(this.heightOf(s)) * f64(this.heightOf(s)));
    }
  }
}
