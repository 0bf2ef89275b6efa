import type { Cell, TableColumn } from "./types";

// Not Intl.NumberFormat: its first use takes as long as a whole fit.
const withThousands = (value: number): string => value.toFixed(0).replace(/\B(?=(\d{3})+$)/g, ",");

/** To `digits` significant digits, though never rounding away whole units, and in e-notation when tiny or huge. */
export function formatNumber(value: number, digits = 4): string {
  if (Number.isNaN(value)) return "NA";
  if (!Number.isFinite(value)) return value > 0 ? "Inf" : "-Inf";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) return value.toExponential(digits - 1).replace(/\.?0+e/, "e");
  if (size >= 10 ** (digits - 1)) return withThousands(value);
  return String(Number(value.toPrecision(digits)));
}

export function formatPercent(fraction: number, digits = 3): string {
  return `${formatNumber(100 * fraction, digits)} %`;
}

/** A model never makes anything certain, so no chance is shown as 100 %. */
export const formatChance = (chance: number): string => (chance > 0.99 ? "over 99 %" : formatPercent(chance, 2));

export function formatPValue(p: number): string {
  return p < 1e-4 ? "< 0.0001" : formatNumber(p, 2);
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Number((bytes / 1024 ** power).toPrecision(3))} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}

export function formatCell(cell: Cell, format?: TableColumn["format"]): string {
  if (cell === null || Number.isNaN(cell)) return "NA";
  if (typeof cell !== "number") return String(cell);
  if (format === "integer") return withThousands(cell);
  if (format === "tenths") return cell.toFixed(1);
  // Sample numbers and other long identifiers keep every digit.
  if (format === "coordinate") return String(Math.abs(cell) >= 1e9 ? Math.round(cell) : Number(cell.toPrecision(10)));
  if (format === "percent") return formatPercent(cell);
  if (format === "chance") return formatChance(cell);
  return format === "p-value" ? formatPValue(cell) : formatNumber(cell);
}

/** Text that a spreadsheet would run as a formula. Whatever writes cells puts an apostrophe before it. */
export const LIKE_A_FORMULA = /^\s*[=+\-@]|^[\t\r]/;

export function titleWithUnit({ title, unit }: { readonly title: string; readonly unit?: string }): string {
  return unit ? `${title} (${unit})` : title;
}

export function withUnit(value: number, unit: string | undefined, digits = 4): string {
  return unit ? `${formatNumber(value, digits)} ${unit}` : formatNumber(value, digits);
}

/** Such as "1 point" or "3,604 points". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${withThousands(count)} ${count === 1 ? singular : plural}`;
}

/** Such as `"a", "b" and "c"`. */
export function quotedList(names: readonly string[], conjunction = "and"): string {
  const quoted = names.map((name) => `"${name}"`);
  return quoted.length < 2 ? quoted.join("") : `${quoted.slice(0, -1).join(", ")} ${conjunction} ${quoted.at(-1)}`;
}

/** Such as "p = 0.03" or "p < 0.0001". */
export function pEquals(p: number): string {
  const text = formatPValue(p);
  return text.startsWith("<") ? `p ${text}` : `p = ${text}`;
}

export const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);
