// What a profile likelihood says of each parameter: its interval and its charts.
import { confidenceFactor } from "../numerics/distributions";
import { formatPercent } from "../presentation/format";
import type { Chart, Mark } from "../presentation/types";
import type { Trial } from "./search";

/** The highest likelihood at each value of one parameter, in rising order of the value. */
export interface Curve {
  readonly x: readonly number[];
  readonly y: readonly number[];
}

/** An end is NaN if the likelihood has not fallen far enough at the last value tried. */
export interface Interval {
  readonly lo: number;
  readonly hi: number;
  /** The log-likelihood at its ends. */
  readonly cutoff: number;
  /** Too few of the values lie inside it to trace the peak, so it reaches to the next ones tried. */
  readonly coarse?: boolean;
}

const LIKELIHOOD_AXIS = { title: "Log-likelihood" };
/** A heat map's colours are spent on this much log-likelihood below the peak. */
const COLOURED_DROP = 12;
const MAX_MARKED = 60;
const LEAST_INSIDE = 3;

const distinctValues = (trials: readonly Trial[], name: string): number[] =>
  [...new Set(trials.map(({ values }) => values[name]))].sort((a, b) => a - b);

export function curveOf(trials: readonly Trial[], name: string): Curve {
  const highest = new Map<number, number>();
  for (const { values, logLik } of trials) {
    if (logLik > (highest.get(values[name]) ?? -Infinity)) highest.set(values[name], logLik);
  }
  const x = distinctValues(trials, name);
  return { x, y: x.map((value) => highest.get(value) ?? NaN) };
}

/**
 * How far the log-likelihood falls at the ends of an interval. For a smooth parameter that is half a χ² quantile. On each
 * side of a threshold the likelihood is a random walk, whose highest point is about exponential, so it must fall further.
 */
export function allowedDrop(level: number, threshold: boolean): number {
  return threshold ? -Math.log(1 - Math.sqrt(level)) : confidenceFactor(level) ** 2 / 2;
}

/** The span of all values within `drop` of the peak. Its ends are interpolated in √drop, which is straight for a parabola. */
export function intervalOf({ x, y }: Curve, peak: number, drop: number): Interval {
  const depths = y.map((logLik) => Math.sqrt(Math.max(0, peak - logLik)));
  const limit = Math.sqrt(drop);
  const end = (inside: number, outside: number) =>
    x[inside] + ((x[outside] - x[inside]) * (limit - depths[inside])) / (depths[outside] - depths[inside]);
  const [first, last] = [depths.findIndex((depth) => depth <= limit), depths.findLastIndex((depth) => depth <= limit)];
  const cutoff = peak - drop;
  if (last - first + 1 < LEAST_INSIDE) return { lo: x[first - 1] ?? NaN, hi: x[last + 1] ?? NaN, cutoff, coarse: true };
  return { lo: end(first, first - 1), hi: end(last, last + 1), cutoff };
}

export function profileChart(name: string, curve: Curve, estimate: number, interval: Interval, level: number): Chart {
  const { x } = curve;
  const span = [
    Number.isNaN(interval.lo) ? x[0] : interval.lo,
    Number.isNaN(interval.hi) ? x[x.length - 1] : interval.hi,
  ];
  const label = `${formatPercent(level)} interval`;
  const marks: Mark[] = [
    { type: "shade", name: label, ranges: [[span[0], span[1]]] },
    { type: "line", name: "Profile", colour: 0, ...curve },
    ...(x.length <= MAX_MARKED ? [{ type: "points", name: "Profile", colour: 0, ...curve } as const] : []),
    { type: "rule", name: "Its cut-off", axis: "y", at: interval.cutoff },
    { type: "rule", name: "Best", colour: 1, axis: "x", at: estimate },
  ];
  return { type: "xy", title: `Profile likelihood of ${name}`, x: { title: name }, y: LIKELIHOOD_AXIS, marks };
}

/** The highest likelihood at each pair of values. Values that are not evenly spaced are drawn as categories. */
export function pairChart(trials: readonly Trial[], best: Trial, names: readonly string[]): Chart {
  const [across, up] = names.map((title) => {
    const values = distinctValues(trials, title);
    const step = values[1] - values[0];
    const even = values.every((value, i) => Math.abs(value - values[0] - i * step) < 1e-6 * step);
    const indexOf = (trial: Trial) => values.indexOf(trial.values[title]);
    const centres = even ? values : values.map((_, i) => i);
    return { axis: even ? { title } : { title, categories: values.map(String) }, centres, indexOf };
  });
  const values = new Array<number>(across.centres.length * up.centres.length).fill(NaN);
  for (const trial of trials) {
    const cell = up.indexOf(trial) * across.centres.length + across.indexOf(trial);
    if (Number.isNaN(values[cell]) || trial.logLik > values[cell]) values[cell] = trial.logLik;
  }
  const deep = values.some((logLik) => logLik < best.logLik - COLOURED_DROP);
  return {
    type: "heat-map",
    title: `Profile likelihood of ${names[0]} and ${names[1]}`,
    x: across.axis,
    y: up.axis,
    value: { ...LIKELIHOOD_AXIS, ...(deep && { view: [best.logLik - COLOURED_DROP, best.logLik] }) },
    xs: across.centres,
    ys: up.centres,
    values,
    points: { name: "Best", x: [across.centres[across.indexOf(best)]], y: [up.centres[up.indexOf(best)]] },
  };
}
