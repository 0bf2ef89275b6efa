// Maximises Σ κ δ·z(xᵢ) − Σ κ μ exp(δ·z) at many places, where μ is a row's count under the global fit.
import { exponentiate } from "./elementary";
import { Buckets, LEADING, Neighbours } from "./local-neighbours";
import { Floats, Integers, newFloat64 } from "./memory";
import { addScaled, addressOf, inner, multiply } from "./regression";

/** Rows count until the kernel is e⁻¹⁰ of that at the nearest point. In squared standard deviations. */
const REACH: f64 = 20;
/** With no point within this, the intensity is taken as e^(−FARTHEST/2) of the global one. */
const FARTHEST: f64 = 64;
/** A pull towards the global fit, as from this share of a point. It keeps what nothing nearby can tell finite. */
const RIDGE: f64 = 1e-5;
/** The squared length, in standard errors, of the last step, which is still taken. */
const TOLERANCE: f64 = 1e-4;
const WARM_PATIENCE = 10;
const PATIENCE = 60;
const MAX_HALVINGS = 40;

class LocalFit {
  readonly delta: Floats;
  private readonly previous: Floats;
  private readonly step: Floats;
  private readonly totals: Floats;
  /** The lower triangle of the information, and then its Cholesky factor. */
  private readonly factor: Floats;
  private readonly expected: Floats;
  private readonly product: Floats;

  /** With `constant`, column 0 is 1. Its coefficient is then solved exactly at every step, and has no ridge. */
  constructor(
    private readonly ground: Neighbours,
    private readonly p: i32,
    private readonly constant: bool,
  ) {
    this.delta = newFloat64(p);
    this.previous = newFloat64(p);
    this.step = newFloat64(p);
    this.totals = newFloat64(p);
    this.factor = newFloat64(p * p);
    this.expected = newFloat64(ground.room);
    this.product = newFloat64(ground.room);
  }

  takePoints(points: Neighbours): void {
    for (let k = 0; k < this.p; k++)
      this.totals[k] = inner(addressOf(points.weights, 0), points.column(k), points.count);
  }

  /** The objective at `delta`. It leaves each row's weighted count in `expected`. */
  private value(): f64 {
    const ground = this.ground;
    const rows = ground.count;
    const mu = addressOf(this.expected, 0);
    const first = i32(this.constant);
    memory.fill(mu, 0, (rows as usize) << 3);
    for (let k = first; k < this.p; k++) addScaled(mu, mu, this.delta[k], ground.column(k), rows);
    exponentiate(mu, rows);
    multiply(mu, mu, addressOf(ground.weights, 0), rows);
    let value: f64 = 0;
    if (this.constant) {
      const factor = this.totals[0] / inner(mu, ground.column(0), rows);
      if (!(factor > 1e-200 && factor < 1e200)) return NaN;
      memory.fill(addressOf(this.product, 0), 0, (rows as usize) << 3);
      addScaled(mu, addressOf(this.product, 0), factor, mu, rows);
      this.delta[0] = Math.log(factor);
      value = (this.delta[0] - 1) * this.totals[0];
    } else for (let i = 0; i < rows; i++) value -= this.expected[i];
    for (let k = first; k < this.p; k++) value += this.delta[k] * (this.totals[k] - (RIDGE / 2) * this.delta[k]);
    return value;
  }

  /** The lower triangle of Σ expected z zᵀ, with the ridge. */
  private moments(into: Floats): void {
    const ground = this.ground;
    const product = addressOf(this.product, 0);
    for (let k = 0; k < this.p; k++) {
      multiply(product, addressOf(this.expected, 0), ground.column(k), ground.count);
      for (let l = 0; l <= k; l++) into[k * this.p + l] = inner(product, ground.column(l), ground.count);
      if (k > 0 || !this.constant) into[k * this.p + k] += RIDGE;
    }
  }

  private factorise(): bool {
    const p = this.p;
    const factor = this.factor;
    for (let k = 0; k < p; k++) {
      for (let l = 0; l <= k; l++) {
        let left = factor[k * p + l];
        for (let m = 0; m < l; m++) left -= factor[k * p + m] * factor[l * p + m];
        if (l == k && !(left > 0)) return false;
        factor[k * p + l] = l == k ? Math.sqrt(left) : left / factor[l * p + l];
      }
    }
    return true;
  }

  /** Overwrites the p values from `at` with H⁻¹ times them, and returns their product with that. */
  private solve(values: Floats, at: i32): f64 {
    const p = this.p;
    const factor = this.factor;
    let squared: f64 = 0;
    for (let k = 0; k < p; k++) {
      for (let l = 0; l < k; l++) values[at + k] -= factor[k * p + l] * values[at + l];
      values[at + k] /= factor[k * p + k];
      squared += values[at + k] * values[at + k];
    }
    for (let k = p - 1; k >= 0; k--) {
      for (let l = k + 1; l < p; l++) values[at + k] -= factor[l * p + k] * values[at + l];
      values[at + k] /= factor[k * p + k];
    }
    return squared;
  }

  /** Newton's method from `delta`, halving any step that does not climb. */
  climb(patience: i32): bool {
    const p = this.p;
    const ground = this.ground;
    let value = this.value();
    for (let iteration = 0; iteration < patience && isFinite(value); iteration++) {
      this.moments(this.factor);
      for (let k = 0; k < p; k++) {
        const fitted = inner(addressOf(this.expected, 0), ground.column(k), ground.count);
        this.step[k] = this.totals[k] - fitted - (k > 0 || !this.constant ? RIDGE * this.delta[k] : 0);
        this.previous[k] = this.delta[k];
      }
      if (!this.factorise()) return false;
      let length: f64 = 0;
      const decrement = this.solve(this.step, 0);
      for (let k = 0; k < p; k++) length = max(length, abs(this.step[k]));
      // Along a direction that little is known of, a step may be short in standard errors and yet far too long to trust.
      const last = decrement < TOLERANCE && length < 0.05;
      let share: f64 = 1;
      for (let halvings = 0; halvings <= MAX_HALVINGS; halvings++, share /= 2) {
        for (let k = 0; k < p; k++) this.delta[k] = this.previous[k] + share * this.step[k];
        if (last) return true;
        const reached = this.value();
        if (!(reached >= value - 1e-12 * abs(value)) && halvings < MAX_HALVINGS) continue;
        value = reached;
        break;
      }
    }
    return false;
  }

  /** Writes the lower triangle of H⁻¹JH⁻¹, row after row. `scratch` has room for p² values. */
  sandwich(scratch: Floats, out: Floats, at: i32): void {
    const p = this.p;
    const mu = addressOf(this.expected, 0);
    multiply(mu, mu, addressOf(this.ground.kernel, 0), this.ground.count);
    this.moments(scratch);
    for (let k = 0; k < p; k++) for (let l = 0; l < k; l++) scratch[l * p + k] = scratch[k * p + l];
    for (let k = 0; k < p; k++) this.solve(scratch, k * p);
    for (let k = 0; k < p; k++) {
      for (let l = 0; l < p; l++) this.step[l] = scratch[l * p + k];
      this.solve(this.step, 0);
      for (let l = 0; l <= k; l++) out[at++] = this.step[l];
    }
  }
}

/**
 * For each place: its p coefficients, the logarithm of Σκ over the points (with κ = 1 at the place), and with
 * `variances` their lower triangle, which is NaN where there was no fit. `omitted` is empty, or names the point to
 * leave out at each place. Each fit starts from its row of `starts`, or if that is empty from the fit before it.
 */
export function localFits(
  groundRows: Floats,
  pointRows: Floats,
  p: i32,
  constant: bool,
  across: i32,
  up: i32,
  places: Floats,
  starts: Floats,
  omitted: Integers,
  variances: bool,
): Floats {
  const ground = new Neighbours(new Buckets(groundRows, LEADING + p, across, up));
  const points = new Neighbours(new Buckets(pointRows, LEADING + p, across, up));
  const fit = new LocalFit(ground, p, constant);
  const scratch = newFloat64(p * p);
  const width = p + 1 + (variances ? (p * (p + 1)) / 2 : 0);
  const out = newFloat64((places.length / 2) * width).fill(NaN);
  for (let i = 0, at = 0; at < out.length; i++, at += width) {
    const x = places[2 * i];
    const y = places[2 * i + 1];
    const skipped = omitted.length > 0 ? omitted[i] : -1;
    points.source.gather(x, y, REACH + 1, skipped, points);
    let nearest = points.nearest();
    if (nearest > 1) {
      points.source.gather(x, y, min(nearest, FARTHEST) + REACH, skipped, points);
      nearest = points.nearest();
    }
    let nearby = -FARTHEST / 2;
    let converged: bool = false;
    if (nearest <= FARTHEST) {
      ground.source.gather(x, y, nearest + REACH + 1, -1, ground);
      ground.weigh(nearest);
      points.weigh(nearest);
      nearby = Math.log(points.totalWeight()) - nearest / 2;
      fit.takePoints(points);
      if (starts.length > 0) for (let k = 0; k < p; k++) fit.delta[k] = starts[i * p + k];
      converged = fit.climb(WARM_PATIENCE);
      if (!converged) {
        fit.delta.fill(0);
        converged = fit.climb(PATIENCE);
      }
    }
    if (!converged) {
      // What is left is to scale the global fit by how few points there are.
      fit.delta.fill(0);
      if (constant) fit.delta[0] = min(nearby, 0);
    }
    for (let k = 0; k < p; k++) out[at + k] = fit.delta[k];
    out[at + p] = nearby;
    if (variances && converged) fit.sandwich(scratch, out, at + p + 1);
  }
  return out;
}
