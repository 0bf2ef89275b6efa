// The rows of a regression, in blocks that fit the processor's cache. Each block has its own few orthonormal features,
// and every column is a combination of them. A pass over the rows thus costs the square of the number of features,
// whatever the number of columns, and loses no digits to covariates that are large or nearly alike.
import type { DesignValues } from "../formula/design-values";
import { runKernel } from "../kernels/runtime";
import { sum } from "../numerics/summaries";
import { addScaled, inner, mix, total, zeros } from "./vectors";

export interface Block {
  readonly weights: Float64Array;
  /** Empty if there is none. */
  readonly offset: Float64Array;
  /** Features 1, 2, …, one after another. Feature 0 is constant. All are orthonormal over the rows. */
  readonly features: Float64Array;
  /** Column j is Σₖ loadings[k][j] × feature k. */
  readonly loadings: readonly Float64Array[];
}

export const NO_OFFSET = new Float64Array();

const BLOCK_ROWS = 2048;

/** Memory that one set of blocks after another can use. Touching fresh memory costs more than a pass over it. */
export class Arena {
  private readonly pages: Float64Array[] = [];
  private page = 0;
  private used = 0;

  take(length: number): Float64Array {
    while (this.page < this.pages.length && this.used + length > this.pages[this.page].length) {
      this.page++;
      this.used = 0;
    }
    this.pages[this.page] ??= new Float64Array(Math.max(length, Math.min(8 * length, 2 ** 20), 2 ** 14));
    return this.pages[this.page].subarray(this.used, (this.used += length));
  }

  /** All that was taken may now be overwritten. */
  clear(): void {
    this.page = this.used = 0;
  }
}

export function featureOf({ weights: { length }, features }: Block, k: number): Float64Array {
  if (k === 0) return new Float64Array(length).fill(1 / Math.sqrt(length));
  return features.subarray((k - 1) * length, k * length);
}

function gather(target: Float64Array, start: number, values: Float64Array, rows: Uint32Array): Float64Array {
  // Rows rise, so their ends tell whether they are one run.
  const end = rows[0] + rows.length;
  if (rows[rows.length - 1] === end - 1) target.set(values.subarray(rows[0], end), start);
  else for (let i = 0; i < rows.length; i++) target[start + i] = values[rows[i]];
  return target;
}

/** Any features of some rows. Column j is loadings[0][j] + Σₖ loadings[k + 1][j] × features[k]. */
interface RawRows extends Omit<Block, "features"> {
  readonly features: readonly Float64Array[];
}

function makeBlock(raw: RawRows, rows: Uint32Array, arena: Arena): Block {
  const { length } = rows;
  const weights = gather(arena.take(length), 0, raw.weights, rows);
  const offset = raw.offset.length > 0 ? gather(arena.take(length), 0, raw.offset, rows) : NO_OFFSET;
  const given = arena.take(length * raw.features.length);
  for (let k = 0; k < raw.features.length; k++) gather(given, k * length, raw.features[k], rows);
  const output = runKernel("orthonormalise", given, length);
  const features = output.floatsInto(given);
  const coordinates = output.floats(0);
  const count = raw.loadings.length;
  const loadings: Float64Array[] = [];
  for (let k = 0; k <= features.length / length; k++) {
    loadings.push(mix(raw.loadings, coordinates.subarray(k * count, (k + 1) * count), raw.loadings[0].length));
  }
  return { weights, offset, features, loadings };
}

/** No value may be missing. Sites that are alike in every column become one row, with the sum of their weights. */
export function blocksOf(values: DesignValues, weights: Float64Array, arena = new Arena()): Block[] {
  const { strata, sizes, multipliers, products, productOf } = values;
  const starts = new Uint32Array(sizes.length + 1);
  for (let s = 0; s < sizes.length; s++) starts[s + 1] = starts[s] + sizes[s];
  const order = new Uint32Array(runKernel("orderByStratum", strata, starts).integers().buffer);
  const offset = values.offset ?? NO_OFFSET;
  const blocks: Block[] = [];
  for (let s = 0; s < sizes.length; s++) {
    const rows = order.subarray(starts[s], starts[s + 1]);
    const [constant, ...all] = zeros(products.length + 1, multipliers.length);
    multipliers.forEach((multiplier, j) => ((all[productOf[j]] ?? constant)[j] = multiplier[s]));
    const used = all.map((loading) => inner(loading, loading) > 0);
    const features = products.filter((_, k) => used[k]);
    const loadings = [constant, ...all.filter((_, k) => used[k])];
    if (features.length === 0 && offset.length === 0 && rows.length > 0) {
      blocks.push({
        weights: Float64Array.of(total(gather(arena.take(rows.length), 0, weights, rows))),
        offset,
        features: offset,
        loadings,
      });
      continue;
    }
    for (let first = 0; first < rows.length; first += BLOCK_ROWS) {
      blocks.push(makeBlock({ weights, offset, features, loadings }, rows.subarray(first, first + BLOCK_ROWS), arena));
    }
  }
  return blocks;
}

/** Some of a block's rows: one or more. */
export function pickRows(block: Block, rows: Uint32Array, arena: Arena): Block {
  const [constant, ...others] = block.loadings;
  const loadings = [constant.map((value) => value / Math.sqrt(block.weights.length)), ...others];
  return makeBlock({ ...block, features: others.map((_, k) => featureOf(block, k + 1)), loadings }, rows, arena);
}

/** Σⱼ coefficientⱼ × columnⱼ in each row, without the offset. */
export function combinationIn(block: Block, coefficients: Float64Array): Float64Array {
  const values = new Float64Array(block.weights.length);
  block.loadings.forEach((loading, k) => addScaled(values, inner(loading, coefficients), featureOf(block, k)));
  return values;
}

/** The same rows, with other columns. `change` takes one row of the old to one of the new, and must be linear. */
export function changeColumns(blocks: readonly Block[], change: (row: Float64Array) => Float64Array): Block[] {
  return blocks.map(({ weights, offset, features, loadings }) => {
    return { weights, offset, features, loadings: loadings.map(change) };
  });
}

/** Short columns with the same lengths and angles as the real ones. */
export function condensedColumns(blocks: readonly Block[], count: number): Float64Array[] {
  const rows = blocks.flatMap(({ loadings }) => loadings);
  const columns = zeros(count, rows.length);
  for (let i = 0; i < rows.length; i++) for (let j = 0; j < count; j++) columns[j][i] = rows[i][j];
  return columns;
}

export const totalWeight = (blocks: readonly Block[]): number => sum(blocks.map(({ weights }) => total(weights)));

/** Σ weight × column, for each column. */
export function weightedTotals(blocks: readonly Block[], count: number): Float64Array {
  const totals = new Float64Array(count);
  for (const block of blocks) {
    block.loadings.forEach((loading, k) => addScaled(totals, inner(block.weights, featureOf(block, k)), loading));
  }
  return totals;
}
