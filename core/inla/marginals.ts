// Posterior distributions of single quantities: mixtures of normals for latent values, and grids for hyperparameters.
import { normalCdf, normalQuantile } from "../numerics/distributions";
import { dot, evenSteps, rangeOf, sum } from "../numerics/summaries";
import { valueOf, type Prior } from "./hyperparameter";
import type { AxisShape } from "./integrate";

/** `lo`, `median` and `hi` are the 2.5, 50 and 97.5 % points. */
export interface Summary {
  readonly mode: number;
  readonly mean: number;
  readonly sd: number;
  readonly lo: number;
  readonly median: number;
  readonly hi: number;
}

export interface Marginal {
  readonly summary: Summary;
  readonly density: { readonly x: number[]; readonly y: number[] };
}

const DENSITY_POINTS = 101;
const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

export class NormalMixture {
  constructor(
    private readonly weights: readonly number[],
    private readonly means: readonly number[],
    private readonly sds: readonly number[],
  ) {}

  /** The mean over the components of a function of each one's mean and sd. */
  average(of: (mean: number, sd: number) => number): number {
    let total = 0;
    for (let k = 0; k < this.weights.length; k++) total += this.weights[k] * of(this.means[k], this.sds[k]);
    return total;
  }

  get mean(): number {
    return dot(this.weights, this.means);
  }

  get sd(): number {
    const centre = this.mean;
    return Math.sqrt(this.average((mean, sd) => sd * sd + (mean - centre) ** 2));
  }

  chanceAbove(value: number): number {
    return this.average((mean, sd) => (sd > 0 ? normalCdf((mean - value) / sd) : Number(mean > value)));
  }

  densityAt(value: number): number {
    return this.average((mean, sd) => Math.exp(-(((value - mean) / sd) ** 2) / 2) / (sd * ROOT_TWO_PI));
  }

  /** Newton's method, kept between the least and greatest of the components' own quantiles. */
  quantile(p: number): number {
    const z = normalQuantile(p);
    const own = this.means.map((mean, k) => mean + z * this.sds[k]);
    let [low, high] = [Math.min(...own), Math.max(...own)];
    let value = dot(this.weights, own);
    const tolerance = 1e-6 * this.sds[0];
    for (let k = 0; k < 60 && high - low > tolerance; k++) {
      const excess = 1 - p - this.chanceAbove(value);
      if (excess > 0) high = value;
      else low = value;
      const next = value - excess / this.densityAt(value);
      if (Math.abs(next - value) < tolerance) return next;
      value = next > low && next < high ? next : (low + high) / 2;
    }
    return value;
  }

  marginal(mode: number): Marginal {
    const [from, lo, median, hi, to] = [0.0005, 0.025, 0.5, 0.975, 0.9995].map((p) => this.quantile(p));
    const x = Array.from(evenSteps(from, to, DENSITY_POINTS));
    const summary = { mode, mean: this.mean, sd: this.sd, lo, median, hi };
    return { summary, density: { x, y: x.map((value) => this.densityAt(value)) } };
  }
}

/** Chances at `first`, `first` + 1, … steps from the mode. */
interface Histogram {
  readonly first: number;
  readonly chances: Float64Array;
}

/** A profile is followed until the density has fallen by this, on a log scale. */
const NEGLIGIBLE_FALL = 10;
const STEPS_PER_SD = 16;

/** The distribution of what one crest adds to hyperparameter j. */
function histogramOf({ axis, ahead, behind }: AxisShape, j: number, step: number): Histogram {
  // Several nodes fall in each bin, so that the histogram is smooth.
  const spacing = 1 / Math.max(8, (4 * Math.abs(axis[j])) / step);
  const nodes = [ahead, behind].flatMap((profile, side) =>
    Array.from({ length: Math.ceil(profile.reach(NEGLIGIBLE_FALL) / spacing) }, (_, k) => {
      const z = (k + 0.5) * spacing;
      return { at: ((side ? -z : z) * axis[j] + profile.asideAt(z, j)) / step, density: Math.exp(-profile.fallAt(z)) };
    }),
  );
  const [first, last] = rangeOf(nodes.map(({ at }) => Math.floor(at)));
  const total = sum(nodes.map(({ density }) => density));
  const chances = new Float64Array(last - first + 2);
  for (const { at, density } of nodes) {
    const bin = Math.floor(at);
    chances[bin - first] += (density * (1 - at + bin)) / total;
    chances[bin - first + 1] += (density * (at - bin)) / total;
  }
  return { first, chances };
}

function convolve(a: Histogram, b: Histogram): Histogram {
  const chances = new Float64Array(a.chances.length + b.chances.length - 1);
  for (let i = 0; i < a.chances.length; i++) {
    for (let k = 0; k < b.chances.length; k++) chances[i + k] += a.chances[i] * b.chances[k];
  }
  return { first: a.first + b.first, chances };
}

/** Of hyperparameter j, whose θ at the mode is given, with the crests taken as independent. */
export function hyperparameterMarginal(shapes: readonly AxisShape[], j: number, mode: number, prior: Prior): Marginal {
  const step = Math.hypot(...shapes.map(({ axis }) => axis[j])) / STEPS_PER_SD;
  const { first, chances } = shapes.map((shape) => histogramOf(shape, j, step)).reduce(convolve);
  const valueAt = (bin: number) => valueOf(prior, mode + (first + bin) * step);
  const binAt = (p: number) => {
    let [bin, below] = [0, 0];
    while (bin < chances.length - 1 && below + chances[bin] < p) below += chances[bin++];
    return bin - 0.5 + (p - below) / chances[bin];
  };
  const values = chances.map((_, bin) => valueAt(bin));
  const mean = dot(chances, values);
  const squares = values.map((value) => (value - mean) ** 2);
  const [lo, median, hi] = [0.025, 0.5, 0.975].map((p) => valueAt(binAt(p)));
  const [from, to] = [0.001, 0.998].map((p) => Math.round(binAt(p)));
  const shown = Array.from({ length: to - from + 1 }, (_, i) => from + i);
  return {
    summary: { mode: valueOf(prior, mode), mean, sd: Math.sqrt(dot(chances, squares)), lo, median, hi },
    density: {
      x: shown.map(valueAt),
      y: shown.map((bin) => chances[bin] / (valueAt(bin + 0.5) - valueAt(bin - 0.5))),
    },
  };
}
