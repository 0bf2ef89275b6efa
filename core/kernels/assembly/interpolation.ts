// Inverse distance weighting and ordinary kriging. See core/evidence/interpolation.ts.
import { Floats, Integers, keepHeap, loadPair } from "./memory";

enum Method {
  InverseDistance,
  Spherical,
  Exponential,
  Gaussian,
}

const LEAF_SIZE = 8;

/** The nearest samples of one site after another. Each search starts from the last, as sites come in rows. */
class Neighbours {
  readonly ids: Integers;
  /** Squared distances. */
  readonly squares: Floats;
  changed: bool = true;
  private readonly chosen: Integers;
  private farthest: i32 = 0;
  private x: f64 = 0;
  private y: f64 = 0;

  constructor(
    readonly xy: Floats,
    count: i32,
  ) {
    const ids = new StaticArray<i32>(count);
    const chosen = new StaticArray<i32>(xy.length / 2);
    for (let k = 0; k < count; k++) {
      ids[k] = k;
      chosen[k] = 1;
    }
    this.ids = ids;
    this.chosen = chosen;
    this.squares = new StaticArray<f64>(count);
  }

  squareTo(id: i32, x: f64, y: f64): f64 {
    const dx = this.xy[2 * id] - x;
    const dy = this.xy[2 * id + 1] - y;
    return dx * dx + dy * dy;
  }

  moveTo(x: f64, y: f64): void {
    this.x = x;
    this.y = y;
    for (let k = 0; k < this.ids.length; k++) this.squares[k] = this.squareTo(this.ids[k], x, y);
    if (this.ids.length == this.chosen.length) return;
    this.findFarthest();
    this.search(0, this.chosen.length, 0, 0, 0);
  }

  /** Ties go to the earlier sample, so that the answer does not depend on the last site. */
  private beatsFarthest(id: i32, square: f64): bool {
    const limit = this.squares[this.farthest];
    return square < limit || (square == limit && id < this.ids[this.farthest]);
  }

  private findFarthest(): void {
    this.farthest = 0;
    for (let k = 1; k < this.ids.length; k++) if (!this.beatsFarthest(this.ids[k], this.squares[k])) this.farthest = k;
  }

  private offer(id: i32): void {
    if (this.chosen[id]) return;
    const square = this.squareTo(id, this.x, this.y);
    if (!this.beatsFarthest(id, square)) return;
    this.chosen[this.ids[this.farthest]] = 0;
    this.chosen[id] = 1;
    this.ids[this.farthest] = id;
    this.squares[this.farthest] = square;
    this.changed = true;
    this.findFarthest();
  }

  /** The samples from `from` up to `to` lie at least the roots of `along` and `across` away, on this axis and the other. */
  private search(from: i32, to: i32, axis: i32, along: f64, across: f64): void {
    if (to - from <= LEAF_SIZE) {
      for (let id = from; id < to; id++) this.offer(id);
      return;
    }
    const middle = (from + to) >> 1;
    const gap = (axis ? this.y : this.x) - this.xy[2 * middle + axis];
    this.search(gap < 0 ? from : middle + 1, gap < 0 ? middle : to, 1 - axis, across, along);
    if (gap * gap + across > this.squares[this.farthest]) return;
    this.offer(middle);
    this.search(gap < 0 ? middle + 1 : from, gap < 0 ? to : middle, 1 - axis, across, gap * gap);
  }
}

function dot(a: Floats, first: i32, b: Floats, second: i32, count: i32): f64 {
  let sums = f64x2.splat(0);
  for (let i = 1; i < count; i += 2)
    sums = f64x2.add(sums, f64x2.mul(loadPair(a, first + i - 1), loadPair(b, second + i - 1)));
  const last = count & 1 ? a[first + count - 1] * b[second + count - 1] : 0;
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1) + last;
}

/** With C = LLᵀ the samples' covariance, u = L⁻¹1 and v = L⁻¹z: the mean is u·v / u·u. */
class Interpolator {
  /** The rows of L, packed, with the reciprocal of its diagonal. */
  private readonly factor: Floats;
  private readonly ones: Floats;
  /** C⁻¹(z − mean), which serves every site that has these neighbours. */
  private readonly weights: Floats;
  private readonly covariances: Floats;
  private mean: f64 = 0;
  private precision: f64 = 0;

  constructor(
    private readonly near: Neighbours,
    private readonly values: Floats,
    private readonly method: Method,
    private readonly power: f64,
    private readonly nugget: f64,
    private readonly sill: f64,
    private readonly range: f64,
  ) {
    const count = method == Method.InverseDistance ? 0 : near.ids.length;
    this.factor = new StaticArray<f64>((count * (count + 1)) >> 1);
    this.ones = new StaticArray<f64>(count);
    this.weights = new StaticArray<f64>(count);
    this.covariances = new StaticArray<f64>(count);
  }

  private covariance(square: f64): f64 {
    const t = sqrt(square) / this.range;
    if (this.method == Method.Spherical) return t < 1 ? this.sill * (1 - t * (1.5 - 0.5 * t * t)) : 0;
    return this.sill * Math.exp(this.method == Method.Gaussian ? -t * t : -t);
  }

  /** Overwrites `count` values from `first` with L⁻¹ times them. */
  private solve(vector: Floats, first: i32, count: i32): void {
    const factor = this.factor;
    for (let j = 0, row = 0; j < count; row += ++j)
      vector[first + j] = (vector[first + j] - dot(factor, row, vector, first, j)) * factor[row + j];
  }

  private factorise(): void {
    const near = this.near;
    const factor = this.factor;
    const weights = this.weights;
    const count = weights.length;
    for (let i = 0, row = 0; i < count; row += ++i) {
      const id = near.ids[i];
      for (let j = 0; j < i; j++)
        factor[row + j] = this.covariance(near.squareTo(near.ids[j], near.xy[2 * id], near.xy[2 * id + 1]));
      this.solve(factor, row, i);
      factor[row + i] = 1 / sqrt(this.nugget + this.sill - dot(factor, row, factor, row, i));
      this.ones[i] = 1;
      weights[i] = this.values[id];
    }
    this.solve(this.ones, 0, count);
    this.solve(weights, 0, count);
    this.precision = dot(this.ones, 0, this.ones, 0, count);
    this.mean = dot(this.ones, 0, weights, 0, count) / this.precision;
    for (let i = 0; i < count; i++) weights[i] -= this.mean * this.ones[i];
    for (let i = count - 1; i >= 0; i--) {
      const row = (i * (i + 1)) >> 1;
      const weight = (weights[i] *= factor[row + i]);
      for (let j = 0; j < i; j++) weights[j] -= factor[row + j] * weight;
    }
    near.changed = false;
  }

  private krige(sd: bool): f64 {
    if (this.near.changed) this.factorise();
    const c = this.covariances;
    for (let k = 0; k < c.length; k++) c[k] = this.covariance(this.near.squares[k]);
    if (!sd) return this.mean + dot(c, 0, this.weights, 0, c.length);
    this.solve(c, 0, c.length);
    const shortfall = 1 - dot(this.ones, 0, c, 0, c.length);
    return sqrt(
      max(0.0, this.nugget + this.sill - dot(c, 0, c, 0, c.length) + (shortfall * shortfall) / this.precision),
    );
  }

  /** Weights are taken relative to the nearest sample's, so that no power overflows. */
  private weigh(least: f64): f64 {
    let total = 0.0;
    let weights = 0.0;
    for (let k = 0; k < this.near.ids.length; k++) {
      const ratio = least / this.near.squares[k];
      const weight = this.power == 2 ? ratio : Math.pow(ratio, this.power / 2);
      total += weight * this.values[this.near.ids[k]];
      weights += weight;
    }
    return total / weights;
  }

  at(x: f64, y: f64, sd: bool): f64 {
    if (!isFinite(x + y)) return NaN;
    const near = this.near;
    near.moveTo(x, y);
    let nearest = 0;
    for (let k = 1; k < near.ids.length; k++) if (near.squares[k] < near.squares[nearest]) nearest = k;
    if (near.squares[nearest] == 0) return sd ? 0 : this.values[near.ids[nearest]];
    return this.method == Method.InverseDistance ? this.weigh(near.squares[nearest]) : this.krige(sd);
  }
}

let held: Interpolator | null = null;

/** The samples are in the order of a k-d tree. It needs an instance of its own. */
export function holdSamples(
  xy: Floats,
  values: Floats,
  neighbours: i32,
  method: Method,
  power: f64,
  nugget: f64,
  sill: f64,
  range: f64,
): void {
  held = new Interpolator(new Neighbours(xy, neighbours), values, method, power, nugget, sill, range);
  keepHeap();
}

export function interpolateAt(xy: Floats, sd: bool): Floats {
  const interpolator = held as Interpolator;
  const values = new StaticArray<f64>(xy.length / 2);
  for (let i = 0; i < values.length; i++) values[i] = interpolator.at(xy[2 * i], xy[2 * i + 1], sd);
  return values;
}
