import Papa from "papaparse";
import type { VectorData } from "../../data/dataset";
import { UserError } from "../../errors";
import type { FileSource } from "../../project/recipe";
import { unsupported } from "../faults";
import { LIMITS } from "../limits";
import type { Reading } from "../reading";
import { findHeader, hasLocation, HEADER_ROWS, isBlank, likeliestHeader, type Row } from "./header";
import { findShapeColumn, layerOfSheet } from "./sheet-layer";

const DELIMITERS = [",", ";", "\t", "|", " "];

function split(text: string, delimiter: string, preview = 0): Papa.ParseResult<string[]> {
  // Spaces line up columns, so a run of them is one delimiter; and padding hides an opening quote from the parser.
  const tidy =
    delimiter === " "
      ? text.replace(/"[^"\n]*"|[ \t]+/g, (run) => (run[0] === '"' ? run : " ")).replace(/^ | $/gm, "")
      : text.includes(`${delimiter} "`)
        ? text.replace(/"[^"]*"|([^ ]) +(?=")/g, (run, before) => (before === delimiter ? delimiter : run))
        : text;
  return Papa.parse<string[]>(tidy, { delimiter, newline: "\n", preview });
}

/** From 0 to 0.9: the share of rows that split into as many entries as the headings do, if that is more than one. */
function evenness(rows: readonly Row[]): number {
  const filled = rows.filter((row) => !row.every(isBlank));
  const width = rows[likeliestHeader(rows)]?.length ?? 0;
  return width > 1 ? (0.9 * filled.filter((row) => row.length === width).length) / Math.max(1, filled.length) : 0;
}

/** The delimiter under which coordinates are found; failing that, the one that splits the rows most evenly. */
function chooseDelimiter(text: string, source: FileSource): string {
  const rowsWanted = (source.headerRow ?? 0) + HEADER_ROWS;
  const head = text.slice(0, 2 ** 20 + 1000 * rowsWanted);
  const scores = DELIMITERS.map((delimiter) => {
    const rows = split(head, delimiter, rowsWanted).data;
    const header = findHeader(rows, source);
    if (!header) return delimiter === " " ? 0 : evenness(rows) + (findShapeColumn(rows) ? 1 : 0);
    const located = rows.slice(header.row + 1).filter((row) => header.pairs.some((pair) => hasLocation(row, pair)));
    const even = located.filter((row) => row.length === rows[header.row].length);
    if (delimiter === " ") return even.length > 0 ? 1.5 : 0;
    return 1 + located.length + even.length;
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** CSV, and its kin with semicolons, tabs, bars or spaces. */
export async function readDelimited(reading: Reading): Promise<VectorData> {
  const { source } = reading;
  const decoded = reading.decode(await reading.bytes(LIMITS.textBytes));
  if (decoded.slice(0, 1000).split("\0").length > 4 || decoded.startsWith("PK\x03"))
    throw unsupported("this file, which is not text", "If it is a workbook, name it .xlsx; else save it as CSV.");
  // eslint-disable-next-line no-control-regex
  let text = decoded.replace(/\r\r\n|\r\n?/g, "\n").replace(/[\0\x1a]/g, "");
  // Excel's own way to state the delimiter. Its line stays, empty, so that lines keep their numbers.
  const declared = /^"?sep=(.)"?(?=\n)/i.exec(text);
  if (declared) text = text.slice(declared[0].length);
  const delimiter = source.delimiter ?? declared?.[1] ?? chooseDelimiter(text, source);
  reading.found.options.delimiter = delimiter;

  const { data: rows, errors } = split(text, delimiter);
  const breaksIn = (row: readonly string[]) => row.reduce((sum, entry) => sum + entry.split("\n").length - 1, 1);
  const placeOf = (row: number) => `line ${rows.slice(0, row).reduce((line, above) => line + breaksIn(above), 1)}`;
  // A stray quote that stays within its line does no harm, but one that swallows lines loses their rows.
  const unclosed = errors.find(({ row = 0, code }) => code === "MissingQuotes" || breaksIn(rows[row] ?? []) > 1);
  if (unclosed) {
    const message = `A quotation mark on ${placeOf(unclosed.row ?? 0)} is never closed, or the file is truncated.`;
    throw new UserError("bad-quotes", `${message} Close it, and write a quotation mark within quotes twice ("").`);
  }
  const checkRow = (row: number, header: Row) => {
    if (rows[row].length <= header.length || rows[row].slice(header.length).every(isBlank)) return;
    throw new UserError(
      "ragged-table",
      `On ${placeOf(row)} there are ${rows[row].length} entries under ${header.length} headings, so values may be ` +
        `in the wrong columns. Put quotes around text or numbers that hold ${JSON.stringify(delimiter)}.`,
      { parameter: "delimiter" },
    );
  };
  return layerOfSheet(reading, { rows, usualDecimal: delimiter === "," ? "." : undefined, placeOf, checkRow });
}
