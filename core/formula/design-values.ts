// A design at some sites, held by its structure instead of as a dense matrix. Sites with the same categories form a
// stratum, in which each column is a constant times one of a few products of numerical variables. So a geology map of
// a hundred units costs one array, not a hundred.
import { siteCount, type Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { Design } from "./design";

/** Column j at site i is multipliers[j][strata[i]] × products[productOf[j]][i]. */
export interface DesignValues {
  readonly strata: Uint32Array;
  readonly strataCount: number;
  /** NaN in a stratum whose category is missing. */
  readonly multipliers: readonly Float64Array[];
  readonly products: readonly Float64Array[];
  /** −1 for a column with no numerical variable. */
  readonly productOf: readonly number[];
  /** The sum of the offsets, if there are any. */
  readonly offset: Float64Array | null;
}

/** Splits each stratum by a further variable, and returns one site of each new stratum. */
function subdivide(strata: Uint32Array, count: number, codes: Float64Array, categories: number): number[] {
  const numbering = new Int32Array(count * (categories + 1)).fill(-1);
  const examples: number[] = [];
  for (let i = 0; i < strata.length; i++) {
    const cell = strata[i] * (categories + 1) + (codes[i] >= 0 ? codes[i] | 0 : categories);
    if (numbering[cell] < 0) numbering[cell] = examples.push(i) - 1;
    strata[i] = numbering[cell];
  }
  return examples;
}

function times(a: Float64Array, b: Float64Array): Float64Array {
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
  const codesOf = new Map<Surface, Float64Array>();
  let examples = [0];
  for (const { factor, values } of columns.flatMap(({ codings }) => codings)) {
    if (codesOf.has(factor)) continue;
    const codes = await valuesAt(factor, sites);
    codesOf.set(factor, codes);
    examples = subdivide(strata, examples.length, codes, values.length);
  }
  const multipliers = columns.map(({ codings }) => {
    const multiplier = new Float64Array(examples.length).fill(1);
    for (const { factor, values } of codings) {
      const codes = codesOf.get(factor) as Float64Array;
      for (let s = 0; s < examples.length; s++) multiplier[s] *= values[codes[examples[s]]] ?? NaN;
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
  return { strata, strataCount: examples.length, multipliers, products, productOf, offset };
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
  const { strata, strataCount, multipliers, products, productOf } = values;
  const tables = Array.from({ length: products.length + 1 }, () => new Float64Array(strataCount));
  multipliers.forEach((multiplier, j) => {
    const table = tables[productOf[j] + 1];
    for (let s = 0; s < strataCount; s++) table[s] += coefficients[j] * multiplier[s];
  });
  const total = lookUp(tables[0], strata);
  products.forEach((product, k) => addProduct(total, tables[k + 1], strata, product));
  return total;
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
