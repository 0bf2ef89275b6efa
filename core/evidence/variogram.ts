// The empirical variogram, and models of it.
import { boundsOf, heightOf, widthOf } from "../geometry/box";
import { leastOf } from "../numerics/search";
import { Random } from "../numerics/random";
import { dot, sum } from "../numerics/summaries";

export const VARIOGRAM_MODELS = ["spherical", "exponential", "gaussian"] as const;

/** γ(h) = nugget + sill × f(h / range), with the range in the unit of the analysis. */
export interface Variogram {
  readonly model: (typeof VARIOGRAM_MODELS)[number];
  readonly nugget: number;
  readonly sill: number;
  readonly range: number;
}

/** Columns, with a row for each bin that holds a pair. */
export interface EmpiricalVariogram {
  readonly pairs: number[];
  readonly distance: number[];
  readonly gamma: number[];
}

/** Values at distinct locations, in map coordinates. */
export interface Samples {
  readonly xy: Float64Array;
  readonly values: Float64Array;
}

const BINS = 15;
/** Of more samples than this, about this many are drawn to be paired with all the others. */
export const MOST_PAIRED = 10_000;

const SHAPES = {
  spherical: (t: number) => (t < 1 ? t * (1.5 - 0.5 * t * t) : 1),
  exponential: (t: number) => -Math.expm1(-t),
  gaussian: (t: number) => -Math.expm1(-t * t),
};

export const semivariance = ({ model, nugget, sill, range }: Variogram, distance: number): number =>
  nugget + sill * SHAPES[model](distance / range);

/** Adds [1, distance, squared difference] to the bin of each pair of sample i with an earlier one. */
function addPairs({ xy, values }: Samples, i: number, width: number, sums: Float64Array): void {
  for (let j = 0; j < i; j++) {
    const distance = Math.sqrt((xy[2 * i] - xy[2 * j]) ** 2 + (xy[2 * i + 1] - xy[2 * j + 1]) ** 2);
    const bin = Math.ceil(distance / width) - 1;
    if (bin >= BINS) continue;
    sums[3 * bin]++;
    sums[3 * bin + 1] += distance;
    sums[3 * bin + 2] += (values[i] - values[j]) ** 2;
  }
}

export function empiricalVariogram(samples: Samples, unitLength: number): EmpiricalVariogram {
  const [box, count, random] = [boundsOf(samples.xy), samples.values.length, new Random(1)];
  const width = Math.hypot(widthOf(box), heightOf(box)) / 3 / BINS;
  const sums = new Float64Array(3 * BINS);
  const share = Math.max((MOST_PAIRED / count) ** 2, 1000 / count);
  for (let i = 1; i < count; i++) if (random.uniform() < share) addPairs(samples, i, width, sums);
  const filled = Array.from({ length: BINS }, (_, bin) => 3 * bin).filter((at) => sums[at] > 0);
  return {
    pairs: filled.map((at) => sums[at]),
    distance: filled.map((at) => sums[at + 1] / sums[at] / unitLength),
    gamma: filled.map((at) => sums[at + 2] / sums[at] / 2),
  };
}

/** At a given range the model is linear, so the best nugget and sill are the free solution, or have one of them 0. */
function fitAtRange(model: Variogram["model"], range: number, { pairs, distance, gamma }: EmpiricalVariogram) {
  const weights = pairs.map((count, i) => count / distance[i] ** 2);
  const shape = distance.map((h) => SHAPES[model](h / range));
  const [meanShape, meanGamma] = [shape, gamma].map((values) => dot(weights, values) / sum(weights));
  const slopeAbout = (centre: number) => {
    const weighted = shape.map((f, i) => weights[i] * (f - centre));
    return dot(weighted, gamma) / dot(weighted, shape);
  };
  const free = slopeAbout(meanShape);
  const candidates = [
    [meanGamma, 0],
    [0, slopeAbout(0)],
    [meanGamma - free * meanShape, free],
  ];
  return candidates
    .filter(([nugget, sill]) => nugget >= 0 && sill >= 0)
    .map(([nugget, sill]) => {
      const misfit = sum(shape.map((f, i) => weights[i] * (gamma[i] - nugget - sill * f) ** 2));
      return { variogram: { model, nugget, sill, range }, misfit };
    })
    .reduce((best, fit) => (fit.misfit < best.misfit ? fit : best));
}

/** Minimises Σ pairs × (gamma − γ(distance))² ÷ distance². */
export async function fitVariogram(model: Variogram["model"], empirical: EmpiricalVariogram): Promise<Variogram> {
  const { distance } = empirical;
  const misfitAt = (range: number) => fitAtRange(model, range, empirical).misfit;
  const range = await leastOf(misfitAt, distance[0] / 10, 100 * distance[distance.length - 1], 120, 1e-6);
  return fitAtRange(model, range, empirical).variogram;
}
