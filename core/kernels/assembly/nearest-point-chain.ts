// A Metropolis chain of point patterns whose likelihood depends on each cell's distance to the nearest point outside
// it. A move changes only the cells that the point leaves or takes over, so only those are worked out again.
// Coordinates run east and south from the lattice's north-west corner.
import { Floats, Integers, setResult } from "./memory";

/** Cells along the side of a block. A block is passed over if a place is further off than any of its cells' points. */
const BLOCK = 6;

class Chain {
  /** For each cell: the squared distance (−1 off the ground), whose it is, the effect and its exponential, the count. */
  squares: Floats;
  owners: Integers;
  effects: Floats;
  factors: Floats;
  counts: Integers;
  /** For each block, the greatest squared distance. */
  reaches: Floats;
  blocksAcross: i32;
  /** For each point: its place among those on offer, and that place's coordinates and cell. */
  places: Floats;
  xs: Floats;
  ys: Floats;
  homes: Integers;
  /** The cells that a move changes, and their new distances, owners and effects. */
  changed: Integers;
  changes: i32 = 0;
  newSquares: Floats;
  newOwners: Integers;
  newEffects: Floats;
  candidates: Integers;

  constructor(
    public columns: i32,
    public rows: i32,
    public hx: f64,
    public hy: f64,
    public borders: Floats,
    public table: Floats,
    public from: f64,
    public to: f64,
    size: i32,
  ) {
    const cells = columns * rows;
    const blocksAcross = (columns + BLOCK - 1) / BLOCK;
    this.blocksAcross = blocksAcross;
    this.reaches = new StaticArray<f64>(blocksAcross * ((rows + BLOCK - 1) / BLOCK));
    this.squares = new StaticArray<f64>(cells).fill(-1);
    this.owners = new StaticArray<i32>(cells).fill(-1);
    this.effects = new StaticArray<f64>(cells);
    this.factors = new StaticArray<f64>(cells);
    this.counts = new StaticArray<i32>(cells);
    this.changed = new StaticArray<i32>(cells);
    this.newSquares = new StaticArray<f64>(cells);
    this.newOwners = new StaticArray<i32>(cells);
    this.newEffects = new StaticArray<f64>(cells);
    this.places = new StaticArray<f64>(size);
    this.xs = new StaticArray<f64>(size);
    this.ys = new StaticArray<f64>(size);
    this.homes = new StaticArray<i32>(size);
    this.candidates = new StaticArray<i32>(size);
  }

  put(point: i32, x: f64, y: f64, cell: i32): void {
    this.xs[point] = x;
    this.ys[point] = y;
    this.homes[point] = cell;
  }

  effectAt(cell: i32, square: f64): f64 {
    const distance = Math.sqrt(square);
    if (this.borders[cell] < distance) return 0;
    const last = this.table.length - 1;
    const position = max(0, min(1, (distance - this.from) / (this.to - this.from))) * f64(last);
    const k = min(last - 1, i32(position));
    return this.table[k] + (position - f64(k)) * (this.table[k + 1] - this.table[k]);
  }

  /** Lists the cells near a place that `point` owns, or else those that it would take over there from others. */
  collect(point: i32, x: f64, y: f64, home: i32, owned: bool): void {
    const reaches = this.reaches;
    for (let top = 0, block = 0; top < this.rows; top += BLOCK) {
      const down = max(0, max((f64(top) + 0.5) * this.hy - y, y - (f64(top + BLOCK) - 0.5) * this.hy));
      for (let left = 0; left < this.columns; left += BLOCK, block++) {
        if (down * down > reaches[block]) continue;
        const across = max(0, max((f64(left) + 0.5) * this.hx - x, x - (f64(left + BLOCK) - 0.5) * this.hx));
        if (across * across + down * down > reaches[block]) continue;
        for (let row = top; row < min(this.rows, top + BLOCK); row++) {
          const dy = (f64(row) + 0.5) * this.hy - y;
          for (let column = left, end = min(this.columns, left + BLOCK); column < end; column++) {
            const cell = row * this.columns + column;
            if ((this.owners[cell] == point) != owned) continue;
            const dx = (f64(column) + 0.5) * this.hx - x;
            const square = dx * dx + dy * dy;
            if (!owned && (square >= this.squares[cell] || cell == home)) continue;
            this.newSquares[this.changes] = square;
            this.newOwners[this.changes] = point;
            this.changed[this.changes++] = cell;
          }
        }
      }
    }
  }

  /** Finds the listed cells' nearest points among the first `count` candidates. */
  reassign(count: i32): void {
    for (let k = 0; k < this.changes; k++) {
      const cell = this.changed[k];
      const x = (f64(cell % this.columns) + 0.5) * this.hx;
      const y = (f64(cell / this.columns) + 0.5) * this.hy;
      let best = Infinity;
      let owner = -1;
      for (let c = 0; c < count; c++) {
        const other = this.candidates[c];
        const square = this.squareTo(other, x, y);
        if (square >= best || this.homes[other] == cell) continue;
        best = square;
        owner = other;
      }
      this.newSquares[k] = best;
      this.newOwners[k] = owner;
    }
  }

  squareTo(point: i32, x: f64, y: f64): f64 {
    const dx = this.xs[point] - x;
    const dy = this.ys[point] - y;
    return dx * dx + dy * dy;
  }

  /**
   * Lists the points that could inherit the listed cells from one that has left (x, y). Of two points in different
   * cells one is open to any cell, so no heir is further off than they are plus twice the cells' greatest distance.
   */
  findHeirs(x: f64, y: f64): i32 {
    let farthest = 0.0;
    for (let k = 0; k < this.changes; k++) farthest = max(farthest, this.newSquares[k]);
    let first = Infinity;
    let second = Infinity;
    for (let point = 0, firstHome = -1; point < this.xs.length; point++) {
      const square = this.squareTo(point, x, y);
      if (square >= second) continue;
      if (this.homes[point] != firstHome) second = max(first, square);
      if (square >= first) continue;
      first = square;
      firstHome = this.homes[point];
    }
    const limit = (1 + 1e-9) * (Math.sqrt(second) + 2 * Math.sqrt(farthest));
    let count = 0;
    for (let point = 0; point < this.xs.length; point++) {
      if (this.squareTo(point, x, y) <= limit * limit) this.candidates[count++] = point;
    }
    return count;
  }

  /** Makes the listed changes, and renews the reach of their blocks. */
  commit(): void {
    for (let k = 0; k < this.changes; k++) {
      const cell = this.changed[k];
      this.squares[cell] = this.newSquares[k];
      this.owners[cell] = this.newOwners[k];
      this.effects[cell] = this.newEffects[k];
      this.factors[cell] = Math.exp(this.newEffects[k]);
    }
    for (let k = 0, last = -1; k < this.changes; k++) {
      const top = (this.changed[k] / this.columns / BLOCK) * BLOCK;
      const left = ((this.changed[k] % this.columns) / BLOCK) * BLOCK;
      const block = (top / BLOCK) * this.blocksAcross + left / BLOCK;
      if (block == last) continue;
      let reach = -1.0;
      for (let row = top; row < min(this.rows, top + BLOCK); row++) {
        for (let column = left; column < min(this.columns, left + BLOCK); column++) {
          if (this.squares[row * this.columns + column] > reach) reach = this.squares[row * this.columns + column];
        }
      }
      this.reaches[(last = block)] = reach;
    }
  }
}

/**
 * `rest` is each cell's log intensity without the effect, which `table` gives at even steps from `from` to `to`.
 * `xy` and `cells` hold the starting points and then an offer for each step; `chances` hold two uniform numbers a step.
 * Result: for each point, the number of the place where it ends.
 */
export function nearestPointChain(
  columns: i32,
  rows: i32,
  hx: f64,
  hy: f64,
  areas: Floats,
  rest: Floats,
  borders: Floats,
  table: Floats,
  from: f64,
  to: f64,
  xy: Floats,
  cells: Integers,
  chances: Floats,
): void {
  const size = cells.length - chances.length / 2;
  const chain = new Chain(columns, rows, hx, hy, borders, table, from, to, size);
  const masses = areas;
  const counts = chain.counts;
  for (let point = 0; point < size; point++) {
    chain.put(point, xy[2 * point], xy[2 * point + 1], cells[point]);
    chain.places[point] = chain.candidates[point] = point;
    counts[cells[point]]++;
  }
  for (let cell = 0; cell < areas.length; cell++) if (areas[cell] > 0) chain.changed[chain.changes++] = cell;
  chain.reassign(size);
  for (let k = 0; k < chain.changes; k++) {
    masses[chain.changed[k]] *= Math.exp(rest[chain.changed[k]]);
    chain.newEffects[k] = chain.effectAt(chain.changed[k], chain.newSquares[k]);
  }
  chain.commit();

  for (let place = size, step = 0; size > 0 && place < cells.length; place++, step += 2) {
    const point = i32(chances[step] * f64(size));
    const x = chain.xs[point];
    const y = chain.ys[point];
    const home = chain.homes[point];
    const next = cells[place];
    chain.changes = 0;
    chain.collect(point, x, y, home, true);
    chain.put(point, xy[2 * place], xy[2 * place + 1], next);
    if (chain.changes > 0) chain.reassign(chain.findHeirs(x, y));
    chain.collect(point, xy[2 * place], xy[2 * place + 1], next, false);

    // The change in Σ (y η − mean − log y!): from the point itself at the old effects, then from the new effects.
    let gain = rest[next] - rest[home] + chain.effects[next] - chain.effects[home];
    for (let k = 0; k < chain.changes; k++) {
      const cell = chain.changed[k];
      const effect = (chain.newEffects[k] = chain.effectAt(cell, chain.newSquares[k]));
      if (effect == chain.effects[cell]) continue;
      const count = counts[cell] + i32(cell == next) - i32(cell == home);
      gain += f64(count) * (effect - chain.effects[cell]) - masses[cell] * (Math.exp(effect) - chain.factors[cell]);
    }
    if (next != home) gain += Math.log(f64(counts[home]) / f64(counts[next] + 1));
    if (!(Math.log(chances[step + 1]) < gain)) {
      chain.put(point, x, y, home);
      continue;
    }
    chain.commit();
    chain.places[point] = place;
    counts[home]--;
    counts[next]++;
  }
  setResult(0, chain.places);
}
