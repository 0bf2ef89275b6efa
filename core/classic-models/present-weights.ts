import type { Frame } from "../crs/types";
import { counted, formatNumber, pEquals, withUnit } from "../presentation/format";
import type { Chart, Mark, Presentation, Table } from "../presentation/types";
import { areaUnit } from "../presentation/units";
import type { Independence, Posterior } from "./posterior";
import type { TableRow, WeighedLayer } from "./weigh-layer";

export const WEIGHT_COLUMNS = {
  wPlus: "W⁺",
  sdPlus: "sd W⁺",
  wMinus: "W⁻",
  sdMinus: "sd W⁻",
  contrast: "Contrast",
  sdContrast: "sd contrast",
  studentised: "Studentised",
} as const;

const KEYS = Object.keys(WEIGHT_COLUMNS) as (keyof typeof WEIGHT_COLUMNS)[];
const Z95 = 1.96;
const MOST_CLASSES_DRAWN = 15;

function labelOf({ cumulative, unit }: WeighedLayer, row: TableRow): string {
  if (!cumulative) return String(row.class);
  return `${cumulative === "ascending" ? "≤" : "≥"} ${withUnit(Number(row.class), unit)}`;
}

const strength = ({ studentised }: TableRow) => (Number.isNaN(studentised) ? -Infinity : studentised);

/** The split of a cumulative layer, else the class with the best claim to be favourable. */
function leadingRow({ cumulative, split, rows }: WeighedLayer): TableRow | undefined {
  if (cumulative) return rows.find((row) => row.class === split?.threshold);
  return rows.toSorted((a, b) => strength(b) - strength(a) || b.count - a.count)[0];
}

function layerTable(layer: WeighedLayer, frame: Frame): Table {
  return {
    title: `Weights of ${layer.covariate}`,
    columns: [
      { title: layer.cumulative ? "Threshold" : "Class" },
      { title: "Area", unit: areaUnit(frame) },
      { title: "Points", format: "integer" },
      ...KEYS.map((key) => ({ title: WEIGHT_COLUMNS[key] })),
    ],
    rows: layer.rows.map((row) => [labelOf(layer, row), row.area, row.count, ...KEYS.map((key) => row[key])]),
  };
}

function contrastCurve({ covariate, unit, split, rows }: WeighedLayer): Chart {
  const rising = rows.toSorted((a, b) => Number(a.class) - Number(b.class));
  const x = rising.map((row) => Number(row.class));
  const limit = (sign: number) => rising.map((row) => row.contrast + sign * Z95 * row.sdContrast);
  const marks: Mark[] = [
    { type: "band", name: "95 % interval", colour: 0, x, lo: limit(-1), hi: limit(1) },
    ...(["contrast", "wPlus", "wMinus"] as const).map((key, colour): Mark => {
      return {
        type: "line",
        name: WEIGHT_COLUMNS[key],
        colour,
        x,
        y: rising.map((row) => row[key]),
        dashed: colour > 0,
      };
    }),
    { type: "rule", name: "", axis: "y", at: 0 },
  ];
  if (split) marks.push({ type: "rule", name: "Chosen threshold", axis: "x", at: split.threshold });
  const title = `Contrast curve of ${covariate}`;
  return { type: "xy", title, x: { title: `Threshold of ${covariate}`, unit }, y: { title: "Weight" }, marks };
}

function classChart({ covariate, rows }: WeighedLayer): Chart {
  const weighed = rows.filter(({ wPlus }) => !Number.isNaN(wPlus));
  const shown = weighed
    .toSorted((a, b) => Math.abs(b.wPlus / b.sdPlus) - Math.abs(a.wPlus / a.sdPlus))
    .slice(0, MOST_CLASSES_DRAWN)
    .sort((a, b) => b.wPlus - a.wPlus);
  const limit = (sign: number) => shown.map((row) => row.wPlus + sign * Z95 * row.sdPlus);
  const intervals = { at: [...shown.keys()], estimate: limit(0), lo: limit(-1), hi: limit(1) };
  return {
    type: "xy",
    title: `Weights of ${covariate}${shown.length < weighed.length ? `: the ${shown.length} clearest classes` : ""}`,
    x: { title: "W⁺, with its 95 % interval" },
    y: { title: covariate, categories: shown.map((row) => String(row.class)) },
    marks: [
      { type: "intervals", name: "W⁺", along: "x", ...intervals },
      { type: "rule", name: "", axis: "x", at: 0 },
    ],
  };
}

function independenceSentence({ expected, p }: Independence, count: number): string {
  const sums = `The map sums to ${formatNumber(expected, 3)} points, against ${formatNumber(count)} known`;
  return p < 0.05
    ? `${sums}: the layers repeat each other (${pEquals(p)}), so its probabilities are too high.`
    : `${sums}, which is within chance if the layers are conditionally independent (${pEquals(p)}).`;
}

export function presentWeights(
  { prior, count, unitArea }: Posterior,
  layers: readonly WeighedLayer[],
  independence: Independence,
  frame: Frame,
): Presentation {
  const leaders = layers
    .flatMap((layer) => [leadingRow(layer) ?? []].flat().map((row) => ({ layer, row })))
    .sort((a, b) => strength(b.row) - strength(a.row) || 0);
  const summary = [
    `With ${counted(count, "point")}, the prior probability is ${formatNumber(prior, 3)} for a unit cell of ${withUnit(unitArea, areaUnit(frame))}.`,
  ];
  const [best] = leaders;
  if (best && strength(best.row) > 0) {
    const { layer, row } = best;
    summary.push(
      `The clearest evidence is "${layer.covariate}" ${layer.cumulative ? "" : "= "}${labelOf(layer, row)}: the odds of a ` +
        `deposit there are ${formatNumber(Math.exp(row.contrast), 3)} times those elsewhere (studentised contrast ${formatNumber(row.studentised, 3)}).`,
    );
  }
  summary.push(independenceSentence(independence, count));
  const shownKeys = ["wPlus", "wMinus", "contrast", "studentised"] as const;
  const overview: Table = {
    title: "The most favourable part of each layer",
    columns: ["Layer", "Part", ...shownKeys.map((key) => WEIGHT_COLUMNS[key])].map((title) => ({ title })),
    rows: leaders.map(({ layer, row }) => [layer.covariate, labelOf(layer, row), ...shownKeys.map((key) => row[key])]),
  };
  const test: Table = {
    title: "Conditional independence",
    columns: [...["Known", "Expected", "sd", "z"].map((title) => ({ title })), { title: "p", format: "p-value" }],
    rows: [[count, independence.expected, independence.sd, independence.z, independence.p]],
  };
  return {
    summary,
    tables: [overview, test, ...layers.map((layer) => layerTable(layer, frame))],
    charts: layers.map((layer) => (layer.cumulative ? contrastCurve(layer) : classChart(layer))),
  };
}
