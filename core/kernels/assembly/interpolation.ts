// Inverse distance weighting and ordinary kriging. See core/evidence/interpolation.ts.
import { Floats, keepHeap, loadPair } from "./memory";
import { Neighbours } from "./neighbours";

enum Method {
  InverseDistance,
  Spherical,
  Exponential,
  Gaussian,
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
  /** u and v. */
  private readonly ones: Floats;
  private readonly whitened: Floats;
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
    this.whitened = new StaticArray<f64>(count);
    this.weights = new StaticArray<f64>(count);
    this.covariances = new StaticArray<f64>(count);
  }

  private covariance(square: f64): f64 {
    if (this.method == Method.Spherical && square >= this.range * this.range) return 0;
    const t = sqrt(square) / this.range;
    if (this.method == Method.Spherical) return this.sill * (1 - t * (1.5 - 0.5 * t * t));
    return this.sill * Math.exp(this.method == Method.Gaussian ? -t * t : -t);
  }

  /** Overwrites `count` values from `first` with L⁻¹ times them. */
  private solve(vector: Floats, first: i32, count: i32): void {
    const factor = this.factor;
    for (let j = 0, row = 0; j < count; row += ++j)
      vector[first + j] = (vector[first + j] - dot(factor, row, vector, first, j)) * factor[row + j];
  }

  /** The rows of the neighbours that have kept their places still hold. */
  private factorise(): void {
    const near = this.near;
    const factor = this.factor;
    const weights = this.weights;
    const ones = this.ones;
    const whitened = this.whitened;
    const count = weights.length;
    for (let i = near.unchanged, row = (i * (i + 1)) >> 1; i < count; row += ++i) {
      const id = near.ids[i];
      for (let j = 0; j < i; j++)
        factor[row + j] = this.covariance(near.squareTo(near.ids[j], near.xy[2 * id], near.xy[2 * id + 1]));
      this.solve(factor, row, i);
      factor[row + i] = 1 / sqrt(this.nugget + this.sill - dot(factor, row, factor, row, i));
      ones[i] = (1 - dot(factor, row, ones, 0, i)) * factor[row + i];
      whitened[i] = (this.values[id] - dot(factor, row, whitened, 0, i)) * factor[row + i];
    }
    this.precision = dot(ones, 0, ones, 0, count);
    this.mean = dot(ones, 0, whitened, 0, count) / this.precision;
    for (let i = 0; i < count; i++) weights[i] = whitened[i] - this.mean * ones[i];
    for (let i = count - 1; i >= 0; i--) {
      const row = (i * (i + 1)) >> 1;
      const weight = (weights[i] *= factor[row + i]);
      for (let j = 0; j < i; j++) weights[j] -= factor[row + j] * weight;
    }
    near.unchanged = count;
  }

  private krige(sd: bool): f64 {
    if (this.near.unchanged < this.weights.length) this.factorise();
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
