import type { Problem } from "../../core/errors";
import { formatCell, formatNumber, titleWithUnit } from "../../core/presentation/format";
import type { Table } from "../../core/presentation/types";
import type { Step } from "../../core/project/recipe";
import type { TimedResult } from "../../core/workspace/recipe-runner";

const MAX_ROWS = 25;
/** How much of a long formula is shown on each side of a fault in it. */
const EXCERPT_REACH = 60;

/** Users' text may hold control characters, which a terminal would obey. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

function tableLines({ title, columns, rows }: Table): string[] {
  const shown = rows.slice(0, MAX_ROWS);
  const cells = [
    columns.map(titleWithUnit),
    ...shown.map((row) => row.map((cell, i) => formatCell(cell, columns[i].format))),
  ];
  const widths = columns.map((_, i) => Math.max(...cells.map((row) => row[i].length)));
  const textual = columns.map((_, i) => shown.some((row) => typeof row[i] === "string"));
  const lines = cells.map((row) =>
    row
      .map((cell, i) => (textual[i] ? cell.padEnd(widths[i]) : cell.padStart(widths[i])))
      .join("  ")
      .trimEnd(),
  );
  if (rows.length > shown.length) lines.push(`… and ${rows.length - shown.length} more rows, which --json gives.`);
  return ["", title, ...lines];
}

/** A step's sentences and tables, for reading in a terminal. */
export function resultText({ name, op }: Step, { presentation, seconds }: TimedResult): string {
  const body = [...presentation.summary, ...(presentation.tables ?? []).flatMap(tableLines)];
  const lines = [`${name}: ${op} (${formatNumber(seconds, 2)} s)`, ...body.map((line) => line && `  ${line}`)];
  return `${lines.map(printable).join("\n")}\n\n`;
}

/** The message, and under it the formula with the fault underlined. */
export function problemText({ message, place }: Problem): string {
  const lines = [`Error: ${message}`];
  if (place) {
    const from = Math.max(0, place.start - EXCERPT_REACH);
    const end = Math.min(place.end, place.start + EXCERPT_REACH);
    const underline = " ".repeat(place.start - from) + "^".repeat(Math.max(1, end - place.start));
    lines.push(`  ${place.text.slice(from, end + EXCERPT_REACH)}`, `  ${underline}`);
  }
  return `${lines.map(printable).join("\n")}\n`;
}

/** Typed arrays become lists. NaN and infinities become null. */
export function jsonText(value: unknown): string {
  return JSON.stringify(value, (_, inner: unknown) =>
    ArrayBuffer.isView(inner) ? Array.from(inner as Float64Array) : inner,
  );
}
