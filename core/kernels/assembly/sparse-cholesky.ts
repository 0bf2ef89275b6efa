// A supernodal, multifrontal Cholesky factorisation M = L Lᵀ, and solves with it. Diagonal tiles hold their inverses.
import { Floats } from "./memory";
import { Analysis, stripIndex } from "./sparse-analysis";
import {
  COLUMN,
  TILE,
  invertRoot,
  multiplyByTranspose,
  stripTimesVector,
  subtractProduct,
  subtractTransposed,
} from "./sparse-tiles";

/** Room for four numbers. */
const FOUR = memory.data(32, 16);

export function addressIn(values: Floats, index: i32): usize {
  return changetype<usize>(values) + (usize(index) << 3);
}

/** Factorises a panel in place. Returns the log determinant of its diagonal block, or NaN. */
function factorPanel(panel: usize, width: i32, height: i32): f64 {
  const stride = usize(width) * COLUMN;
  let logDeterminant = 0.0;
  for (let j = 0; j < width; j += 4) {
    const pivots = panel + usize(j >> 2) * stride;
    const along = usize(j) * COLUMN;
    subtractProduct(pivots + along, pivots, pivots, j);
    logDeterminant += invertRoot(pivots + along);
    for (let strip = pivots + stride, end = panel + usize(height >> 2) * stride; strip < end; strip += stride) {
      subtractProduct(strip + along, strip, pivots, j);
      multiplyByTranspose(strip + along, pivots + along);
    }
  }
  return logDeterminant;
}

/** The lower half of update −= B Bᵀ, for the `depth` rows B below a panel's diagonal block. */
function formUpdate(update: usize, below: usize, width: i32, depth: i32): void {
  const stride = usize(width) * COLUMN;
  for (let i = 0, strip = below; i < depth; i += 4, strip += stride) {
    let tile = update + usize((i >> 2) * depth) * COLUMN;
    for (let other = below; other <= strip; other += stride, tile += TILE) subtractProduct(tile, strip, other, width);
  }
}

/** Adds a row of an update to a row of its parent's front, at the columns listed from `first` up to `end`. */
function scatterRow(target: usize, source: usize, first: usize, end: usize): void {
  for (; first < end; first += 4, source += COLUMN) {
    const at = target + usize(load<i32>(first)) * COLUMN;
    store<f64>(at, load<f64>(at) + load<f64>(source));
  }
}

export class Cholesky {
  factor: Floats;
  /** Fronts that are being worked on. */
  stack: Floats;
  /** A padded vector. */
  work: Floats;
  /** Of M. */
  logDeterminant: f64 = NaN;

  constructor(public analysis: Analysis) {
    this.factor = new StaticArray<f64>(i32(analysis.factorSize));
    this.stack = new StaticArray<f64>(i32(analysis.stackSize));
    this.work = new StaticArray<f64>(analysis.firsts[analysis.tree.count] + 1);
  }

  panelOf(s: i32): usize {
    return addressIn(this.factor, this.analysis.panels[s]);
  }

  frontOf(s: i32): usize {
    return addressIn(this.stack, this.analysis.fronts[s]);
  }

  /** `values` follow the pattern that was analysed. False if the matrix is not positive definite. */
  factorise(values: Floats): bool {
    const analysis = this.analysis;
    const parents = analysis.tree.parents;
    const opened = this.work.fill(0);
    this.logDeterminant = 0;
    for (let s = 0; s < analysis.tree.count; s++) {
      const width = analysis.widthOf(s);
      const panel = this.panelOf(s);
      if (opened[s] == 0) this.open(s, values);
      this.logDeterminant += 2 * factorPanel(panel, width, analysis.heightOf(s));
      if (isNaN(this.logDeterminant)) return false;
      if (parents[s] < 0) continue;
      formUpdate(this.frontOf(s), panel + (usize(width * width) << 3), width, analysis.depthOf(s));
      if (opened[parents[s]] == 0) this.open(parents[s], values);
      opened[parents[s]] = 1;
      this.passUp(s);
    }
    return true;
  }

  /** Starts a front: its panel holds the matrix's own entries, and its update is zero. */
  private open(s: i32, values: Floats): void {
    const analysis = this.analysis;
    const width = analysis.widthOf(s);
    const depth = analysis.depthOf(s);
    const start = analysis.panels[s];
    memory.fill(this.panelOf(s), 0, usize(width * (width + depth)) << 3);
    memory.fill(this.frontOf(s), 0, usize(depth * depth) << 3);
    for (let j = analysis.tree.widths[s]; j < width; j++) this.factor[start + stripIndex(j, j, width)] = 1;
    for (let m = analysis.entries.starts[s], end = analysis.entries.starts[s + 1]; m < end; m++) {
      const e = analysis.entries.members[m];
      this.factor[start + stripIndex(analysis.entryRows[e], analysis.entryColumns[e], width)] = values[e];
    }
  }

  /** Adds a supernode's update to its parent's panel and update. */
  private passUp(s: i32): void {
    const analysis = this.analysis;
    const parent = analysis.tree.parents[s];
    const width = analysis.widthOf(parent);
    const depth = analysis.depthOf(parent);
    const ownDepth = analysis.depthOf(s);
    const relative = changetype<usize>(analysis.relative) + (usize(analysis.rowStarts[s]) << 2);
    const panel = this.panelOf(parent);
    const update = this.frontOf(parent);
    const own = this.frontOf(s);
    let inPanel: usize = 0;
    for (let i = 0, count = analysis.tree.depths[s]; i < count; i++) {
      const row = load<i32>(relative + (usize(i) << 2));
      const source = own + (usize(stripIndex(i, 0, ownDepth)) << 3);
      if (row < width) inPanel++;
      const split = relative + (inPanel << 2);
      scatterRow(panel + (usize(stripIndex(row, 0, width)) << 3), source, relative, split);
      if (row < width) continue;
      const target = update + (usize(stripIndex(row - width, -width, depth)) << 3);
      scatterRow(target, source + inPanel * COLUMN, split, relative + (usize(i + 1) << 2));
    }
  }

  /** x = M⁻¹ b. The two may be one array. */
  solve(b: Floats, x: Floats): void {
    this.scatter(b);
    for (let s = 0; s < this.analysis.tree.count; s++) this.forward(s);
    this.finish(x);
  }

  /** From independent standard normal numbers, a normal vector of precision M. */
  colour(normals: Floats, x: Floats): void {
    this.scatter(normals);
    this.finish(x);
  }

  private scatter(b: Floats): void {
    const slots = this.analysis.slots;
    const work = this.work;
    memory.fill(changetype<usize>(work), 0, usize(work.length) << 3);
    for (let i = 0; i < slots.length; i++) work[slots[i]] = b[i];
  }

  private finish(x: Floats): void {
    const slots = this.analysis.slots;
    for (let s = this.analysis.tree.count - 1; s >= 0; s--) this.backward(s);
    for (let i = 0; i < slots.length; i++) x[i] = this.work[slots[i]];
  }

  private forward(s: i32): void {
    const analysis = this.analysis;
    const work = this.work;
    const rows = analysis.rows;
    const width = analysis.widthOf(s);
    const x = addressIn(work, analysis.firsts[s]);
    let strip = this.panelOf(s);
    for (let j = 0; j < width; j += 4, strip += usize(width) * COLUMN) {
      const own = x + (usize(j) << 3);
      stripTimesVector(FOUR, strip, x, j);
      v128.store(FOUR, f64x2.sub(v128.load(own), v128.load(FOUR)));
      v128.store(FOUR, f64x2.sub(v128.load(own, 16), v128.load(FOUR, 16)), 16);
      stripTimesVector(own, strip + usize(j) * COLUMN, FOUR, 4);
    }
    for (let r = analysis.rowStarts[s], end = analysis.rowStarts[s + 1]; r < end; r += 4) {
      stripTimesVector(FOUR, strip, x, width);
      work[rows[r]] -= load<f64>(FOUR);
      work[rows[r + 1]] -= load<f64>(FOUR, 8);
      work[rows[r + 2]] -= load<f64>(FOUR, 16);
      work[rows[r + 3]] -= load<f64>(FOUR, 24);
      strip += usize(width) * COLUMN;
    }
  }

  private backward(s: i32): void {
    const analysis = this.analysis;
    const work = this.work;
    const rows = analysis.rows;
    const width = analysis.widthOf(s);
    const x = addressIn(work, analysis.firsts[s]);
    const stride = usize(width) * COLUMN;
    let strip = this.panelOf(s) + usize(analysis.heightOf(s) >> 2) * stride;
    for (let r = analysis.rowStarts[s + 1] - 4, first = analysis.rowStarts[s]; r >= first; r -= 4) {
      strip -= stride;
      v128.store(FOUR, f64x2(work[rows[r]], work[rows[r + 1]]));
      v128.store(FOUR, f64x2(work[rows[r + 2]], work[rows[r + 3]]), 16);
      subtractTransposed(x, strip, FOUR, width);
    }
    for (let j = width - 4; j >= 0; j -= 4) {
      strip -= stride;
      const own = x + (usize(j) << 3);
      v128.store(FOUR, f64x2.neg(v128.load(own)));
      v128.store(FOUR, f64x2.neg(v128.load(own, 16)), 16);
      v128.store(own, f64x2.splat(0));
      v128.store(own, f64x2.splat(0), 16);
      subtractTransposed(own, strip + usize(j) * COLUMN, FOUR, 4);
      subtractTransposed(x, strip, own, j);
    }
  }
}
