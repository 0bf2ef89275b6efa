import type { Frame } from "../crs/types";
import { distinctSorted } from "../numerics/sorted";
import { mean } from "../numerics/summaries";
import { counted, formatNumber, formatPercent } from "../presentation/format";
import type { Chart, Presentation } from "../presentation/types";
import { intensityUnit } from "../presentation/units";
import { categoriesOf, unitOf, type Surface } from "../surfaces/surface";
import { forestValues, type Forest } from "./forest";

export interface GrownForest {
  readonly forest: Forest;
  readonly covariates: ReadonlyMap<string, Surface>;
  /** Each covariate's values at the points, and then at the background. */
  readonly columns: readonly Float64Array[];
  readonly points: number;
  readonly importance: readonly number[];
  readonly auc: number;
}

const MOST_CURVES = 4;
const CURVE_STEPS = 12;
const CURVE_ROWS = 128;

/** The mean intensity over some background, as one covariate is set to each of its usual values. */
function dependenceChart({ forest, covariates, columns, points }: GrownForest, j: number, frame: Frame): Chart {
  const [name, surface] = [...covariates][j];
  const quantiles = [columns[j].slice(0, points).sort(), columns[j].slice(points).sort()].flatMap((sorted) =>
    Array.from({ length: CURVE_STEPS }, (_, i) => sorted[Math.floor(((i + 0.5) * sorted.length) / CURVE_STEPS)]),
  );
  const names = categoriesOf(surface.scale);
  const few = names && names.length <= 2 * CURVE_STEPS;
  const levels = [...distinctSorted(few ? columns[j] : quantiles)].filter(Number.isFinite);
  const rows = Math.min(CURVE_ROWS, columns[j].length - points);
  const supposed = columns.map((column, k) =>
    new Float64Array(rows * levels.length).map((_, i) =>
      k === j ? levels[Math.floor(i / rows)] : column[points + (i % rows)],
    ),
  );
  const values = forestValues(forest, supposed);
  const y = levels.map((_, i) => mean(values.subarray(i * rows, (i + 1) * rows)));
  return {
    type: "xy",
    title: `Partial dependence on ${name}`,
    x: { title: name, unit: unitOf(surface), categories: names && levels.map((level) => names[level]) },
    y: { title: "Mean intensity", unit: intensityUnit(frame) },
    marks: [names ? { type: "bars", name, x: [...levels.keys()], y } : { type: "line", name, x: levels, y }],
  };
}

export function presentForest(grown: GrownForest, frame: Frame): Presentation {
  const { forest, importance, points, auc } = grown;
  const names = [...grown.covariates.keys()];
  const order = [...names.keys()].sort((a, b) => importance[b] - importance[a]);
  const summary = [
    `${counted(forest.roots.length, "tree")} learnt to tell ${counted(points, "point")} from ` +
      `${counted(grown.columns[0].length - points, "background location")}.`,
  ];
  if (names.length > 1)
    summary.push(
      `They rely most on "${names[order[0]]}" (${formatPercent(importance[order[0]], 2)} of the importance).`,
    );
  if (auc >= 0) {
    summary.push(
      `Judged by the trees that did not see it, a point outranks the background ${formatNumber(100 * auc, 2)} times in 100. ` +
        "That flatters the map where deposits cluster, as its neighbours were seen: cross-validate for a fair score.",
    );
  }
  const bars: Chart = {
    type: "xy",
    title: "Variable importance",
    x: { title: "Covariate", categories: order.map((j) => names[j]) },
    y: { title: "Share of the importance" },
    marks: [{ type: "bars", name: "Importance", x: [...order.keys()], y: order.map((j) => importance[j]) }],
  };
  return {
    summary,
    tables: [
      {
        title: "Variable importance",
        columns: [{ title: "Covariate" }, { title: "Importance", format: "percent" }],
        rows: order.map((j) => [names[j], importance[j]]),
      },
    ],
    charts: [bars, ...order.slice(0, MOST_CURVES).map((j) => dependenceChart(grown, j, frame))],
  };
}
