// Terms that hold a number to be found, and first guesses of it from the covariate's own values.
import { quoteName } from "../../../core/expression/syntax";
import { isRecord, type Params } from "../../operations/schema";

export interface Range {
  readonly from: number;
  readonly to: number;
  readonly by: number;
}

/** The covariate's value below which this share of the ground lies. */
type Quantile = (share: number) => number;

export interface UnknownTerm {
  readonly title: string;
  /** What its number is called. */
  readonly stem: string;
  /** Newton's method cannot find it. */
  readonly jumps?: boolean;
  text(covariate: string, unknown: string): string;
  range(quantile: Quantile): Range;
  start(quantile: Quantile): number;
}

const STEPS = 60;
const tidy = (value: number) => Number(value.toPrecision(12));

/** About 60 round steps above `low`, as far as `high`. */
export function roundRange(low: number, high: number): Range {
  const rough = (high - low || Math.abs(high) || 1) / STEPS;
  const power = 10 ** Math.floor(Math.log10(rough));
  const by = tidy(power * (rough > 5 * power ? 5 : rough > 2 * power ? 2 : 1));
  const from = tidy((Math.floor(low / by) + 1) * by);
  return { from, to: tidy(Math.max(from + by, Math.floor(high / by) * by)), by };
}

export const UNKNOWN_TERMS: readonly UnknownTerm[] = [
  {
    title: "a threshold",
    stem: "threshold",
    jumps: true,
    text: (covariate, unknown) => `I(${quoteName(covariate)} < ${unknown})`,
    range: (quantile) => roundRange(quantile(0), quantile(0.9)),
    start: (quantile) => quantile(0.5),
  },
  {
    title: "a decay length",
    stem: "reach",
    text: (covariate, unknown) => `exp(-${quoteName(covariate)} / ${unknown})`,
    range: (quantile) => roundRange(0, Math.abs(quantile(0.75))),
    start: (quantile) => Number(Math.abs(quantile(0.25) || quantile(0.75) || 1).toPrecision(2)),
  },
  {
    title: "a power",
    stem: "power",
    text: (covariate, unknown) => `I(${quoteName(covariate)}^${unknown})`,
    range: () => ({ from: 0.05, to: 2, by: 0.05 }),
    start: () => 0.5,
  },
];

/** Drops the ranges or starts of names that have left the formula. */
export function forUnknowns(given: unknown, unknowns: readonly string[]): Params {
  return Object.fromEntries(Object.entries(isRecord(given) ? given : {}).filter(([name]) => unknowns.includes(name)));
}
