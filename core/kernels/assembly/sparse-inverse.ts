// Selected inversion: the entries of Z = M⁻¹ on the pattern of L, by Takahashi's recursion from the root down.
// For a column of tiles J, with Y = L(below, J) L(J, J)⁻¹:
//   Z(below, J) = −Z(below, below) Y,   Z(J, J) = L(J, J)⁻ᵀ L(J, J)⁻¹ − Z(J, below) Y.
import { Floats } from "./memory";
import { stripIndex } from "./sparse-analysis";
import { Cholesky } from "./sparse-cholesky";
import { COLUMN, TILE, clearTile, subtractProduct, transposeTile } from "./sparse-tiles";

/** −L(J, J)⁻ᵀ, and a tile of the factor transposed. */
const NEGATED = memory.data(128, 16);
const TURNED = memory.data(128, 16);

/** Fills the rest of a front whose lower right block is known. `y` has room for a strip as long as the front. */
function invertFront(front: usize, panel: usize, width: i32, height: i32, y: usize): void {
  const stride = usize(height) * COLUMN;
  const panelStride = usize(width) * COLUMN;
  for (let j = width - 4; j >= 0; j -= 4) {
    const along = usize(j) * COLUMN;
    const pivots = panel + usize(j >> 2) * panelStride + along;
    const length = height - j - 4;
    transposeTile(NEGATED, pivots);
    for (let at = NEGATED; at < NEGATED + TILE; at += 16) v128.store(at, f64x2.neg(v128.load(at)));
    for (let k = 0, tile = pivots + panelStride; k < length; k += 4, tile += panelStride) {
      clearTile(y + usize(k) * COLUMN);
      subtractProduct(y + usize(k) * COLUMN, NEGATED, tile, 4);
    }
    const diagonal = front + usize(j >> 2) * stride + along;
    for (let k = 0, tile = diagonal + stride; k < length; k += 4, tile += stride) {
      clearTile(tile);
      subtractProduct(tile, tile + TILE, y, length);
      transposeTile(diagonal + TILE + usize(k) * COLUMN, tile);
    }
    transposeTile(TURNED, pivots);
    clearTile(diagonal);
    subtractProduct(diagonal, NEGATED, TURNED, 4);
    subtractProduct(diagonal, diagonal + TILE, y, length);
  }
}

/** Copies the block of a front that lies below and right of its own columns from its parent's. */
function inherit(cholesky: Cholesky, s: i32): void {
  const analysis = cholesky.analysis;
  const parent = analysis.tree.parents[s];
  const above = cholesky.frontOf(parent);
  const aboveHeight = analysis.heightOf(parent);
  const width = analysis.widthOf(s);
  const relative = analysis.relative;
  const first = analysis.rowStarts[s];
  const end = analysis.rowStarts[s + 1];
  for (let r = first; r < end; r += 4) {
    let target = cholesky.frontOf(s) + (usize(stripIndex(width + r - first, width, analysis.heightOf(s))) << 3);
    const a = above + (usize(stripIndex(relative[r], 0, aboveHeight)) << 3);
    const b = above + (usize(stripIndex(relative[r + 1], 0, aboveHeight)) << 3);
    const c = above + (usize(stripIndex(relative[r + 2], 0, aboveHeight)) << 3);
    const d = above + (usize(stripIndex(relative[r + 3], 0, aboveHeight)) << 3);
    for (let k = first; k < end; k++, target += COLUMN) {
      const along = usize(relative[k]) * COLUMN;
      store<f64>(target, load<f64>(a + along));
      store<f64>(target, load<f64>(b + along), 8);
      store<f64>(target, load<f64>(c + along), 16);
      store<f64>(target, load<f64>(d + along), 24);
    }
  }
}

/** Writes M⁻¹ on the pattern of M. */
export function invertSelected(cholesky: Cholesky, inverse: Floats): void {
  const analysis = cholesky.analysis;
  let tallest = 0;
  for (let s = 0; s < analysis.tree.count; s++) tallest = max(tallest, analysis.heightOf(s));
  const y = changetype<usize>(new StaticArray<f64>(4 * tallest));
  for (let s = analysis.tree.count - 1; s >= 0; s--) {
    const height = analysis.heightOf(s);
    if (analysis.tree.parents[s] >= 0) inherit(cholesky, s);
    invertFront(cholesky.frontOf(s), cholesky.panelOf(s), analysis.widthOf(s), height, y);
    for (let m = analysis.entries.starts[s], end = analysis.entries.starts[s + 1]; m < end; m++) {
      const e = analysis.entries.members[m];
      const index = stripIndex(analysis.entryRows[e], analysis.entryColumns[e], height);
      inverse[e] = cholesky.stack[analysis.fronts[s] + index];
    }
  }
}
