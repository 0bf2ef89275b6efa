// The mode of the latent values at given hyperparameters, by Newton's method. A solve costs far less than a
// factorisation, so each step is found by conjugate gradients with the last factorisation as the preconditioner.
// A search near an earlier one then factorises only once, at its end.
import { Covariance } from "./latent-covariance";
import { LatentModel, POISSON, UNOBSERVED } from "./latent-model";
import { Floats } from "./memory";
import { addMultiple, copyFloats, innerProduct } from "./sparse-pattern";

const MAX_STEPS = 200;
const MAX_HALVINGS = 40;
/** Conjugate gradients stop when the squared residual has shrunk by this factor. */
const FORCING = 0.003;

function newFloats(length: i32): Floats {
  return new StaticArray<f64>(length);
}

export class ModeSearch {
  /** η, and the first derivative of each row's log-likelihood and minus its second, at x. */
  predictors: Floats;
  scores: Floats;
  curvatures: Floats;
  /** Of the log joint density. */
  gradient: Floats;
  /** Q x. */
  pull: Floats;
  /** H on the pattern. */
  precision: Floats;
  private step: Floats;
  private rowStep: Floats;
  private residual: Floats;
  private direction: Floats;
  private product: Floats;
  /** The conjugate gradients of the last step did not finish. */
  private stale: bool = false;

  constructor(
    public model: LatentModel,
    public covariance: Covariance,
    public weights: Floats,
    public x: Floats,
  ) {
    const count = model.offsets.length;
    this.predictors = newFloats(count);
    this.scores = newFloats(count);
    this.curvatures = newFloats(count);
    this.rowStep = newFloats(count);
    this.gradient = newFloats(x.length);
    this.pull = newFloats(x.length);
    this.step = newFloats(x.length);
    this.residual = newFloats(x.length);
    this.direction = newFloats(x.length);
    this.product = newFloats(x.length);
    this.precision = newFloats(model.prior.length);
  }

  /** Brings all that depends on x up to date. */
  linearise(): void {
    const model = this.model;
    const observed = model.rows.observed;
    model.predict(this.x, this.predictors);
    for (let r = 0; r < observed.length; r++) {
      const eta = (this.predictors[r] += model.offsets[r]);
      const counted = model.rows.families[r] == POISSON;
      const curvature = (this.curvatures[r] = counted ? Math.exp(eta) : model.precisions[r]);
      this.scores[r] = counted ? observed[r] - curvature : curvature * (observed[r] - eta);
    }
    model.pattern.multiply(model.prior, this.x, this.pull);
    for (let j = 0; j < model.size; j++) this.gradient[j] = -this.pull[j];
    model.addTransposed(this.scores, this.gradient);
  }

  /** log p(y | x) − xᵀQx / 2, less the terms in log y! and 2π. */
  logJoint(): f64 {
    const rows = this.model.rows;
    let total = -innerProduct(this.x, this.pull) / 2;
    for (let r = 0; r < rows.families.length; r++) {
      const curvature = this.curvatures[r];
      if (rows.families[r] == POISSON) total += rows.observed[r] * this.predictors[r] - curvature;
      else if (rows.families[r] >= 0)
        total += (Math.log(curvature) - (this.scores[r] * this.scores[r]) / curvature) / 2;
    }
    return total;
  }

  private assemble(): void {
    copyFloats(this.precision, this.model.prior);
    for (let j = 0; j < this.model.size; j++) this.model.addInformation(j, this.curvatures, this.precision);
  }

  factorise(): bool {
    this.assemble();
    return this.covariance.factorise(this.precision, this.weights);
  }

  /** Solves H step = gradient roughly, from a step that the preconditioner gave. */
  private refineStep(decrement: f64, tolerance: f64): void {
    const analysis = this.covariance.cholesky.analysis;
    const patience = i32(max(5, min(20, analysis.work / analysis.factorSize / 8)));
    const residual = this.residual;
    const direction = this.direction;
    const product = this.product;
    const enough = max(FORCING * decrement, tolerance / 4);
    this.assemble();
    copyFloats(residual, this.gradient);
    copyFloats(direction, this.step);
    this.step.fill(0);
    for (let k = 0, size = decrement; k < patience; k++) {
      this.model.pattern.multiply(this.precision, direction, product);
      const length = size / innerProduct(direction, product);
      addMultiple(this.step, length, direction);
      addMultiple(residual, -length, product);
      this.covariance.apply(residual, product);
      const next = innerProduct(residual, product);
      if (next <= enough) return;
      for (let j = 0; j < direction.length; j++) direction[j] = product[j] + (next / size) * direction[j];
      size = next;
    }
    this.stale = true;
  }

  /** Moves along the step as far as raises the density. The gain is summed directly, which keeps its digits. */
  private advance(): bool {
    const model = this.model;
    const families = model.rows.families;
    model.predict(this.step, this.rowStep);
    model.pattern.multiply(model.prior, this.step, this.product);
    const slope = innerProduct(this.step, this.gradient);
    const bend = innerProduct(this.step, this.product);
    for (let k = 0, length = 1.0; k < MAX_HALVINGS; k++, length /= 2) {
      let loss = (length * length * bend) / 2;
      for (let r = 0; r < families.length; r++) {
        if (families[r] == UNOBSERVED) continue;
        const change = length * this.rowStep[r];
        if (families[r] != POISSON || abs(change) < 1e-3) loss += (this.curvatures[r] * change * change) / 2;
        else loss += Math.exp(this.predictors[r] + change) - this.curvatures[r] * (1 + change);
      }
      if (!(loss <= 0.9 * length * slope)) continue;
      addMultiple(this.x, length, this.step);
      return true;
    }
    return false;
  }

  /** Ends with H factorised at an x whose squared distance from the mode, in sds, is below the tolerance. */
  run(tolerance: f64): bool {
    this.stale = isNaN(this.covariance.logDeterminant);
    this.linearise();
    for (let k = 0; k < MAX_STEPS; k++) {
      const fresh = this.stale;
      if (fresh && !this.factorise()) return false;
      this.stale = false;
      this.covariance.apply(this.gradient, this.step);
      const decrement = innerProduct(this.gradient, this.step);
      if (fresh && decrement <= tolerance) return true;
      if (!fresh && decrement > tolerance / 2) this.refineStep(decrement, tolerance);
      if ((fresh || decrement > tolerance / 2) && this.advance()) this.linearise();
      else if (fresh) return false;
      else this.stale = true;
    }
    return false;
  }
}
