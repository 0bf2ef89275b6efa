import type { Frame } from "../../crs/types";
import { counted, formatNumber, formatPercent, pEquals, withUnit } from "../../presentation/format";
import type { Chart, Mark, Table } from "../../presentation/types";
import { areaUnit, lengthUnit } from "../../presentation/units";
import { mostTelling, runsOf, type Envelope, type GlobalEnvelope } from "./envelopes";
import type { FunctionName } from "./summary-function";

const TITLES = { K: "K function", L: "L function", pcf: "Pair correlation" };
const MAX_ROWS = 20;
const MAX_RUNS = 3;

/** Some curves of one function, each with its name, at the distances `r`. */
export interface Curves {
  readonly fun: FunctionName;
  readonly r: Float64Array;
  readonly frame: Frame;
}

const unitOf = ({ fun, frame }: Curves) =>
  fun === "K" ? areaUnit(frame) : fun === "L" ? lengthUnit(frame) : undefined;
const symbolOf = ({ fun }: Curves) => (fun === "pcf" ? "g(r)" : `${fun}(r)`);
const rising = (r: Float64Array) => [...r.keys()].sort((a, b) => r[a] - r[b]);

/** The observed curve against a reference, and perhaps a band. L is drawn less r, so that departures show. */
export function curveChart(
  curves: Curves,
  observed: readonly [string, Float64Array],
  reference: readonly [string, Float64Array],
  band?: Envelope,
): Chart {
  const { fun, r, frame } = curves;
  const order = rising(r);
  const x = order.map((i) => r[i]);
  const drawn = (values: Float64Array) => order.map((i) => values[i] - (fun === "L" ? r[i] : 0));
  const marks: Mark[] = [
    { type: "line", name: reference[0], x, y: drawn(reference[1]), dashed: true, colour: 0 },
    { type: "line", name: observed[0], x, y: drawn(observed[1]), colour: 1 },
  ];
  if (band) marks.unshift({ type: "band", name: "Envelope", x, lo: drawn(band.lo), hi: drawn(band.hi), colour: 0 });
  const y = { title: fun === "L" ? "L(r) − r" : symbolOf(curves), unit: unitOf(curves) };
  return { type: "xy", title: TITLES[fun], x: { title: "Distance r", unit: lengthUnit(frame) }, y, marks };
}

/** The values at up to about 20 of the distances. */
export function curveTable(curves: Curves, columns: Readonly<Record<string, Float64Array>>): Table {
  const step = Math.ceil((curves.r.length - 1) / (MAX_ROWS - 4));
  const shown = rising(curves.r).filter((_, i) => curves.r.length <= MAX_ROWS || i % step === 0);
  return {
    title: symbolOf(curves),
    columns: [
      { title: "r", unit: lengthUnit(curves.frame) },
      ...Object.keys(columns).map((title) => ({ title, unit: unitOf(curves) })),
    ],
    rows: shown.map((i) => [curves.r[i], ...Object.values(columns).map((values) => values[i])]),
  };
}

/** How many pairs the data have at the ith distance, against a reference curve that stands for `whom`. */
export function comparePairs(curves: Curves, i: number, observed: number, reference: number, whom: string): string {
  const distance = withUnit(curves.r[i], lengthUnit(curves.frame), 3);
  const ratio = formatNumber((observed / reference) ** (curves.fun === "L" ? 2 : 1), 3);
  const where = curves.fun === "pcf" ? `about ${distance} away` : `within ${distance}`;
  return `A point has ${ratio} times as many neighbours ${where} as ${whom}.`;
}

/** Where the data stray farthest from a reference curve, on the scale of √pairs, which evens out the noise. */
export function farthestFrom({ fun, r }: Curves, observed: Float64Array, reference: Float64Array): number | null {
  const steady = (value: number, i: number) => (fun === "L" ? value : Math.sqrt(fun === "K" ? value : value * r[i]));
  const gaps = r.map((_, i) => (reference[i] > 0 ? Math.abs(steady(observed[i], i) - steady(reference[i], i)) : NaN));
  const farthest = gaps.reduce((best, gap, i) => (gap > gaps[best] || Number.isNaN(gaps[best]) ? i : best), 0);
  return Number.isNaN(gaps[farthest]) ? null : farthest;
}

function describeRuns(runs: readonly [number, number][], frame: Frame): string {
  const unit = lengthUnit(frame);
  const span = ([from, to]: readonly [number, number]) =>
    from === to ? `at ${withUnit(to, unit, 3)}` : `from ${formatNumber(from, 3)} to ${withUnit(to, unit, 3)}`;
  if (runs.length <= MAX_RUNS) return runs.map(span).join(" and ");
  return `in ${runs.length} stretches ${span([runs[0][0], runs[runs.length - 1][1]])}`;
}

export function describeEnvelope(
  curves: Curves,
  observed: Float64Array,
  envelope: Envelope | GlobalEnvelope,
  { name, source, simulated }: { name: string; source: string; simulated: readonly Float64Array[] },
): string[] {
  const { r, frame } = curves;
  const nsim = simulated.length;
  const patterns = `${counted(nsim, "pattern")} drawn from ${source}`;
  if (!envelope.hi.some(Number.isFinite)) {
    return [`There is no envelope: at every distance, the function is undefined for some of the ${patterns}.`];
  }
  // Where curves coincide, as at r = 0, averaging them may leave a difference in the last digit.
  const beyond = (a: number, b: number) => a - b > 1e-12 * Math.abs(b);
  const above = runsOf(r, (i) => beyond(observed[i], envelope.hi[i]));
  const below = runsOf(r, (i) => beyond(envelope.lo[i], observed[i]));
  const findings = [
    above.length > 0 && `above it ${describeRuns(above, frame)} (more pairs: clustering)`,
    below.length > 0 && `below it ${describeRuns(below, frame)} (fewer pairs: even spacing)`,
  ].filter(Boolean);
  const found = findings.length > 0 ? findings.join(", and ") : "inside it at every distance";
  const sentences = [`Against the envelope of ${patterns}, "${name}" lies ${found}.`];
  const farthest = mostTelling(observed, simulated);
  if (findings.length > 0 && farthest !== null) {
    sentences.push(comparePairs(curves, farthest, observed[farthest], envelope.mean[farthest], "in those patterns"));
  }
  const level = formatPercent(envelope.significance, 2);
  sentences.push(
    "p" in envelope
      ? `The envelope is global: leaving it anywhere is significant at ${level}. Here ${pEquals(envelope.p)}` +
          (envelope.p === 1 / (nsim + 1) ? ", the least that this many patterns can give." : ".")
      : `The envelope is pointwise: ${level} is the chance of leaving it at one distance chosen beforehand. ` +
          "Leaving it somewhere is far likelier, so use a global envelope for a test.",
  );
  return sentences;
}
