import { mean, variance } from "../../numerics/summaries";

/** NaN wherever some curve is undefined. */
export interface Envelope {
  readonly lo: Float64Array;
  readonly hi: Float64Array;
  /** Of the simulated curves. */
  readonly mean: Float64Array;
  readonly significance: number;
}

export interface GlobalEnvelope extends Envelope {
  readonly halfWidth: number;
  readonly p: number;
}

/** Deviations that agree to this share are tied, and ties count against rejecting. */
const TIE = 1e-12;

const acrossCurves = (curves: readonly Float64Array[], i: number): Float64Array =>
  new Float64Array(curves.length).map((_, k) => curves[k][i]);

export function pointwiseEnvelope(simulated: readonly Float64Array[], rank: number): Envelope {
  const [lo, hi, means] = [0, 1, 2].map(() => new Float64Array(simulated[0].length).fill(NaN));
  for (let i = 0; i < means.length; i++) {
    const values = acrossCurves(simulated, i).sort();
    means[i] = mean(values);
    if (Number.isNaN(means[i])) continue;
    lo[i] = values[rank - 1];
    hi[i] = values[values.length - rank];
  }
  return { lo, hi, mean: means, significance: (2 * rank) / (simulated.length + 1) };
}

/** The maximum absolute deviation test. Centring on the average of all curves, the data's too, makes it exact. */
export function globalEnvelope(
  observed: Float64Array,
  simulated: readonly Float64Array[],
  rank: number,
): GlobalEnvelope {
  const nsim = simulated.length;
  const means = observed.map((_, i) => mean(acrossCurves(simulated, i)));
  const centre = means.map((value, i) => (nsim * value + observed[i]) / (nsim + 1));
  const deviationOf = (curve: Float64Array) =>
    curve.reduce((most, value, i) => Math.max(most, Math.abs(value - centre[i]) || 0), 0);
  const deviations = Float64Array.from(simulated, deviationOf).sort();
  const defined = centre.some(Number.isFinite);
  const halfWidth = defined ? deviations[nsim - rank] : NaN;
  const own = deviationOf(observed) * (1 - TIE);
  return {
    lo: centre.map((value) => value - halfWidth),
    hi: centre.map((value) => value + halfWidth),
    mean: means,
    significance: rank / (nsim + 1),
    halfWidth,
    p: defined ? (1 + deviations.filter((deviation) => deviation >= own).length) / (nsim + 1) : NaN,
  };
}

/** Where the data are the most standard deviations from the simulated curves, of the places where all have pairs. */
export function mostTelling(observed: Float64Array, simulated: readonly Float64Array[]): number | null {
  const sizes = observed.map((value, i) => {
    const values = acrossCurves(simulated, i);
    return (!values.includes(0) && Math.abs(value - mean(values)) / Math.sqrt(variance(values))) || 0;
  });
  const greatest = Math.max(...sizes);
  return greatest > 0 ? sizes.indexOf(greatest) : null;
}

/** The runs of r, as [first, last], over which a flag is set. */
export function runsOf(r: Float64Array, flagged: (i: number) => boolean): [number, number][] {
  const runs: [number, number][] = [];
  let open = false;
  for (const i of [...r.keys()].sort((a, b) => r[a] - r[b])) {
    if (flagged(i) && open) runs[runs.length - 1][1] = r[i];
    else if (flagged(i)) runs.push([r[i], r[i]]);
    open = flagged(i);
  }
  return runs;
}
