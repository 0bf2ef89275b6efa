// The rows of a regression, in blocks that fit the processor's cache. Each block has its own few orthonormal features,
// and every column is a combination of them. A pass over the rows thus costs the square of the number of features,
// whatever the number of columns, and loses no digits to covariates that are large or nearly alike.
import type { DesignValues } from "../formula/design-values";
import { sum } from "../numerics/summaries";
import { pickValues } from "../surfaces/sites";
import { orthogonalise } from "./gram-schmidt";
import { addScaled, inner, zeros } from "./vectors";

export interface Block {
  readonly weights: Float64Array;
  readonly offset: Float64Array | null;
  /** Orthonormal over the rows. The first is constant. */
  readonly features: readonly Float64Array[];
  /** Column j is Σₖ loadings[k][j] × features[k]. */
  readonly loadings: readonly Float64Array[];
}

export const BLOCK_ROWS = 2048;

/** From any features, the first of them constant, which are overwritten. */
function makeBlock({ weights, offset, features, loadings }: Block): Block {
  const { basis, coordinates } = orthogonalise(features, ({ left, size }) => left > 2 * Number.EPSILON * size);
  const rotated = zeros(basis.length, loadings[0].length);
  coordinates.forEach((own, f) => own.forEach((share, k) => addScaled(rotated[k], share, loadings[f])));
  return { weights, offset, features: basis, loadings: rotated };
}

/** The sites in order of stratum, and where each stratum starts. */
function sortByStratum(strata: Uint32Array, count: number): { order: Uint32Array; starts: Uint32Array } {
  const starts = new Uint32Array(count + 1);
  tally(strata, starts);
  for (let s = 0; s < count; s++) starts[s + 1] += starts[s];
  return { order: deal(strata, starts.slice()), starts };
}

function tally(strata: Uint32Array, counts: Uint32Array): void {
  for (let i = 0; i < strata.length; i++) counts[strata[i] + 1]++;
}

function deal(strata: Uint32Array, next: Uint32Array): Uint32Array {
  const order = new Uint32Array(strata.length);
  for (let i = 0; i < strata.length; i++) order[next[strata[i]]++] = i;
  return order;
}

/** No value may be missing. Sites that are alike in every column become one row, with the sum of their weights. */
export function blocksOf(values: DesignValues, weights: Float64Array): Block[] {
  const { multipliers, products, productOf, offset } = values;
  const { order, starts } = sortByStratum(values.strata, values.strataCount);
  const blocks: Block[] = [];
  for (let s = 0; s < values.strataCount; s++) {
    const [start, end] = [starts[s], starts[s + 1]];
    if (start === end) continue;
    const all = zeros(products.length + 1, multipliers.length);
    multipliers.forEach((multiplier, j) => (all[productOf[j] + 1][j] = multiplier[s]));
    const used = products.map((_, k) => k).filter((k) => inner(all[k + 1], all[k + 1]) > 0);
    const loadings = [all[0], ...used.map((k) => all[k + 1])];
    if (used.length === 0 && !offset) {
      const total = Float64Array.of(sum(pickValues(weights, order.subarray(start, end))));
      blocks.push({ weights: total, offset, features: [Float64Array.of(1)], loadings });
      continue;
    }
    for (let first = start; first < end; first += BLOCK_ROWS) {
      const rows = order.subarray(first, Math.min(end, first + BLOCK_ROWS));
      const features = [new Float64Array(rows.length).fill(1), ...used.map((k) => pickValues(products[k], rows))];
      const picked = { weights: pickValues(weights, rows), offset: offset && pickValues(offset, rows) };
      blocks.push(makeBlock({ ...picked, features, loadings }));
    }
  }
  return blocks;
}

/** Some of a block's rows: one or more. */
export function pickRows({ weights, offset, features, loadings }: Block, rows: Uint32Array): Block {
  const pick = (values: Float64Array) => pickValues(values, rows);
  return makeBlock({ weights: pick(weights), offset: offset && pick(offset), features: features.map(pick), loadings });
}

/** Σⱼ coefficientⱼ × columnⱼ in each row, without the offset. */
export function combinationIn({ weights, features, loadings }: Block, coefficients: Float64Array): Float64Array {
  const total = new Float64Array(weights.length);
  features.forEach((feature, k) => addScaled(total, inner(loadings[k], coefficients), feature));
  return total;
}

/** The same rows, with other columns. `change` takes one row of the old to one of the new, and must be linear. */
export function changeColumns(blocks: readonly Block[], change: (row: Float64Array) => Float64Array): Block[] {
  return blocks.map((block) => ({ ...block, loadings: block.loadings.map(change) }));
}

/** Short columns with the same lengths and angles as the real ones. */
export function condensedColumns(blocks: readonly Block[], count: number): Float64Array[] {
  const rows = blocks.flatMap(({ loadings }) => loadings);
  const columns = zeros(count, rows.length);
  for (let i = 0; i < rows.length; i++) for (let j = 0; j < count; j++) columns[j][i] = rows[i][j];
  return columns;
}

/** Σ weight × column, for each column. */
export function weightedTotals(blocks: readonly Block[], count: number): Float64Array {
  const totals = new Float64Array(count);
  for (const { weights, features, loadings } of blocks) {
    features.forEach((feature, k) => addScaled(totals, inner(weights, feature), loadings[k]));
  }
  return totals;
}
