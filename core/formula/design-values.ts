// A design at some sites, held by its structure instead of as a dense matrix. Sites with the same categories form a
// stratum, in which each column is a constant times one of a few products of numerical variables. So a geology map of
// a hundred units costs one array, not a hundred.
import { addAllScaled, inner } from "../fitting/vectors";
import { runKernel } from "../kernels/runtime";
import { siteCount, type Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { Design } from "./design";

/** Column j at site i is multipliers[j][strata[i]] × products[productOf[j]][i]. */
export interface DesignValues {
  readonly strata: Uint32Array;
  /** How many sites each stratum has. */
  readonly sizes: readonly number[];
  /** NaN in a stratum whose category is missing. */
  readonly multipliers: readonly Float64Array[];
  readonly products: readonly Float64Array[];
  /** −1 for a column with no numerical variable. */
  readonly productOf: readonly number[];
  /** The sum of the offsets, if there are any. */
  readonly offset: Float64Array | null;
}

function renumber(strata: Uint32Array, numbering: Int32Array): void {
  for (let i = 0; i < strata.length; i++) strata[i] = numbering[strata[i]];
}

/** A stratum's size, and its category of each variable so far. */
interface Stratum {
  readonly size: number;
  readonly codes: readonly number[];
}

/** Empty strata are kept up to this many cells, which saves a pass over the sites. */
const FEW_CELLS = 16;

/** Splits each stratum by a further variable. */
function subdivide(strata: Uint32Array, old: readonly Stratum[], codes: Float64Array, categories: number): Stratum[] {
  const width = categories + 1;
  const table = runKernel("crossTabulate", strata, codes, width, old.length * width);
  table.bytesInto(new Uint8Array(strata.buffer));
  const cells = table.integers(0);
  const found: Stratum[] = [];
  cells.forEach((size, cell) => {
    if (size === 0 && cells.length > FEW_CELLS) return;
    cells[cell] = found.push({ size, codes: [...old[Math.floor(cell / width)].codes, cell % width] }) - 1;
  });
  if (found.length < cells.length) renumber(strata, cells);
  return found;
}

export function times(a: Float64Array, b: Float64Array): Float64Array {
  const product = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) product[i] = a[i] * b[i];
  return product;
}

function plus(a: Float64Array, b: Float64Array): Float64Array {
  const total = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) total[i] = a[i] + b[i];
  return total;
}

export async function evaluateDesign({ columns, offsets }: Design, sites: Sites): Promise<DesignValues> {
  const valuesOf = (surfaces: readonly Surface[]) => Promise.all(surfaces.map((surface) => valuesAt(surface, sites)));
  const strata = new Uint32Array(siteCount(sites));
  const factors: Surface[] = [];
  let found: readonly Stratum[] = [{ size: strata.length, codes: [] }];
  for (const { factor, values } of columns.flatMap(({ codings }) => codings)) {
    if (factors.includes(factor)) continue;
    factors.push(factor);
    found = subdivide(strata, found, await valuesAt(factor, sites), values.length);
  }
  const multipliers = columns.map(({ codings }) => {
    const multiplier = new Float64Array(found.length).fill(1);
    for (const { factor, values } of codings) {
      const position = factors.indexOf(factor);
      for (let s = 0; s < found.length; s++) multiplier[s] *= values[found[s].codes[position]] ?? NaN;
    }
    return multiplier;
  });

  const recipes: (readonly Surface[])[] = [];
  const productOf = columns.map(({ numbers }) => {
    if (numbers.length === 0) return -1;
    const known = recipes.findIndex(
      (other) => other.length === numbers.length && other.every((s, k) => s === numbers[k]),
    );
    return known >= 0 ? known : recipes.push(numbers) - 1;
  });
  const products = await Promise.all(recipes.map(async (numbers) => (await valuesOf(numbers)).reduce(times)));
  const offset = offsets.length > 0 ? (await valuesOf(offsets)).reduce(plus) : null;
  return { strata, sizes: found.map(({ size }) => size), multipliers, products, productOf, offset };
}

function lookUp(table: Float64Array, strata: Uint32Array): Float64Array {
  const values = new Float64Array(strata.length);
  for (let i = 0; i < values.length; i++) values[i] = table[strata[i]];
  return values;
}

function addProduct(total: Float64Array, table: Float64Array, strata: Uint32Array, product: Float64Array): void {
  for (let i = 0; i < total.length; i++) total[i] += table[strata[i]] * product[i];
}

/** Σⱼ coefficientⱼ × columnⱼ at each site, without the offset. It is missing where any column is. */
export function combineColumns(values: DesignValues, coefficients: ArrayLike<number>): Float64Array {
  const { strata, sizes, multipliers, products, productOf } = values;
  const tables = Array.from({ length: products.length + 1 }, () => new Float64Array(sizes.length));
  multipliers.forEach((multiplier, j) => {
    const table = tables[productOf[j] + 1];
    for (let s = 0; s < sizes.length; s++) table[s] += coefficients[j] * multiplier[s];
  });
  const total = lookUp(tables[0], strata);
  const uniform: number[] = [];
  products.forEach((product, k) => {
    if (tables[k + 1].every((factor) => factor === tables[k + 1][0])) uniform.push(k);
    else addProduct(total, tables[k + 1], strata, product);
  });
  addAllScaled(
    total,
    uniform.map((k) => tables[k + 1][0]),
    uniform.map((k) => products[k]),
  );
  return total;
}

function sumByStratum(sums: Float64Array, strata: Uint32Array, weights: Float64Array, product?: Float64Array): void {
  for (let i = 0; i < strata.length; i++)
    if (weights[i] > 0) sums[strata[i]] += product ? weights[i] * product[i] : weights[i];
}

/** Σ weight × column over the sites from `from` up to `to`, for each column. A site with no weight may lack values. */
export function columnTotals(values: DesignValues, weights: Float64Array, from: number, to: number): Float64Array {
  const { sizes, multipliers, products, productOf } = values;
  const [strata, own] = [values.strata.subarray(from, to), weights.subarray(from, to)];
  const byStratum: Float64Array[] = [];
  return Float64Array.from(multipliers, (multiplier, j) => {
    const k = productOf[j];
    const product = products[k]?.subarray(from, to);
    // Most columns are the same in every stratum and have no gaps, which is several times quicker.
    const plain = product && multiplier.every((value) => value === 1) ? inner(own, product) : NaN;
    if (Number.isFinite(plain)) return plain;
    if (!byStratum[k + 1]) {
      byStratum[k + 1] = new Float64Array(sizes.length);
      sumByStratum(byStratum[k + 1], strata, own, product);
    }
    return byStratum[k + 1].reduce((total, part, s) => (part === 0 ? total : total + part * multiplier[s]), 0);
  });
}

export function columnValues({ strata, multipliers, products, productOf }: DesignValues, j: number): Float64Array {
  const coded = lookUp(multipliers[j], strata);
  return productOf[j] < 0 ? coded : times(coded, products[productOf[j]]);
}

/** The same design with every entry made positive, which gives the scale of a combination's rounding error. */
export function magnitudes(values: DesignValues): DesignValues {
  const absolute = (arrays: readonly Float64Array[]) => arrays.map((array) => array.map(Math.abs));
  return { ...values, multipliers: absolute(values.multipliers), products: absolute(values.products) };
}
