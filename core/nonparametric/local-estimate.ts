// The local likelihood estimators (23) to (25) of Baddeley, Chang, Song and Turner (2012).
import { distinctSorted } from "../numerics/sorted";
import { dot, evenSteps, quantileOfSorted, sum } from "../numerics/summaries";
import { curveEstimator, interpolate, sampleCurve, tabulate, type Estimate, type Estimator } from "./curve";
import type { GroundValues, PointValues } from "./ground-values";
import { NEGLIGIBLE_SHARE, type Method } from "./kernel-estimate";
import { fitLocally } from "./local-fit";
import type { Range, ValueDistribution } from "./value-distribution";

/** With more points than this, g at the points is read from a table. */
const MAX_DIRECT_POINTS = 400;

/** The distance from z to the kth nearest of the rising values. */
function distanceToNearest(sorted: Float64Array, z: number, k: number): number {
  let low = 0;
  for (let high = sorted.length - k; low < high;) {
    const middle = (low + high) >>> 1;
    if (z - sorted[middle] > sorted[middle + k] - z) low = middle + 1;
    else high = middle;
  }
  return Math.max(z - sorted[low], sorted[low + k - 1] - z);
}

/** The least distance from z within which lies this share of the mass. */
function distanceCovering(distribution: ValueDistribution, z: number, share: number): number {
  const { knots, total } = distribution;
  let low = 0;
  let high = Math.max(z - knots[0], knots[knots.length - 1] - z);
  for (let halving = 0; halving < 80 && high - low > 1e-6 * high; halving++) {
    const middle = (low + high) / 2;
    if (distribution.massTo(z + middle, 1) - distribution.massTo(z - middle, 0) >= share * total) high = middle;
    else low = middle;
  }
  return high;
}

/** The distribution as a few hundred weighted values, each standing for a narrow range with little of the mass. */
function condense({ knots, before, through, total }: ValueDistribution, span: number): PointValues {
  const [maxMass, maxWidth] = [(span * total) / 200, (span * (knots[knots.length - 1] - knots[0])) / 200];
  const [values, weights]: number[][] = [[], []];
  let [mass, moment, start] = [0, 0, knots[0]];
  const close = () => {
    if (mass > 0) {
      values.push(start + moment / mass);
      weights.push(mass);
    }
    mass = moment = 0;
  };
  const add = (value: number, weight: number) => {
    if (!(weight > 0)) return;
    if (mass + weight > maxMass || value - start > maxWidth) close();
    if (mass === 0) start = value;
    mass += weight;
    moment += weight * (value - start);
  };
  for (let k = 0; k < knots.length; k++) {
    if (k > 0) add((knots[k - 1] + knots[k]) / 2, before[k] - through[k - 1]);
    add(knots[k], through[k] - before[k]);
  }
  close();
  return { values: Float64Array.from(values), weights: Float64Array.from(weights) };
}

function groundFit(ground: GroundValues, span: number): (z: number) => number {
  const condensed = condense(ground.byMass, span);
  const { byArea, range } = ground;
  return (z) => fitLocally(condensed, range, z, distanceCovering(byArea, z, span)).logDensity;
}

/** The points' fit over `logDivisor`. The variance of its logarithm adds that of the total weight, 1/n. */
function pointsFit(points: PointValues, range: Range, span: number, logDivisor: (z: number) => number) {
  const neighbours = Math.floor(span * points.values.length + 1e-9);
  const totalVariance = dot(points.weights, points.weights) / sum(points.weights) ** 2;
  return (z: number): Estimate => {
    const { logDensity, variance } = fitLocally(points, range, z, distanceToNearest(points.values, z, neighbours));
    const rho = Math.exp(logDensity - logDivisor(z));
    return { rho, se: rho * Math.sqrt(totalVariance + variance) };
  };
}

function seedsOver(sorted: Float64Array, [least, greatest]: Range, span: number): Float64Array {
  const count = Math.ceil(24 / span);
  const quantiles = evenSteps(0, 1, count).map((share) => quantileOfSorted(sorted, share));
  return distinctSorted([...quantiles, ...evenSteps(least, greatest, count)]);
}

/** `span` is the share of the points, and of the area, that each local fit uses. */
export function localEstimator(points: PointValues, ground: GroundValues, method: Method, span: number): Estimator {
  const negligible = (NEGLIGIBLE_SHARE * sum(points.weights)) / ground.mass;
  if (method === "transform") {
    const { byMass } = ground;
    const ranks = { values: points.values.map((z) => byMass.rank(z)), weights: points.weights };
    const atRank = pointsFit(ranks, [0, 1], span, () => Math.log(ground.mass));
    const curve = () => {
      const table = curveEstimator(tabulate(atRank, seedsOver(ranks.values, [0, 1], span), negligible));
      return sampleCurve((z) => table.at(byMass.rank(z)), byMass.thinnedKnots(span / 1024));
    };
    return { at: (z) => atRank(byMass.rank(z)), curve };
  }
  const logG = groundFit(ground, span);
  const seeds = seedsOver(points.values, ground.range, span);
  let at = pointsFit(points, ground.range, span, logG);
  if (method === "reweight") {
    let g = (z: number) => Math.exp(logG(z));
    if (points.values.length > MAX_DIRECT_POINTS) {
      const table = tabulate((z) => ({ rho: Math.exp(logG(z)), se: 0 }), seeds, 0);
      g = (z) => interpolate(table.z, table.rho, z);
    }
    const weights = points.weights.map((weight, i) => weight / g(points.values[i]));
    at = pointsFit({ values: points.values, weights }, ground.range, span, () => 0);
  }
  return { at, curve: () => tabulate(at, seeds, negligible) };
}
