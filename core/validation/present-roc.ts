import { evenSteps } from "../numerics/summaries";
import { counted, formatNumber, formatPercent, withUnit } from "../presentation/format";
import type { Chart, Mark, Presentation, Table } from "../presentation/types";
import { capturedAt, crossingOf, youdenOf, type RocCurve } from "./roc-curve";

export interface RocSubject {
  readonly name: string;
  readonly unit?: string;
  readonly points: string;
  readonly count: number;
  readonly high: boolean;
  readonly auc: number;
  readonly se: number;
  /** The map was made from these very points. */
  readonly learnt: boolean;
}

const MOST_DRAWN = 800;
const GROUND = { title: "Most favourable share of the ground", unit: "%" };
const CAPTURED = { title: "Points captured", unit: "%" };

export const formatAuc = (auc: number): string => (Number.isNaN(auc) ? "NA" : auc.toFixed(3));

const percents = (shares: readonly number[]) => shares.map((share) => 100 * share);

/** Every so many of the values, with both ends. */
function thinned(values: readonly number[]): number[] {
  const step = Math.ceil(values.length / MOST_DRAWN);
  return values.filter((_, i) => i % step === 0 || i === values.length - 1);
}

function rocChart(curve: RocCurve, name: string): Chart {
  const best = youdenOf(curve);
  const marks: Mark[] = [
    { type: "line", name, x: percents(thinned(curve.area)), y: percents(thinned(curve.captured)), colour: 0 },
    { type: "line", name: "Chance", x: [0, 100], y: [0, 100], dashed: true, colour: 2 },
    { type: "points", name: "Best cut-off", x: [100 * best.area], y: [100 * best.captured], colour: 1 },
  ];
  return { type: "xy", title: "ROC curve", x: GROUND, y: CAPTURED, marks };
}

/** The same curve on a log axis, which opens out the few per cent of the ground that can be explored. */
function captureChart(curve: RocCurve, name: string): Chart {
  const shares = Array.from(evenSteps(-3, 0, 181), (power) => 10 ** power);
  const x = percents(shares);
  const marks: Mark[] = [
    { type: "line", name, x, y: percents(shares.map((share) => capturedAt(curve, share))), colour: 0 },
    { type: "line", name: "Chance", x, y: x, dashed: true, colour: 2 },
  ];
  return { type: "xy", title: "Capture curve", x: { ...GROUND, log: true }, y: CAPTURED, marks };
}

function predictionAreaChart(curve: RocCurve, { name, unit, high }: RocSubject): Chart {
  const corners = thinned([...curve.area.keys()].slice(1, -1));
  const x = corners.map((i) => (high ? curve.threshold[i] : -curve.threshold[i]));
  const [least, greatest] = [Math.min(...x), Math.max(...x)];
  const marks: Mark[] = [
    { type: "line", name: "Points captured", x, y: corners.map((i) => 100 * curve.captured[i]) },
    { type: "line", name: "Ground ruled out", x, y: corners.map((i) => 100 * (1 - curve.area[i])) },
    { type: "rule", name: "Crossing", axis: "y", at: 100 * crossingOf(curve).captured },
  ];
  const axis = { title: `Cut-off in ${name}`, unit, log: high && least > 0 && greatest > 30 * least };
  return { type: "xy", title: "Prediction-area plot", x: axis, y: { title: "Share", unit: "%" }, marks };
}

export function presentRoc(curve: RocCurve, subject: RocSubject, at: readonly number[]): Presentation {
  const { name, unit, points, count, high, auc, se, learnt } = subject;
  const [best, crossing] = [youdenOf(curve), crossingOf(curve)];
  const share = (fraction: number) => formatPercent(fraction, 2);
  const cutOff = `at or ${high ? "above" : "below"} ${withUnit(high ? best.threshold : -best.threshold, unit, 3)}`;
  const summary = [
    `The most favourable 10 % of the ground by "${name}" holds ${share(capturedAt(curve, 0.1))} of the ` +
      `${counted(count, "point")} of "${points}". The AUC is ${formatAuc(auc)}, where 0.5 is chance and 1 is perfect` +
      (se > 0 ? ` (standard error ${formatNumber(se, 2)}, or more if the points cluster).` : "."),
    `The best cut-off keeps the ground ${cutOff}: ${share(best.captured)} of the points on ${share(best.area)} of the ` +
      `ground. The prediction-area curves cross at ${share(crossing.captured)} of the points on ${share(crossing.area)}.`,
    ...(learnt
      ? [`"${name}" was made from these points, so this score flatters it. Cross-validate for a fair one.`]
      : []),
  ];
  const table: Table = {
    title: "Points captured",
    columns: [
      { title: "Ground", format: "percent" },
      { title: "Points", format: "percent" },
      { title: "Times chance" },
    ],
    rows: at.map((area) => [area, capturedAt(curve, area), Number((capturedAt(curve, area) / area).toPrecision(3))]),
  };
  const charts = [rocChart(curve, name), captureChart(curve, name), predictionAreaChart(curve, subject)];
  return { summary, tables: [table], charts };
}
