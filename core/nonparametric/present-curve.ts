// Sentences, tables and charts of a ρ curve.
import type { Frame } from "../crs/types";
import { countUpTo, distinctSorted } from "../numerics/sorted";
import { evenSteps, quantileOfSorted } from "../numerics/summaries";
import { capitalised, counted, formatNumber, formatPercent, withUnit } from "../presentation/format";
import type { Axis, Mark, Presentation, Table, TableColumn, XyChart } from "../presentation/types";
import { unitOf } from "../surfaces/surface";
import { curveEstimator, type StepCurve } from "./curve";
import type { CurveState } from "./curve-model";
import { supportOf, type Support } from "./curve-support";
import { curveValues, type CurveValues } from "./curve-values";
import type { CurveOptions } from "./estimate-curve";
import { levelsOf, type FittedCurve } from "./fit-curve";
import { bandMasses, bandTotals } from "./step-estimates";
import type { Study } from "./study";
import { unitsOf, type StudyUnits } from "./units";

const HISTOGRAM_BINS = 60;
const MAX_RUG = 2000;
const MAX_ROWS = 40;
const GROUND_COLOUR = 1;

export interface ShownCurve {
  readonly study: Study;
  readonly fit: FittedCurve;
  readonly state: CurveState;
  readonly options: CurveOptions & { readonly at?: readonly unknown[]; readonly bootstrap?: number };
  readonly frame: Frame;
}

export const rhoAxis = (units: StudyUnits, { baseline }: Study): Axis => ({
  title: baseline ? "Relative intensity ρ" : "Intensity ρ",
  unit: units.rho,
});

/** A lower limit below zero is drawn at zero. */
const notNegative = (value: number): number => Math.max(0, value);
const isDoubtful = ({ doubtful }: Support, z: number) => doubtful.some(([from, to]) => z >= from && z <= to);

function estimateColumns({ state }: ShownCurve, { rho: unit }: StudyUnits): TableColumn[] {
  const level = formatPercent(state.level);
  const titles = state.curve.se ? ["ρ", "Standard error", `Lower ${level}`, `Upper ${level}`] : ["ρ"];
  return titles.map((title, i) => ({ title, unit: i === 0 ? unit : undefined }));
}

function estimateCells({ rho, se, lo, hi }: CurveValues, i: number, { state }: ShownCurve): number[] {
  return state.curve.se ? [rho[i], se[i], lo[i], hi[i]] : [rho[i]];
}

/** A value inside each step. */
function stepMiddles({ cuts }: StepCurve): Float64Array {
  const ends = [-Infinity, ...cuts, Infinity];
  return Float64Array.from(ends.slice(1), (end, step) => (cuts.length > 0 ? (ends[step] + end) / 2 : 0));
}

function bandTable(shown: ShownCurve, curve: StepCurve, values: CurveValues, labels: readonly string[]): Table {
  const { study, fit, frame } = shown;
  const units = unitsOf(study, frame);
  const [areas, counts] = [bandMasses(fit.ground.byArea, curve.cuts), bandTotals(fit.points, curve.cuts, 0)];
  const [{ name, surface }] = study.covariates;
  return {
    title: levelsOf(surface.scale) ? "Intensity in each category" : "Intensity in each band",
    columns: [
      { title: name, unit: unitOf(surface) },
      { title: "Points", format: "integer" },
      { title: "Share of points", format: "percent" },
      { title: capitalised(units.measure), unit: units.size },
      { title: `Share of ${units.measure}`, format: "percent" },
      ...estimateColumns(shown, units),
    ],
    rows: labels.map((label, i) => [
      label,
      counts[i],
      counts[i] / fit.points.values.length,
      areas[i],
      areas[i] / fit.ground.area,
      ...estimateCells(values, i, shown),
    ]),
  };
}

function stepLabels({ cuts, cutGoesUp }: StepCurve): string[] {
  return Array.from({ length: cuts.length + 1 }, (_, step) => {
    const from = step > 0 && `${cutGoesUp[step - 1] ? "from" : "above"} ${formatNumber(cuts[step - 1])}`;
    const to = step < cuts.length && `${cutGoesUp[step] ? "below" : "up to"} ${formatNumber(cuts[step])}`;
    return [from, to].filter(Boolean).join(", ") || "all";
  });
}

function comparedWithAverage(rho: number, { fit, study, frame }: ShownCurve): string {
  return `${withUnit(rho, unitsOf(study, frame).rho, 3)}, ${formatNumber(rho / fit.average, 2)} times the average`;
}

function basis({ study, fit, frame }: ShownCurve): string {
  const units = unitsOf(study, frame);
  const ground = units.size
    ? withUnit(fit.ground.area, units.size)
    : `a total ${units.measure} of ${formatNumber(fit.ground.area)}`;
  return `${counted(fit.points.values.length, "point")} on ${ground}, an average of ${withUnit(fit.average, units.rho, 3)}`;
}

function presentCategories(shown: ShownCurve, curve: StepCurve, names: readonly string[]): Presentation {
  const { study, fit, state, frame } = shown;
  const [{ name }] = study.covariates;
  const values = curveValues(fit.estimator, state, Float64Array.from(names.keys()));
  const ranked = [...names.keys()].filter((i) => values.rho[i] >= 0).sort((a, b) => values.rho[b] - values.rho[a]);
  const describe = (i: number) => `where "${name}" is ${names[i]}: ${comparedWithAverage(values.rho[i], shown)}`;
  const [at, estimate, lo, hi] = [values.z, values.rho, values.lo.map(notNegative), values.hi].map((column) => [
    ...column,
  ]);
  const chart: XyChart = {
    type: "xy",
    title: `${study.points} against ${name}`,
    x: { title: name, categories: names },
    y: rhoAxis(unitsOf(study, frame), study),
    marks: [
      {
        type: "intervals",
        name: `ρ with ${formatPercent(state.level)} limits`,
        colour: 0,
        along: "y",
        at,
        estimate,
        lo,
        hi,
      },
      { type: "rule", name: "Average", axis: "y", at: fit.average },
    ],
  };
  return {
    summary: [
      `The intensity of "${study.points}" is highest ${describe(ranked[0])}.`,
      `It is lowest ${describe(ranked[ranked.length - 1])}.`,
      `From ${basis(shown)}.`,
    ],
    tables: [bandTable(shown, curve, values, names)],
    charts: [chart],
  };
}

function methodName({ options, fit, study }: ShownCurve): string {
  const { smoother, method = "ratio", span, bootstrap } = options;
  if (smoother === "local") return `Local likelihood ${method} estimate${span ? ` with span ${span}` : ""}`;
  if (smoother === "piecewise") return "Estimate in bands";
  if (!fit.kernel)
    return `Most likely ${smoother}${fit.turn === undefined ? " curve" : `, turning at ${formatNumber(fit.turn)}`}`;
  const unit = method === "transform" ? "on the scale of ranks" : unitOf(study.covariates[0].surface);
  const limits = bootstrap ? ` and limits from ${counted(bootstrap, "bootstrap pattern")}` : "";
  return `Kernel ${method} estimate with bandwidth ${withUnit(fit.kernel.bandwidth, unit, 3)}${limits}`;
}

/** The reweighted kernel loses the mass that falls beyond the range, which matters if points lie near its ends. */
function isLowAtEnds({ kernel, points: { values }, ground: { range } }: FittedCurve): boolean {
  const gap = Math.min(values[0] - range[0], range[1] - values[values.length - 1]);
  return kernel?.method === "reweight" && gap < 2 * kernel.bandwidth;
}

function curveSummary(shown: ShownCurve, { z, rho, lo, hi }: CurveValues, support: Support): string[] {
  const { study, fit, state } = shown;
  const [{ name, surface }] = study.covariates;
  const value = (at: number) => withUnit(at, unitOf(surface), 3);
  const defined = [...z.keys()].filter((i) => Number.isFinite(rho[i]));
  const trusted = defined.filter((i) => !isDoubtful(support, z[i]));
  const summary: string[] = [];
  if (trusted.length > 0) {
    const peak = trusted.reduce((best, i) => (rho[i] > rho[best] ? i : best));
    const where = trusted.length < defined.length ? "Where there is enough ground to tell, the" : "The";
    summary.push(
      `${where} intensity of "${study.points}" is highest at "${name}" = ${value(z[peak])}: ${comparedWithAverage(rho[peak], shown)}.`,
    );
    const clear = (i: number) => lo[i] > fit.average;
    if (clear(peak)) {
      let [first, last] = [peak, peak];
      while (first > 0 && clear(first - 1)) first--;
      while (last + 1 < z.length && clear(last + 1)) last++;
      const { values } = fit.points;
      const held = countUpTo(values, z[last]) - values.filter((at) => at < z[first]).length;
      const share = fit.ground.histogram([z[first], z[last]], 1)[0] / fit.ground.area;
      summary.push(
        `It is clearly above the average from ${formatNumber(z[first], 3)} to ${value(z[last])}, which is ` +
          `${formatPercent(share, 2)} of the ground and holds ${formatPercent(held / values.length, 2)} of the points.`,
      );
    } else if (state.curve.se && !trusted.some((i) => clear(i) || (rho[i] > 0 && hi[i] < fit.average))) {
      summary.push(`The band holds the average throughout, so there is no clear sign that "${name}" matters.`);
    }
  }
  summary.push(`${methodName(shown)}, from ${basis(shown)}.`);
  if (isLowAtEnds(fit))
    summary.push(
      "Within two bandwidths of the ends of the range this method runs low. The ratio method and local likelihood do better there.",
    );
  if (fit.error > 0.01 && !state.curve.se)
    summary.push(
      `The narrowest steps rest on slivers of ground, and are computed to about ${formatPercent(fit.error, 1)}.`,
    );
  if (state.curve.se)
    summary.push("The limits hold for one value at a time, and are too narrow if the points cluster.");
  return summary;
}

/** Where to draw the curve: closely within the view, and on both sides of every step. */
function drawnValues({ state }: ShownCurve, { view }: Support): Float64Array {
  const { curve, range } = state;
  const nudge = 1e-9 * (view[1] - view[0]);
  const even = [...evenSteps(view[0], view[1], 241), ...evenSteps(range[0], range[1], 81)];
  // The knots follow what even steps would miss, such as the spikes of a small bandwidth.
  const more =
    curve.type === "steps"
      ? [...curve.cuts].flatMap((cut) => [cut - nudge, cut + nudge])
      : curve.z.filter((_, k) => k % Math.max(4, Math.ceil(curve.z.length / 1000)) === 0);
  return distinctSorted([...even, ...more].filter((z) => z >= range[0] && z <= range[1]));
}

function curveCharts(shown: ShownCurve, { z, rho, lo, hi }: CurveValues, support: Support): XyChart[] {
  const { study, fit, state, frame } = shown;
  const [{ name, surface }] = study.covariates;
  const units = unitsOf(study, frame);
  const { view, doubtful } = support;
  const finite = (column: Float64Array) => Array.from(column, (value) => (Number.isFinite(value) ? value : NaN));
  const x = [...z];
  const stride = Math.ceil(fit.points.values.length / MAX_RUG);
  const marks: Mark[] = [
    { type: "line", name: "ρ", colour: 0, x, y: finite(rho) },
    { type: "rule", name: "Average", axis: "y", at: fit.average },
    { type: "rug", name: study.points, x: [...fit.points.values.filter((_, i) => i % stride === 0)] },
  ];
  if (state.curve.se)
    marks.unshift({
      type: "band",
      name: `${formatPercent(state.level)} limits`,
      colour: 0,
      x,
      lo: finite(lo).map(notNegative),
      hi: finite(hi),
    });
  const areas = [...fit.ground.histogram(view, HISTOGRAM_BINS)];
  const centres = areas.map((_, bin) => view[0] + ((bin + 0.5) * (view[1] - view[0])) / HISTOGRAM_BINS);
  const size = { title: capitalised(units.measure), unit: units.size };
  const bars = { type: "bars", name: size.title, colour: GROUND_COLOUR, x: centres, y: areas } as const;
  marks.push({ ...bars, type: "profile", name: `${size.title} at each value` });
  if (doubtful.length > 0) marks.push({ type: "shade", name: "Too little to trust", ranges: doubtful });

  // Limits can explode where there is no ground, and must not flatten the rest of the curve.
  const top = x.reduce((most, at, i) => {
    const height = hi[i] < 3 * rho[i] ? hi[i] : rho[i];
    return height > most && height < Infinity && !isDoubtful(support, at) ? height : most;
  }, 1.5 * fit.average);
  const axis: Axis = { title: name, unit: unitOf(surface), view };
  const y: Axis = { ...rhoAxis(units, study), view: [0, Number((1.1 * top).toPrecision(2))] };
  return [
    { type: "xy", title: `${study.points} against ${name}`, x: axis, y, marks },
    { type: "xy", title: `${size.title} at each value of ${name}`, x: axis, y: size, marks: [bars] },
  ];
}

function curveTable(shown: ShownCurve, reported: CurveValues): Table {
  const { study, fit, state, options, frame } = shown;
  const [{ name, surface }] = study.covariates;
  const { curve } = state;
  const asked = reported.z.length <= MAX_ROWS;
  const steps = curve.type === "steps" && !asked ? curve : null;
  const shares = [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1];
  const z = steps
    ? stepMiddles(steps)
    : distinctSorted(shares.map((share) => quantileOfSorted(fit.points.values, share)));
  const values = asked ? reported : curveValues(fit.estimator, state, z);
  if (steps && options.smoother === "piecewise") return bandTable(shown, steps, values, stepLabels(steps));
  const labels = steps ? stepLabels(steps) : [...values.z];
  return {
    title: asked ? "The curve" : steps ? "The steps" : "The curve at quantiles of the points",
    columns: [{ title: name, unit: unitOf(surface) }, ...estimateColumns(shown, unitsOf(study, frame))],
    rows: labels.map((label, i) => [label, ...estimateCells(values, i, shown)]),
  };
}

/** The first chart is the curve. For a numerical covariate, the second is how much ground each value has. */
export function presentCurve(shown: ShownCurve, reported?: CurveValues): Presentation {
  const { study, fit, state } = shown;
  const categories = levelsOf(study.covariates[0].surface.scale);
  if (categories && state.curve.type === "steps") return presentCategories(shown, state.curve, categories.map(String));
  const support = supportOf(fit);
  const drawn = curveValues(curveEstimator(state.curve), state, drawnValues(shown, support));
  return {
    summary: curveSummary(shown, drawn, support),
    tables: [curveTable(shown, reported ?? drawn)],
    charts: curveCharts(shown, drawn, support),
  };
}
