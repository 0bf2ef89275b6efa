// The covariance S of a Gaussian with precision H, given linear constraints C x = 0.
//
// H alone may be singular, as when a random walk's level trades against an intercept. So one unknown of each constraint
// is pinned by adding κ to its diagonal. Changes of rank one then impose each constraint and take each pin out again,
// which leaves the exact answer with no jitter: S = (H + pins)⁻¹ + Σ factorₐ uₐ uₐᵀ.
import { Floats, Integers } from "./memory";
import { Cholesky } from "./sparse-cholesky";
import { invertSelected } from "./sparse-inverse";
import { Pattern, addMultiple, copyFloats, innerProduct } from "./sparse-pattern";

export class Constraints {
  constructor(
    public starts: Integers,
    public columns: Integers,
    public values: Floats,
    /** For each, the index of the weight that is its κ. */
    public weights: Integers,
  ) {}

  valueOf(c: i32, x: Floats): f64 {
    let total = 0.0;
    for (let q = this.starts[c]; q < this.starts[c + 1]; q++) total += this.values[q] * x[this.columns[q]];
    return total;
  }

  /** Takes out of x its part along each constraint. */
  project(x: Floats): void {
    for (let c = 0; c < this.weights.length; c++) {
      const value = this.valueOf(c, x);
      for (let q = this.starts[c]; q < this.starts[c + 1]; q++) x[this.columns[q]] -= value * this.values[q];
    }
  }

  pinOf(c: i32): i32 {
    return this.columns[(this.starts[c] + this.starts[c + 1]) >> 1];
  }
}

export class Covariance {
  /** The uₐ: first of the constraints, then of the pins. */
  vectors: StaticArray<Floats>;
  factors: Floats;
  /** Of H on the constraints' subspace, if their rows are orthonormal. NaN until there is a factorisation. */
  logDeterminant: f64 = NaN;
  private spare: Floats;

  constructor(
    public pattern: Pattern,
    public cholesky: Cholesky,
    public constraints: Constraints,
  ) {
    const vectors = new StaticArray<Floats>(2 * constraints.weights.length);
    for (let a = 0; a < vectors.length; a++) vectors[a] = new StaticArray<f64>(pattern.size);
    this.vectors = vectors;
    this.factors = new StaticArray<f64>(vectors.length);
    this.spare = new StaticArray<f64>(pattern.size);
  }

  /** The pins are left in `precision`. False if it is not positive definite on the subspace. */
  factorise(precision: Floats, weights: Floats): bool {
    const constraints = this.constraints;
    const count = constraints.weights.length;
    for (let c = 0; c < count; c++) {
      precision[this.pattern.starts[constraints.pinOf(c)]] += weights[constraints.weights[c]];
    }
    this.logDeterminant = NaN;
    if (!this.cholesky.factorise(precision)) return false;
    let logDeterminant = this.cholesky.logDeterminant;
    for (let a = 0; a < 2 * count; a++) {
      const c = a % count;
      const b = this.spare.fill(0);
      if (a >= count) b[constraints.pinOf(c)] = 1;
      else {
        for (let q = constraints.starts[c]; q < constraints.starts[c + 1]; q++) {
          b[constraints.columns[q]] = constraints.values[q];
        }
      }
      this.applyUpTo(a, b, this.vectors[a]);
      const variance = innerProduct(b, this.vectors[a]);
      const pin = weights[constraints.weights[c]];
      this.factors[a] = a < count ? -1 / variance : pin / (1 - pin * variance);
      logDeterminant += Math.log(a < count ? variance : 1 - pin * variance);
    }
    if (isFinite(logDeterminant)) this.logDeterminant = logDeterminant;
    return isFinite(logDeterminant);
  }

  private applyUpTo(changes: i32, b: Floats, x: Floats): void {
    this.cholesky.solve(b, x);
    for (let a = 0; a < changes; a++) {
      addMultiple(x, this.factors[a] * innerProduct(this.vectors[a], b), this.vectors[a]);
    }
  }

  /**
   * x = S b. In exact arithmetic the projections change nothing. Without them, rounding leaves a trace of a gradient's
   * large part along a constraint, which conjugate gradients would follow off the subspace.
   */
  apply(b: Floats, x: Floats): void {
    copyFloats(this.spare, b);
    this.constraints.project(this.spare);
    this.applyUpTo(this.vectors.length, this.spare, x);
    this.constraints.project(x);
  }

  /** Writes S on the pattern of H. */
  select(result: Floats): void {
    const starts = this.pattern.starts;
    const rows = this.pattern.rows;
    invertSelected(this.cholesky, result);
    for (let a = 0; a < this.vectors.length; a++) {
      const u = this.vectors[a];
      for (let j = 0; j < u.length; j++) {
        const factor = this.factors[a] * u[j];
        for (let e = starts[j], end = starts[j + 1]; e < end; e++) result[e] += factor * u[rows[e]];
      }
    }
  }

  /** x ~ N(0, S), from a standard normal number for each unknown and then each constraint. */
  draw(normals: Floats, x: Floats): void {
    const count = this.constraints.weights.length;
    this.cholesky.colour(normals, x);
    for (let c = 0; c < count; c++) addMultiple(x, this.factors[c] * this.constraints.valueOf(c, x), this.vectors[c]);
    for (let c = 0; c < count; c++) {
      addMultiple(x, Math.sqrt(this.factors[count + c]) * normals[x.length + c], this.vectors[count + c]);
    }
  }
}
