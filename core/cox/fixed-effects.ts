// A formula's coefficients as unknowns. The engine sees orthonormal columns, so that units and UTM offsets cost no digits.
import { orthogonalise } from "../fitting/gram-schmidt";
import { addScaled, rescale, solveUpper, unitVector } from "../fitting/vectors";
import { ONE, UNOBSERVED, type LatentModel } from "../inla/latent-model";
import { rangeOf, sum } from "../numerics/summaries";
import { pickValues } from "../surfaces/sites";
import type { FixedPart } from "./types";

/** A column with less than this share left, after the earlier ones are taken out, repeats them. */
const ALIASED = 1e-11;
/** The prior sd of a restrained coefficient's effect over its column's range. */
export const RESTRAINT = 2.5;

export class FixedEffects {
  /** The first of its unknowns. */
  readonly first: number;
  /** The columns that are not aliased. */
  readonly kept: readonly number[];
  /** Unknowns that make the fixed part as near to 1 as it can be. */
  readonly level: Float64Array;
  private readonly triangle: readonly Float64Array[];
  /** Coefficient k of those kept is Σₗ inverse[l][k] × unknown l. */
  private readonly inverse: Float64Array[];

  /** `observed` lists the cells or points that have an observation. */
  constructor(
    private readonly model: LatentModel,
    readonly part: FixedPart,
    observed: Uint32Array,
  ) {
    const seen = part.columns.map((column) => pickValues(column, observed));
    const spans = seen.map((column) => rangeOf(column)).map(([low, high]) => high - low);
    const { kept, triangle, basis } = orthogonalise(seen, ({ size, left }) => left > ALIASED * size);
    this.kept = kept;
    this.level = Float64Array.from(basis, sum);
    this.inverse = kept.map((_, l) => solveUpper(triangle, unitVector(kept.length, l)));
    this.triangle = triangle;
    const restraints = kept.flatMap((j, k) => (part.restrained.includes(j) ? [{ k, sd: RESTRAINT / spans[j] }] : []));
    const logDensity =
      -sum(triangle.map((column, k) => Math.log(column[k]))) -
      sum(restraints.map(({ sd }) => Math.log(sd * Math.sqrt(2 * Math.PI))));
    this.first = model.addFlatUnknowns(kept.length, logDensity);
    for (const { k, sd } of restraints) {
      for (let l = k; l < kept.length; l++) {
        for (let m = l; m < kept.length; m++) {
          model.precision.add(this.first + m, this.first + l, (this.inverse[l][k] * this.inverse[m][k]) / sd ** 2, ONE);
        }
      }
    }
  }

  /** The formula's columns, of any cells or points, as the engine sees them. */
  basisOf(columns: readonly Float64Array[]): Float64Array[] {
    const basis: Float64Array[] = [];
    this.kept.forEach((j, k) => {
      const column = columns[j].slice();
      basis.forEach((earlier, l) => addScaled(column, -this.triangle[k][l], earlier));
      rescale(column, 1 / this.triangle[k][k]);
      basis.push(column);
    });
    return basis;
  }

  /** Adds the fixed part of one cell or point to the model's last row. */
  addToRow(basis: readonly Float64Array[], i: number): void {
    const { first, model } = this;
    for (let k = 0; k < basis.length; k++) if (basis[k][i] !== 0) model.addToRow(first + k, basis[k][i]);
  }

  /** Gives each coefficient a predictor of its own, and lists those rows. An aliased one has −1. */
  addCoefficientRows(): number[] {
    return this.part.names.map((_, j) => {
      const k = this.kept.indexOf(j);
      if (k < 0) return -1;
      const row = this.model.addRow(UNOBSERVED, 0, 0);
      for (let l = k; l < this.kept.length; l++) this.model.addToRow(this.first + l, this.inverse[l][k]);
      return row;
    });
  }
}
