// A latent Gaussian model: x ~ N(0, Q⁻¹), predictors η = offset + A x, and one observation or none of each predictor.
// Hyperparameters reach it as a list of weights, which scale the terms of Q and the entries of A.
// core/inla/latent-model.ts describes the arrays.
import { Floats, Integers, resized } from "./memory";
import { Groups, Pattern, filledIntegers } from "./sparse-pattern";

/** A row's family is one of these, or else the index of the weight that is its Gaussian precision. */
export const POISSON = -1;
export const UNOBSERVED = -2;

export class Rows {
  constructor(
    public starts: Integers,
    public columns: Integers,
    public values: Floats,
    public weights: Integers,
    public families: Integers,
    public observed: Floats,
    public offsets: Floats,
  ) {}
}

export class Terms {
  constructor(
    public rows: Integers,
    public columns: Integers,
    public values: Floats,
    public weights: Integers,
  ) {}
}

export class LatentModel {
  /** Of the posterior precision H = Q + AᵀWA. */
  pattern: Pattern;
  /** The entries of A by column, and the row of each. */
  byColumn: Groups;
  rowOf: Integers;
  /** The entry of the pattern that each of Q's triplets adds to. */
  termEntries: Integers;
  /** For the column in hand, the entry of the pattern in each row. */
  entryAt: Integers;
  /** Q on the pattern, the entries of A, and each row's offset and Gaussian precision, at the present weights. */
  prior: Floats;
  design: Floats;
  offsets: Floats;
  precisions: Floats;

  constructor(
    public size: i32,
    public rows: Rows,
    public terms: Terms,
  ) {
    const count = rows.families.length;
    const rowOf = new StaticArray<i32>(rows.columns.length);
    for (let r = 0; r < count; r++) for (let q = rows.starts[r]; q < rows.starts[r + 1]; q++) rowOf[q] = r;
    const byColumn = new Groups(rows.columns, size);
    const termsByColumn = new Groups(terms.columns, size);
    const termEntries = new StaticArray<i32>(terms.columns.length);
    const entryAt = filledIntegers(size, -1);
    const starts = new StaticArray<i32>(size + 1);
    let found = new StaticArray<i32>(2 * size);
    let used = 0;
    for (let j = 0; j < size; j++) {
      if (used + size > found.length) found = resized(found, 2 * (used + size));
      const first = used;
      entryAt[j] = used;
      found[used++] = j;
      for (let m = termsByColumn.starts[j]; m < termsByColumn.starts[j + 1]; m++) {
        const i = terms.rows[termsByColumn.members[m]];
        if (entryAt[i] < first) found[(entryAt[i] = used++)] = i;
        termEntries[termsByColumn.members[m]] = entryAt[i];
      }
      for (let m = byColumn.starts[j]; m < byColumn.starts[j + 1]; m++) {
        for (let q = byColumn.members[m], end = rows.starts[rowOf[q] + 1]; q < end; q++) {
          const i = rows.columns[q];
          if (entryAt[i] < first) found[(entryAt[i] = used++)] = i;
        }
      }
      starts[j + 1] = used;
    }
    this.pattern = new Pattern(size, starts, resized(found, used));
    this.byColumn = byColumn;
    this.rowOf = rowOf;
    this.termEntries = termEntries;
    this.entryAt = entryAt;
    this.prior = new StaticArray<f64>(used);
    this.design = new StaticArray<f64>(rows.values.length);
    this.offsets = new StaticArray<f64>(count);
    this.precisions = new StaticArray<f64>(count);
  }

  /** `extraOffsets` has a number for each row, or is empty. */
  setWeights(weights: Floats, extraOffsets: Floats): void {
    const rows = this.rows;
    const terms = this.terms;
    const prior = this.prior.fill(0);
    for (let t = 0; t < terms.values.length; t++) {
      prior[this.termEntries[t]] += terms.values[t] * weights[terms.weights[t]];
    }
    for (let q = 0; q < rows.values.length; q++) this.design[q] = rows.values[q] * weights[rows.weights[q]];
    for (let r = 0; r < rows.families.length; r++) {
      this.offsets[r] = rows.offsets[r] + (extraOffsets.length > 0 ? extraOffsets[r] : 0);
      this.precisions[r] = rows.families[r] >= 0 ? weights[rows.families[r]] : 0;
    }
  }

  /** result = A x. */
  predict(x: Floats, result: Floats): void {
    const starts = this.rows.starts;
    const columns = this.rows.columns;
    const design = this.design;
    for (let r = 0; r < result.length; r++) {
      let total = 0.0;
      for (let q = starts[r], end = starts[r + 1]; q < end; q++) total += design[q] * x[columns[q]];
      result[r] = total;
    }
  }

  /** result += Aᵀ values. */
  addTransposed(values: Floats, result: Floats): void {
    const columns = this.rows.columns;
    const design = this.design;
    const rowOf = this.rowOf;
    for (let q = 0; q < design.length; q++) result[columns[q]] += design[q] * values[rowOf[q]];
  }

  /** Gives the entry of the pattern in each row of column j. */
  private openColumn(j: i32): Integers {
    const pattern = this.pattern;
    for (let e = pattern.starts[j], end = pattern.starts[j + 1]; e < end; e++) this.entryAt[pattern.rows[e]] = e;
    return this.entryAt;
  }

  /** Adds column j of AᵀWA to a matrix on the pattern. */
  addInformation(j: i32, curvatures: Floats, matrix: Floats): void {
    const columns = this.rows.columns;
    const design = this.design;
    const entryAt = this.openColumn(j);
    for (let m = this.byColumn.starts[j], last = this.byColumn.starts[j + 1]; m < last; m++) {
      const own = this.byColumn.members[m];
      const r = this.rowOf[own];
      const factor = curvatures[r] * design[own];
      for (let q = own, end = this.rows.starts[r + 1]; q < end; q++) matrix[entryAt[columns[q]]] += factor * design[q];
    }
  }

  /** Adds what column j of a covariance on the pattern gives to Cov(ηᵣ, xₖ), for each entry (r, k) of A. */
  addCovariances(j: i32, covariance: Floats, result: Floats): void {
    const columns = this.rows.columns;
    const design = this.design;
    const entryAt = this.openColumn(j);
    for (let m = this.byColumn.starts[j], last = this.byColumn.starts[j + 1]; m < last; m++) {
      const own = this.byColumn.members[m];
      let total = design[own] * covariance[entryAt[j]];
      for (let q = own + 1, end = this.rows.starts[this.rowOf[own] + 1]; q < end; q++) {
        const value = covariance[entryAt[columns[q]]];
        total += design[q] * value;
        result[q] += design[own] * value;
      }
      result[own] += total;
    }
  }
}
