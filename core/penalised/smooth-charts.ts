// A smooth term drawn alone: a curve with its band, or heat maps of a surface and its standard error.
import type { Smooth } from "../formula/smooth";
import { viewAround } from "../nonparametric/curve-support";
import { confidenceFactor } from "../numerics/distributions";
import { evenSteps, rangeOf } from "../numerics/summaries";
import { thinned } from "../poisson/effect";
import type { PoissonModel } from "../poisson/model";
import { formatPercent } from "../presentation/format";
import type { Axis, Chart, HeatMap, Mark } from "../presentation/types";
import { unitOf } from "../surfaces/surface";
import { smoothEffect } from "./smooth-effect";

/** One of a smooth's variables as the fit saw it. */
export interface Seen {
  readonly onGround: Float64Array;
  readonly atPoints: Float64Array;
  /** Over both. */
  readonly range: readonly [number, number];
}

const CURVE_STEPS = 161;
const HEAT_CELLS = 40;
const EFFECT = "Change in log intensity";

const axisOf = ({ label, surface }: Smooth["inputs"][number]): Axis => ({ title: label, unit: unitOf(surface) });

function curveChart(model: PoissonModel, smooth: Smooth, columns: readonly number[], seen: Seen): Chart {
  const { estimate, settings } = model.state;
  // Far from the points the band is so wide that it would flatten the rest, so the chart opens on their surroundings.
  const view = viewAround(seen.atPoints.toSorted(), 0, seen.range);
  const zoomed = view[0] < view[1] && (view[0] > seen.range[0] || view[1] < seen.range[1]);
  const z = Float64Array.of(
    ...evenSteps(...seen.range, CURVE_STEPS),
    ...(zoomed ? evenSteps(...view, CURVE_STEPS) : []),
  ).sort();
  const values = smooth.columnsAt([z]);
  const [x, y] = [Array.from(z), Array.from(smoothEffect("effect", estimate, columns, values))];
  const errors = smoothEffect("effectSe", estimate, columns, values);
  const factor = confidenceFactor(settings.level);
  const [lo, hi] = [-factor, factor].map((reach) => y.map((value, i) => value + reach * errors[i]));
  const marks: Mark[] = [
    { type: "band", name: `${formatPercent(settings.level)} interval`, colour: 0, x, lo, hi },
    { type: "line", name: smooth.name, colour: 0, x, y },
    { type: "rule", name: "Average at the points", axis: "y", at: 0 },
    { type: "rug", name: model.points, x: thinned(seen.atPoints) },
  ];
  const inView = (limits: number[]) => limits.filter((_, i) => x[i] >= view[0] && x[i] <= view[1]);
  return {
    type: "xy",
    title: `Smooth ${smooth.name}`,
    x: { ...axisOf(smooth.inputs[0]), ...(zoomed && { view }) },
    y: { title: EFFECT, ...(zoomed && { view: rangeOf([...inView(lo), ...inView(hi)]) }) },
    marks,
  };
}

/** 1 for the cells that hold some ground, or lie beside one that does. */
function supportedCells([first, second]: readonly Seen[]): Uint8Array {
  const cellsOf = ({ onGround, range: [low, high] }: Seen) => {
    const cells = new Uint8Array(onGround.length);
    const perUnit = HEAT_CELLS / (high - low);
    for (let i = 0; i < cells.length; i++) cells[i] = Math.min(HEAT_CELLS - 1, (onGround[i] - low) * perUnit);
    return cells;
  };
  const [columns, rows] = [cellsOf(first), cellsOf(second)];
  const held = new Uint8Array(HEAT_CELLS ** 2);
  for (let i = 0; i < rows.length; i++) held[rows[i] * HEAT_CELLS + columns[i]] = 1;
  const spread = (flags: Uint8Array, step: number, place: (cell: number) => number) =>
    flags.map(
      (own, i) => own | (place(i) > 0 ? flags[i - step] : 0) | (place(i) < HEAT_CELLS - 1 ? flags[i + step] : 0),
    );
  const widened = spread(held, 1, (cell) => cell % HEAT_CELLS);
  return spread(widened, HEAT_CELLS, (cell) => Math.floor(cell / HEAT_CELLS));
}

function heatMaps(model: PoissonModel, smooth: Smooth, columns: readonly number[], seen: readonly Seen[]): Chart[] {
  const [xs, ys] = seen.map(({ range: [low, high] }) =>
    Array.from({ length: HEAT_CELLS }, (_, i) => low + ((i + 0.5) * (high - low)) / HEAT_CELLS),
  );
  const cells = new Float64Array(HEAT_CELLS ** 2);
  const places = [cells.map((_, i) => xs[i % HEAT_CELLS]), cells.map((_, i) => ys[Math.floor(i / HEAT_CELLS)])];
  const [values, supported] = [smooth.columnsAt(places), supportedCells(seen)];
  const [effect, errors] = (["effect", "effectSe"] as const).map((type) =>
    Array.from(smoothEffect(type, model.state.estimate, columns, values), (value, i) => (supported[i] ? value : NaN)),
  );
  // Far from any point the surface may plunge, and colours that diverge evenly would leave none for its peaks.
  const [lowest, highest] = rangeOf(effect);
  const signed = lowest > -3 * highest;
  const [x, y] = smooth.inputs.map(axisOf);
  const points = { name: model.points, x: thinned(seen[0].atPoints), y: thinned(seen[1].atPoints) };
  const common: Omit<HeatMap, "title" | "value" | "values"> = { type: "heat-map", x, y, xs, ys, points };
  return [
    { ...common, title: `Smooth ${smooth.name}`, value: { title: EFFECT }, signed, values: effect },
    { ...common, title: `Standard error of ${smooth.name}`, value: { title: "Standard error" }, values: errors },
  ];
}

/** `columns` are the term's, in the model's design. */
export function smoothCharts(
  model: PoissonModel,
  smooth: Smooth,
  columns: readonly number[],
  seen: readonly Seen[],
): Chart[] {
  return seen.length === 1 ? [curveChart(model, smooth, columns, seen[0])] : heatMaps(model, smooth, columns, seen);
}
