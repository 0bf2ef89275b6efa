import { WGS84 } from "../../crs/transform";
import type { Crs } from "../../crs/types";
import type { Column, VectorData } from "../../data/dataset";
import { UserError } from "../../errors";
import { pointGeometry } from "../../geometry/geometry";
import { counted, quotedList } from "../../presentation/format";
import type { Reading } from "../reading";
import { finishVector } from "../vector/finish-vector";
import { distinctNames, inferColumn, requireTableSize } from "./columns";
import { findHeader, hasLocation, headingOf, isBlank, likeliestHeader, parseCoordinate } from "./header";
import type { Header, Pair, Row } from "./header";
import { parseNumber, type DecimalMark } from "./numbers";

/** The rows of a text file or a sheet. */
export interface Sheet {
  readonly rows: readonly Row[];
  /** The decimal mark that the format leads one to expect, if any. */
  readonly usualDecimal?: DecimalMark;
  /** Where a row is, for messages: "line 7". */
  placeOf(row: number): string;
  /** Checks a row of data against the headings. */
  checkRow?(row: number, header: Row): void;
}

/** How many rows are looked at to choose the coordinates and the decimal mark. */
export const SAMPLE_ROWS = 5000;
const MARKS = [".", ","] as const;

const SUMMARY_LABEL = /^((grand |sub-?)?totals?|sum|summe|mean|average|median|count)\s*:?$/i;
const isSummary = (row: Row) => SUMMARY_LABEL.test(headingOf(row.find((entry) => !isBlank(entry))));

function requireHeader(reading: Reading, rows: readonly Row[]): Header {
  const { source, found } = reading;
  const header = findHeader(rows, source);
  const row = header?.row ?? (source.headerRow ? source.headerRow - 1 : likeliestHeader(rows));
  found.options.headerRow = row + 1;
  found.rows = rows.slice(row, row + 21).map((entries) => entries.map((entry) => entry ?? null));
  if (header) return header;
  const choices = (rows[row] ?? []).map(headingOf).filter(Boolean);
  if (choices.length === 0) throw new UserError("empty-file", "The table is empty where its headings should be.");
  const absent = (["x", "y"] as const).find((axis) => source[axis] !== undefined && !choices.includes(source[axis]));
  const cause = absent ? `There is no column "${source[absent]}".` : "No columns of coordinates were recognised.";
  const listed = quotedList(choices.slice(0, 60).map((heading) => heading.slice(0, 40)));
  const message = `${cause} The headings are ${listed}. Name the coordinates with the options "x" and "y".`;
  throw new UserError("no-coordinate-columns", message, { parameter: absent ?? "x", choices });
}

/** The pair that locates most rows. Among equals it is the one that suits the CRS, or that brings its own. */
function choosePair(
  reading: Reading,
  headings: Row,
  { pairs }: Header,
  sample: readonly Row[],
  degrees: boolean,
): Pair {
  if (pairs.length === 1) return pairs[0];
  const located = pairs.map((pair) => sample.filter((row) => hasLocation(row, pair)).length);
  const usable = pairs.filter((_, i) => located[i] >= 0.9 * Math.max(...located));
  const chosen = usable.find((pair) => pair.degrees === degrees) ?? usable[0];
  const other = usable.find(({ x, y }) => x !== chosen.x && y !== chosen.y);
  const named = ({ x, y }: Pair) => quotedList([headingOf(headings[x]), headingOf(headings[y])]);
  if (other)
    reading.warn(`its coordinates were taken from ${named(chosen)}, not ${named(other)}. Options "x" and "y" choose.`);
  return chosen;
}

const textsIn = (entries: Row) => entries.filter((entry) => typeof entry === "string").map((text) => text.trim());

/** The mark under which more of the texts are numbers no greater than `limit`, if either is. */
function betterMark(texts: readonly string[], limit = Infinity): DecimalMark | undefined {
  const bare = texts.map((text) => text.replace(/^[<>]\s*|[°º]?\s*[NSEW]?$/g, ""));
  const [points, commas] = MARKS.map(
    (mark) => bare.filter((text) => Math.abs(parseNumber(text, mark)) <= limit).length,
  );
  return points === commas ? undefined : points > commas ? "." : ",";
}

/** The mark that reads the coordinates; where both do, or there are none, the one that reads more of the other columns. */
export function chooseDecimal(reading: Reading, sheet: Sheet, sample: readonly Row[], pair?: Pair): DecimalMark {
  const coordinates = pair ? textsIn(sample.flatMap((row) => [row[pair.x], row[pair.y]])) : [];
  const clear =
    reading.source.decimal ??
    betterMark(coordinates, pair?.degrees ? 360 : Infinity) ??
    sheet.usualDecimal ??
    betterMark(textsIn(sample.flat()));
  if (clear) return clear;
  const doubtful = [...coordinates, ...textsIn(sample.flat())].find(
    (text) => Math.abs(parseNumber(text, ".") - parseNumber(text, ",")) > 0,
  );
  const mark = doubtful?.includes(",") ? "," : ".";
  if (doubtful)
    reading.warn(
      `"${mark}" was read as the decimal mark in numbers such as ${doubtful}. If it groups thousands, set "decimal".`,
    );
  return mark;
}

/** The `crs` option, else a .prj that can belong to no other file. */
export function statedCrs(reading: Reading): Promise<Crs | null> {
  const hasPrj = reading.format?.sideFiles.includes("%.prj");
  return reading.crs(async () =>
    hasPrj && !(await reading.sharesStem()) ? reading.textBeside(`${reading.stem}.prj`) : null,
  );
}

/** A column for each heading, and for each place without one that has entries. */
export function columnsOfRows(reading: Reading, headings: Row, rows: readonly Row[], decimal: DecimalMark): Column[] {
  const width = rows.reduce((most, row) => Math.max(most, row.length), headings.length);
  requireTableSize(rows.length, width);
  const names = distinctNames(Array.from({ length: width }, (_, column) => headingOf(headings[column])));
  return names.flatMap((name, column) => {
    const entries = rows.map((row) => row[column]);
    if (isBlank(headings[column]) && entries.every(isBlank)) return [];
    return inferColumn(name, entries, decimal, (doubt) => reading.warn(doubt));
  });
}

/** A table's rows as points. */
export async function pointsOfSheet(reading: Reading, sheet: Sheet): Promise<VectorData> {
  const { rows } = sheet;
  const header = requireHeader(reading, rows);
  const headings = rows[header.row];
  const isData = (row: Row) =>
    !row.every(isBlank) && !header.pairs.some(({ x, y }) => row[x] === headings[x] && row[y] === headings[y]);
  const body = [...rows.keys()].filter((row) => row > header.row && isData(rows[row]));
  // The sum of a column of coordinates looks like a location.
  while (body.length > 1 && isSummary(rows[body[body.length - 1]]))
    reading.warn(`left out ${sheet.placeOf(body.pop() ?? 0)}, which sums up the rows above it.`);
  requireTableSize(body.length, headings.length);
  for (const row of body) sheet.checkRow?.(row, headings);

  const stated = await statedCrs(reading);
  const step = Math.ceil(body.length / SAMPLE_ROWS);
  const sample = body.filter((_, i) => i % step === 0).map((row) => rows[row]);
  const pair = choosePair(reading, headings, header, sample, stated?.geographic ?? true);
  const decimal = chooseDecimal(reading, sheet, sample, pair);
  // Headings that say degrees overrule a projected .prj, which must be for other columns.
  const crs = pair.degrees && !reading.source.crs && !stated?.geographic ? WGS84 : stated;
  const [x, y] = [headingOf(headings[pair.x]), headingOf(headings[pair.y])];
  Object.assign(reading.found.options, { x, y, decimal });

  const angles = crs?.geographic ?? false;
  const [kept, lost, xy]: number[][] = [[], [], []];
  for (const row of body) {
    const east = parseCoordinate(rows[row][pair.x], decimal, "x", angles);
    const north = parseCoordinate(rows[row][pair.y], decimal, "y", angles);
    const located = !Number.isNaN(east + north);
    (located ? kept : lost).push(row);
    if (located) xy.push(east, north);
  }
  if (kept.length === 0) {
    const example = lost.length
      ? `: ${sheet.placeOf(lost[0])} has "${rows[lost[0]][pair.x] ?? ""}" and "${rows[lost[0]][pair.y] ?? ""}"`
      : "";
    const message = `The table is empty of coordinates that can be read under "${x}" and "${y}"${example}.`;
    throw new UserError("no-coordinates", `${message} Check those columns and the decimal mark.`, { parameter: "x" });
  }
  if (lost.length > 0) {
    const places = lost.slice(0, 5).map(sheet.placeOf).join(", ") + (lost.length > 5 ? ", …" : "");
    reading.warn(`left out ${counted(lost.length, "row")} with no readable coordinates (${places}).`);
  }

  const columns = columnsOfRows(
    reading,
    headings,
    kept.map((row) => rows[row]),
    decimal,
  );
  return { ...finishVector(reading, pointGeometry(Float64Array.from(xy)), columns, crs), origin: "table" };
}
