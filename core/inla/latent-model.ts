// A latent Gaussian model, put together from parts:
//   x ~ N(0, Q⁻¹) given C x = 0, with Q = Σ weight × term;   η = offset + A x;   y ~ Poisson(exp η) or N(η, 1 / weight).
// A weight is a function of the hyperparameters. Entries of A have one too, which is how predictors share a field.
import gammaln from "@stdlib/math-base-special-gammaln";
import type { Hyperparameter } from "./hyperparameter";

/** A function of the free hyperparameters' values. */
export type Quantity = (values: readonly number[]) => number;

/** A row's family is one of these, or else the weight that is its Gaussian precision. */
export const POISSON = -1;
/** A predictor with no observation, whose posterior is wanted. */
export const UNOBSERVED = -2;
/** The weight that is always 1. */
export const ONE = 0;

const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

/** What the kernels leave out of an observation's log-likelihood. */
export function likelihoodConstant(family: number, observed: number): number {
  if (family === POISSON) return observed > 1 ? -gammaln(observed + 1) : 0;
  return family === UNOBSERVED ? 0 : -LOG_ROOT_TWO_PI;
}

/** Entries of a sparse matrix, each with its weight. */
class Entries {
  length = 0;
  rows = new Int32Array(1024);
  columns = new Int32Array(1024);
  weights = new Int32Array(1024);
  values = new Float64Array(1024);

  /** Makes room for so many more. */
  reserve(count: number): void {
    if (this.length + count <= this.values.length) return;
    const capacity = Math.max(this.length + count, 2 * this.length);
    const grown = <List extends Int32Array | Float64Array>(list: List, longer: List) => (longer.set(list), longer);
    this.rows = grown(this.rows, new Int32Array(capacity));
    this.columns = grown(this.columns, new Int32Array(capacity));
    this.weights = grown(this.weights, new Int32Array(capacity));
    this.values = grown(this.values, new Float64Array(capacity));
  }

  add(row: number, column: number, value: number, weight: number): void {
    if (this.length === this.values.length) this.reserve(1);
    this.rows[this.length] = row;
    this.columns[this.length] = column;
    this.values[this.length] = value;
    this.weights[this.length++] = weight;
  }

  arrays() {
    const { rows, columns, values, weights, length } = this;
    return [rows, columns, values, weights].map((list) => list.subarray(0, length));
  }
}

export class LatentModel {
  readonly hyperparameters: Hyperparameter[] = [];
  /** The number of unknowns. */
  size = 0;
  /** The lower triangle of Q. Entries at one place add up. */
  readonly precision = new Entries();
  /** Of each row. */
  readonly families: number[] = [];
  readonly observed: number[] = [];
  readonly offsets: number[] = [];
  private readonly design = new Entries();
  private readonly rowStarts: number[] = [];
  private readonly constraints = new Entries();
  private readonly constraintStarts: number[] = [];
  private readonly pins: number[] = [];
  private readonly weights: Quantity[] = [() => 1];
  private readonly normalisers: Quantity[] = [];
  private constant = 0;

  get constraintCount(): number {
    return this.pins.length;
  }

  addHyperparameter(hyperparameter: Hyperparameter): Quantity {
    const index = this.hyperparameters.push(hyperparameter) - 1;
    return (values) => values[index];
  }

  addWeight(weight: Quantity): number {
    return this.weights.push(weight) - 1;
  }

  /** Unknowns with a proper prior, whose precision has this log determinant on the constraints. Gives the first. */
  addUnknowns(count: number, logDeterminant: Quantity): number {
    this.normalisers.push((values) => logDeterminant(values) / 2);
    return (this.size += count) - count;
  }

  /** Unknowns with a flat prior, of this log density together. Gives the first. */
  addFlatUnknowns(count: number, logDensity: number): number {
    this.constant += count * LOG_ROOT_TWO_PI + logDensity;
    return (this.size += count) - count;
  }

  /**
   * Σ coefficientᵢ x[first + i] = 0. The coefficients have length 1, and no two constraints overlap. `precision` is a
   * weight of about the precision that the prior gives one of those unknowns.
   */
  addConstraint(first: number, coefficients: Float64Array, precision: number): void {
    this.constraintStarts.push(this.constraints.length);
    this.pins.push(precision);
    coefficients.forEach((value, i) => this.constraints.add(0, first + i, value, ONE));
  }

  /** Starts a predictor, and gives its number. */
  addRow(family: number, observed: number, offset: number): number {
    this.rowStarts.push(this.design.length);
    this.observed.push(observed);
    this.offsets.push(offset);
    this.constant += likelihoodConstant(family, observed);
    return this.families.push(family) - 1;
  }

  /** Adds to the last predictor. Its unknowns must come in rising order. */
  addToRow(unknown: number, value: number, weight = ONE): void {
    this.design.add(0, unknown, value, weight);
  }

  weightsAt(values: readonly number[]): Float64Array {
    return Float64Array.from(this.weights, (weight) => weight(values));
  }

  /** What the kernels leave out of the log marginal likelihood. */
  logNormaliser(values: readonly number[]): number {
    return this.normalisers.reduce((total, normaliser) => total + normaliser(values), this.constant);
  }

  /** The arguments of the kernel `holdLatentModel` that follow the order of elimination. */
  arrays(): (Int32Array | Float64Array)[] {
    const { design, constraints } = this;
    return [
      Int32Array.from(this.rowStarts.concat(design.length)),
      ...design.arrays().slice(1),
      Int32Array.from(this.families),
      Float64Array.from(this.observed),
      Float64Array.from(this.offsets),
      ...this.precision.arrays(),
      Int32Array.from(this.constraintStarts.concat(constraints.length)),
      ...constraints.arrays().slice(1, 3),
      Int32Array.from(this.pins),
    ];
  }
}
