import { formatNumber, formatPercent, quotedList, withUnit } from "../presentation/format";
import type { Cell, Chart, Presentation, Table } from "../presentation/types";

interface Influence {
  readonly name: string;
  readonly factor: number;
}

interface Part extends Influence {
  readonly value: Cell;
  readonly unit?: string;
}

export interface ExplainedPlace {
  readonly model: string;
  readonly value: number;
  readonly average: number;
  /** The share of the ground that the map rates lower. */
  readonly rank: number;
  readonly unit?: string;
  readonly parts: readonly Part[];
  readonly place: Influence | null;
}

/** Nearer to 1 than this, a factor is not worth a sentence. */
const NOTABLE = 1.1;

function effectText(factor: number): string {
  if (factor === 0) return "rules it out";
  if (Math.abs(Math.log(factor)) < 0.005) return "no effect";
  return factor > 1 ? `raises it ${formatNumber(factor, 3)} times` : `lowers it ${formatNumber(1 / factor, 3)} times`;
}

function valueText({ value, unit }: Part): string {
  if (value === null) return "no value";
  return typeof value === "number" ? withUnit(value, unit, 3) : String(value);
}

function factorChart(influences: readonly Influence[]): Chart {
  const at = [...influences.keys()];
  const side = (name: string, colour: number, holds: (factor: number) => boolean) => {
    const estimate = influences.map(({ factor }) => (holds(factor) ? factor : NaN));
    const [lo, hi] = [Math.min, Math.max].map((end) => estimate.map((factor) => end(1, factor)));
    return { type: "intervals", name, along: "x", at, estimate, lo, hi, colour } as const;
  };
  return {
    type: "xy",
    title: "What raises and lowers it",
    x: { title: "Factor", log: true },
    y: { title: "Evidence", categories: influences.map(({ name }) => name) },
    marks: [
      side("Raises", 1, (factor) => factor >= 1),
      side("Lowers", 0, (factor) => factor > 0 && factor < 1),
      { type: "rule", name: "No effect", axis: "x", at: 1 },
    ],
  };
}

export function presentExplanation({ model, value, average, rank, unit, parts, place }: ExplainedPlace): Presentation {
  if (!Number.isFinite(value)) {
    const missing = parts.filter((part) => part.value === null).map(({ name }) => name);
    const cause = missing.length > 0 ? `, as there is no value of ${quotedList(missing, "or")}` : "";
    return { summary: [`"${model}" predicts nothing here${cause}.`] };
  }
  const rows = [
    ...parts.map((part) => ({ ...part, here: valueText(part), called: `"${part.name}"` })),
    ...(place ? [{ ...place, here: "", called: place.name }] : []),
  ].sort((a, b) => b.factor - a.factor);
  const standing =
    rank >= 0.5
      ? `best ${formatPercent(Math.max(0.001, 1 - rank), 2)}`
      : `poorest ${formatPercent(Math.max(0.001, rank), 2)}`;
  const summary = [
    `Here "${model}" gives ${withUnit(value, unit, 3)}, which is ${formatNumber(value / average, 3)} times its average of ` +
      `${withUnit(average, unit, 3)} and in the ${standing} of the ground.`,
  ];
  const [highest, lowest] = [rows.at(0), rows.at(-1)];
  if (highest && highest.factor > NOTABLE)
    summary.push(`Most in its favour is ${highest.called}, which ${effectText(highest.factor)}.`);
  if (lowest && lowest.factor < 1 / NOTABLE)
    summary.push(`Most against it is ${lowest.called}, which ${effectText(lowest.factor)}.`);
  if (rows.length === 0) return { summary };
  const table: Table = {
    title: "The average times these factors gives the prediction",
    columns: [{ title: "Evidence" }, { title: "Here" }, { title: "Factor" }],
    rows: rows.map(({ name, here, factor }) => [name, here, Number(factor.toPrecision(3))]),
  };
  return { summary, tables: [table], charts: [factorChart(rows)] };
}
