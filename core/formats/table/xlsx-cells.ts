import { damaged } from "../faults";
import { unescapeXml } from "../xml-text";
import { requireTableSize, type Entry } from "./columns";

/** How a cell's style shows its number. */
export type NumberFormat = (value: number) => Entry;

const MOST_ROWS = 2 ** 20;
const MOST_COLUMNS = 2 ** 14;
const DAY = 86_400_000;

/** Calls `visit` for each tag, with the text that follows it. Sheets are too large to be made into trees. */
function scanTags(xml: string, visit: (name: string, attributes: string, text: string) => void): void {
  const tag = /<(\/?)(?:\w+:)?(\w+)([\s/][^<>]*)?>([^<]*)/g;
  for (let match = tag.exec(xml); match; match = tag.exec(xml)) visit(match[1] + match[2], match[3] ?? "", match[4]);
}

const isOpen = (attributes: string) => !attributes.endsWith("/");
const unescapeText = (text: string) =>
  unescapeXml(text).replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

/** The workbook's table of texts. A text may be in several runs; its phonetic guide is no part of it. */
export function sharedStrings(xml: string): string[] {
  const strings: string[] = [];
  let phonetic = false;
  scanTags(xml, (name, attributes, text) => {
    if (name === "si") strings.push("");
    else if (name === "rPh" || name === "/rPh") phonetic = name === "rPh";
    else if (name === "t" && !phonetic && isOpen(attributes)) strings[strings.length - 1] += unescapeText(text);
  });
  return strings;
}

function asDate(serial: number, from1904: boolean): Entry {
  // Excel counts a 29 February 1900, which never was.
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 60 ? 31 : 30);
  const iso = new Date(epoch + 1000 * Math.round((serial * DAY) / 1000)).toJSON() as string | null;
  return iso?.replace(/(T00:00:00)?\.000Z$/, "") ?? serial;
}

/** Hours, minutes and seconds. Excel makes such a time of an angle typed as 121:20:39.6. */
function asDuration(days: number): Entry {
  const milliseconds = Math.round(Math.abs(days) * DAY);
  const [hours, minutes] = [Math.floor(milliseconds / 3_600_000), Math.floor(milliseconds / 60_000) % 60];
  const seconds = (milliseconds % 60_000) / 1000;
  return `${days < 0 ? "-" : ""}${hours}:${String(minutes).padStart(2, "0")}:${seconds < 10 ? "0" : ""}${seconds}`;
}

/** The format with this number, and this code if it is not built in. Undefined if it shows a plain number. */
export function numberFormat(id: number, code: string | undefined, from1904: boolean): NumberFormat | undefined {
  const letters = code?.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");
  const within = (low: number, high: number) => letters === undefined && id >= low && id <= high;
  if (within(14, 17) || within(22, 22) || within(27, 36) || within(50, 58) || /[dy]|mmm/i.test(letters ?? ""))
    return (value) => asDate(value, from1904);
  if (within(18, 21) || within(45, 47) || /[hs]/i.test(letters ?? "")) return asDuration;
  if (code && /^00+$/.test(code))
    return (value) => (Number.isInteger(value) && value >= 0 ? String(value).padStart(code.length, "0") : value);
  return undefined;
}

function entryOf(type: string, value: string, strings: readonly string[], format: NumberFormat | undefined): Entry {
  if (type === "s") {
    if (!(Number(value) in strings)) throw damaged("a cell names a text that the workbook lacks");
    return strings[Number(value)];
  }
  if (type === "e") return null;
  if (type === "d") return value.replace(/T00:00:00(\.0+)?Z?$/, "");
  if (type !== "n" && type !== "b") return unescapeText(value);
  const number = Number(value);
  return Number.isFinite(number) ? (format?.(number) ?? number) : value;
}

const columnOf = (letters: string) => [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1;

/** A sheet's rows, and how many of its formulas were saved with no result. */
export function sheetRows(
  xml: string,
  strings: readonly string[],
  formats: readonly (NumberFormat | undefined)[],
): { rows: Entry[][]; uncalculated: number } {
  const rows: Entry[][] = [];
  let [row, column, uncalculated, cells] = [-1, -1, 0, 0];
  let [cell, value] = ["", ""];
  let [formula, phonetic] = [false, false];
  scanTags(xml, (name, attributes, text) => {
    if (name === "row") [row, column] = [Number(/\sr=["'](\d+)/.exec(attributes)?.[1] ?? row + 2) - 1, -1];
    else if (name === "c") {
      const letters = /\sr=["']([A-Z]{1,3})/.exec(attributes)?.[1];
      column = letters ? columnOf(letters) : column + 1;
      [cell, value, formula] = [attributes, "", false];
    } else if (name === "f") formula = true;
    else if (name === "rPh" || name === "/rPh") phonetic = name === "rPh";
    else if ((name === "v" || name === "t") && !phonetic && isOpen(attributes)) value += text;
    else if (name === "/c") {
      const type = /\st=["'](\w+)/.exec(cell)?.[1] ?? "n";
      if (formula && !value && type === "n") uncalculated++;
      if (!value) return;
      if (row < 0 || row >= MOST_ROWS || column >= MOST_COLUMNS)
        throw damaged("a cell lies beyond the edge of its sheet");
      while (rows.length <= row) rows.push([]);
      for (; rows[row].length <= column; cells++) rows[row].push(null);
      requireTableSize(1, cells);
      rows[row][column] = entryOf(type, value, strings, formats[Number(/\ss=["'](\d+)/.exec(cell)?.[1] ?? 0)]);
    }
  });
  return { rows, uncalculated };
}
