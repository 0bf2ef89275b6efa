import { addScaled, inner, norm, rescale, solveUpper } from "./vectors";

/** Columns = basis × coordinates. */
export interface Factoring {
  /** Orthonormal: one for each column that is kept. */
  readonly basis: readonly Float64Array[];
  /** The columns that the earlier ones do not span. */
  readonly kept: readonly number[];
  /** For each column, its coordinates on the basis vectors found up to it. */
  readonly coordinates: readonly Float64Array[];
  /** The coordinates of the kept columns alone: an upper triangle, for `solveUpper`. */
  readonly triangle: readonly Float64Array[];
}

/** What is left of a column after the earlier ones are taken out. */
export interface Remainder {
  readonly column: number;
  /** The column's length before and after. */
  readonly size: number;
  readonly left: number;
  readonly overlaps: Float64Array;
}

/** With less than this share of a column left, rounding has spoilt its orthogonality, and a second sweep restores it. */
const SECOND_SWEEP = 1e-5;

function sweep(column: Float64Array, basis: readonly Float64Array[], overlaps: Float64Array): number {
  for (let k = 0; k < basis.length; k++) {
    const overlap = inner(basis[k], column);
    addScaled(column, -overlap, basis[k]);
    overlaps[k] += overlap;
  }
  return norm(column);
}

/** Modified Gram–Schmidt in the columns' own order, so that of two alike the later is dropped. Overwrites them. */
export function orthogonalise(
  columns: readonly Float64Array[],
  isNew: (remainder: Remainder, soFar: Factoring) => boolean,
): Factoring {
  const basis: Float64Array[] = [];
  const kept: number[] = [];
  const coordinates: Float64Array[] = [];
  const triangle: Float64Array[] = [];
  const factoring = { basis, kept, coordinates, triangle };
  columns.forEach((values, column) => {
    const own = new Float64Array(basis.length + 1);
    const overlaps = own.subarray(0, basis.length);
    let left = sweep(values, basis, overlaps);
    const size = Math.sqrt(left * left + inner(overlaps, overlaps));
    if (left < SECOND_SWEEP * size) left = sweep(values, basis, overlaps);
    if (basis.length === values.length || !isNew({ column, size, left, overlaps }, factoring)) {
      coordinates.push(overlaps);
      return;
    }
    own[basis.length] = left;
    rescale(values, 1 / left);
    basis.push(values);
    kept.push(column);
    coordinates.push(own);
    triangle.push(own);
  });
  return factoring;
}

/** For each column that was dropped, the combination of all columns that is zero and holds it once. */
export function nullVectors({ kept, coordinates, triangle }: Factoring): Map<number, Float64Array> {
  const vectors = new Map<number, Float64Array>();
  coordinates.forEach((own, column) => {
    if (kept.includes(column)) return;
    const vector = new Float64Array(coordinates.length);
    solveUpper(triangle, own).forEach((value, k) => (vector[kept[k]] = -value));
    vector[column] = 1;
    vectors.set(column, vector);
  });
  return vectors;
}
