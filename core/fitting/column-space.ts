// Finds which columns are aliased, and orthonormal coordinates for the rest.
import { condensedColumns, type Block } from "./blocks";
import { nullVectors, orthogonalise, type Factoring } from "./gram-schmidt";
import { mix, norm, solveLower, solveUpper, unitVector } from "./vectors";

export interface Alias {
  /** The earlier columns that it is a combination of. */
  readonly partners: readonly number[];
  /** The combination of all columns that is zero and holds it once. */
  readonly vector: Float64Array;
}

export interface ColumnSpace {
  readonly rank: number;
  /** The length of each column. */
  readonly sizes: readonly number[];
  /** By aliased column. */
  readonly aliases: ReadonlyMap<number, Alias>;
  /** For each column, the share of what it adds to the earlier ones that may be rounding error. */
  readonly rounding: Float64Array;
  /** A row of the design, as a row of the orthonormal columns. */
  toRow(row: Float64Array): Float64Array;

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

/** A column takes part in a dependency if its share is this many times what rounding could give it. */
const CLEAR_PART = 64;

/**
 * Each aliased column as a combination of as few earlier ones as will do. Rounding gives every earlier column a small
 * share, so the combination is found again from those whose share is clearly more.
 */
function aliasesOf(blocks: readonly Block[], factoring: Factoring, sizes: readonly number[]): Map<number, Alias> {
  const { kept, triangle } = factoring;
  const aliases = new Map<number, Alias>();
  if (kept.length === sizes.length) return aliases;
  const columns = condensedColumns(blocks, sizes.length);
  const inverse = kept.map((_, k) => solveUpper(triangle, unitVector(k + 1, k)));
  for (const [column, rough] of nullVectors(factoring)) {
    const error = Number.EPSILON * rough.reduce((total, value, j) => total + Math.abs(value) * sizes[j], 0);
    const earlier = kept.filter((j) => j < column);
    const partners = earlier.filter((j, k) => {
      if (rough[j] === 0) return false;
      const sensitivity = Math.hypot(...inverse.slice(k, earlier.length).map((entries) => entries[k]));
      return Math.abs(rough[j]) > CLEAR_PART * error * sensitivity;
    });
    const involved = [...partners, column];
    const copies = involved.map((j) => columns[j].slice());
    const [exact] = nullVectors(orthogonalise(copies, (each) => each.column < partners.length)).values();
    const vector = new Float64Array(sizes.length);
    involved.forEach((j, k) => (vector[j] = exact[k]));
    aliases.set(column, { partners, vector });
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
    aliases: aliasesOf(blocks, factoring, sizes),
    rounding,
    toRow(row) {
      const picked = new Float64Array(kept.length);
      for (let k = 0; k < kept.length; k++) picked[k] = row[kept[k]];
      return solveLower(triangle, picked);
    },

    toCoordinates: (coefficients) => mix(coordinates, coefficients, kept.length),
    toCoefficients(given) {
      const coefficients = new Float64Array(count);
      solveUpper(triangle, given).forEach((value, k) => (coefficients[kept[k]] = value));
      return coefficients;
    },
  };
}
