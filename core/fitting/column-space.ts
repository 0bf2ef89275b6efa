// Finds which columns are aliased, and orthonormal coordinates for the rest.
import { condensedColumns, type Block } from "./blocks";
import { nullVectors, orthogonalise, type Factoring } from "./gram-schmidt";
import { inner, mix, norm, solveLower, solveUpper } from "./vectors";

export interface ColumnSpace {
  readonly rank: number;
  /** The length of each column. */
  readonly sizes: readonly number[];
  /** For each aliased column, the earlier ones that it is a combination of. */
  readonly aliases: ReadonlyMap<number, readonly number[]>;
  /** For each column, the share of what it adds to the earlier ones that may be rounding error. */
  readonly rounding: Float64Array;
  /** A row of the design, as a row of the orthonormal columns, and back. */
  toRow(row: Float64Array): Float64Array;
  fromRow(row: Float64Array): Float64Array;
  /** Coefficients of the design's columns, as coefficients of the orthonormal ones, and back. Aliased ones get 0. */
  toCoordinates(coefficients: Float64Array): Float64Array;
  toCoefficients(coordinates: Float64Array): Float64Array;
}

export interface Tolerance {
  /** The columns' lengths before rows were removed, which their rounding errors are still in proportion to. */
  readonly sizes?: readonly number[];
  /** A column is aliased unless it adds this many times its rounding error. */
  readonly margin?: number;
}

/** A column takes part in a dependency if it supplies more than this share of the largest part. */
const LEAST_PART = 1e-9;

function aliasesOf(factoring: Factoring, sizes: readonly number[]): Map<number, number[]> {
  const aliases = new Map<number, number[]>();
  for (const [column, vector] of nullVectors(factoring)) {
    const parts = vector.map((value, j) => Math.abs(value) * sizes[j]);
    const least = LEAST_PART * Math.max(...parts);
    aliases.set(
      column,
      factoring.kept.filter((j) => parts[j] > least),
    );
  }
  return aliases;
}

/**
 * No fixed threshold would do: the cube of a UTM northing adds only 10⁻¹¹ of itself to the lower powers, and is sound.
 * So what a column adds is compared with the rounding error of the combination that comes nearest to it.
 */
export function columnSpace(blocks: readonly Block[], count: number, tolerance: Tolerance = {}): ColumnSpace {
  const columns = condensedColumns(blocks, count);
  const { sizes = columns.map(norm), margin = 16 } = tolerance;
  const rounding = new Float64Array(count);
  const factoring = orthogonalise(columns, ({ column, left, overlaps }, { kept, triangle }) => {
    const nearest = solveUpper(triangle, overlaps);
    const scale = nearest.reduce((total, value, k) => total + Math.abs(value) * sizes[kept[k]], sizes[column]);
    const error = Number.EPSILON * scale;
    if (!(left > margin * error)) return false;
    rounding[column] = error / left;
    return true;
  });
  const { kept, coordinates, triangle } = factoring;
  return {
    rank: kept.length,
    sizes,
    aliases: aliasesOf(factoring, sizes),
    rounding,
    toRow(row) {
      const picked = new Float64Array(kept.length);
      for (let k = 0; k < kept.length; k++) picked[k] = row[kept[k]];
      return solveLower(triangle, picked);
    },
    fromRow: (row) => Float64Array.from(coordinates, (own) => inner(own, row)),
    toCoordinates: (coefficients) => mix(coordinates, coefficients, kept.length),
    toCoefficients(given) {
      const coefficients = new Float64Array(count);
      solveUpper(triangle, given).forEach((value, k) => (coefficients[kept[k]] = value));
      return coefficients;
    },
  };
}
