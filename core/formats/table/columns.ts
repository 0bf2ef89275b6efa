import type { Column } from "../../data/dataset";
import { counted } from "../../presentation/format";
import { tooLarge } from "../faults";
import { LIMITS } from "../limits";
import { isMissing, parseCensored, parseNumber, type DecimalMark } from "./numbers";

export type Entry = string | number | null | undefined;

export function requireTableSize(rows: number, columns: number): void {
  if (rows > LIMITS.features) throw tooLarge(`it has ${counted(rows, "row")}`, counted(LIMITS.features, "row"));
  if (rows * columns > LIMITS.tableCells)
    throw tooLarge(`its table has ${counted(rows * columns, "cell")}`, counted(LIMITS.tableCells, "cell"));
}

/** Trimmed and in one Unicode form, so that names which look the same are the same. */
export function cleanText(text: string): string {
  // eslint-disable-next-line no-control-regex
  return /[^\x00-\x7f]/.test(text)
    ? text
        .replace(/[\u200b\ufeff]/g, "")
        .replaceAll("\u00a0", " ")
        .normalize()
        .trim()
    : text.trim();
}

export function textColumn(name: string, entries: readonly Entry[]): Column {
  return {
    name,
    type: "text",
    values: entries.map((entry) => (entry == null ? null : cleanText(String(entry)) || null)),
  };
}

/** Names made distinct and not blank: "Au", "Au_2", "field_3". */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const used = new Set<string>();
  return names.map((given, i) => {
    const stem = given || `field_${i + 1}`;
    let name = stem;
    for (let copy = 2; used.has(name) || (name !== given && taken.has(name)); copy++) name = `${stem}_${copy}`;
    used.add(name);
    return name;
  });
}

/** Sample numbers such as 00118, and digits too many for a number to hold, are labels. */
const LABEL = /^(0\d+|\d{16,})$/;

/** Whether most entries are numbers, and some have fractions, as labels do not. */
function isMostlyMeasurements(entries: readonly Entry[], decimal: DecimalMark): boolean {
  const filled = entries.slice(0, 1000).filter((entry) => entry != null && entry !== "");
  const numbers = filled
    .map((entry) => (typeof entry === "string" ? parseNumber(entry.trim(), decimal) : Number(entry)))
    .filter(Number.isFinite);
  return numbers.length > 0.7 * filled.length && !numbers.every(Number.isInteger);
}

/** A column of entries that may be numbers written as text. It is numeric if each is a number, missing or censored. */
export function inferColumn(
  name: string,
  entries: readonly Entry[],
  decimal: DecimalMark,
  warn: (doubt: string) => void,
): Column {
  const values = new Float64Array(entries.length);
  let censored = 0;
  for (let i = 0; i < entries.length; i++) {
    const entry = entries[i] ?? NaN;
    if (typeof entry === "number") {
      values[i] = entry;
      continue;
    }
    const text = cleanText(entry);
    values[i] = parseNumber(text, decimal);
    if (LABEL.test(text)) return textColumn(name, entries);
    if (!Number.isNaN(values[i]) || isMissing(text)) continue;
    values[i] = parseCensored(text, decimal);
    if (Number.isNaN(values[i])) {
      if (isMostlyMeasurements(entries, decimal))
        warn(`"${name}" is read as text, since "${text.slice(0, 30)}" is not a number.`);
      return textColumn(name, entries);
    }
    censored++;
  }
  if (censored > 0)
    warn(`"${name}" has ${counted(censored, "value")} beyond a detection limit: <d is read as d / 2, and >d as d.`);
  return { name, type: "number", values };
}

/** A column of values whose types the file states. Text among numbers, such as "<0.01", is read as in a table. */
export function typedColumn(name: string, entries: readonly Entry[], warn: (doubt: string) => void): Column {
  const has = (type: string) => entries.some((entry) => typeof entry === type);
  return has("string") && !has("number") ? textColumn(name, entries) : inferColumn(name, entries, ".", warn);
}
