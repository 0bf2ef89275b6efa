import type { FileSource } from "../../project/recipe";
import { findName } from "../file-names";
import { cleanText, type Entry } from "./columns";
import { parseAngle, parseNumber, type DecimalMark } from "./numbers";

export type Row = readonly Entry[];
export type Axis = "x" | "y";

/** Two columns that may be the coordinates. */
export interface Pair {
  readonly x: number;
  readonly y: number;
  /** Their headings say longitude and latitude. */
  readonly degrees: boolean;
}

export interface Header {
  /** The index of its row. */
  readonly row: number;
  /** Best first. */
  readonly pairs: readonly Pair[];
}

/** How far down a table its headings are looked for. */
export const HEADER_ROWS = 200;

/** The words that name x and y, by family. Those of the last two count only where none of the others is found. */
const FAMILIES = [
  { x: /^(lon|long|lng|longitude)$/, y: /^(lat|latitude)$/, degrees: true, sure: true },
  { x: /^(east|easting)$/, y: /^(north|northing)$/, degrees: false, sure: true },
  { x: /^x$/, y: /^y$/, degrees: false, sure: true },
  {
    x: /^(d|dd|dec|decimal)?(lon|long|longitude|longitud)(dd|deg|dec|gda|wgs)?$/,
    y: /^(d|dd|dec|decimal)?(lat|latitude|latitud)(dd|deg|dec|gda|wgs)?$/,
    degrees: true,
    sure: false,
  },
  {
    x: /^((utm|mga|amg|grid|collar|point|coord)(x|e|east|easting)|x(coord|coordinate|collar|utm|pos|m)|eastings|eastingm?|este|me|e)$/,
    y: /^((utm|mga|amg|grid|collar|point|coord)(y|n|north|northing)|y(coord|coordinate|collar|utm|pos|m)|northings|northingm?|norte|mn|n)$/,
    degrees: false,
    sure: false,
  },
];

const ABOUT_A_COORDINATE = /^(err|error|acc|accuracy|uncertainty|precision|sd|stdev|offset)$/;

export const headingOf = (entry: Entry): string => cleanText(String(entry ?? "")).replace(/\s+/g, " ");
export const isBlank = (entry: Entry): boolean => entry == null || (typeof entry === "string" && !cleanText(entry));

const wordsOf = (entry: Entry): string[] =>
  headingOf(entry)
    .toLowerCase()
    .match(/\p{L}+/gu) ?? [];

/** Angles are read only where the coordinates may be degrees: "341 60" is not a number of metres. */
export function parseCoordinate(entry: Entry, decimal: DecimalMark, axis: Axis, angles: boolean): number {
  if (typeof entry !== "string") return entry ?? NaN;
  const text = cleanText(entry);
  const value = parseNumber(text, decimal);
  return Number.isNaN(value) && (angles || /[°º˚]/.test(text)) ? parseAngle(text, decimal, axis) : value;
}

export function hasLocation(row: Row, pair: Pair): boolean {
  const reads = (axis: Axis) =>
    ([".", ","] as const).some((mark) => !Number.isNaN(parseCoordinate(row[pair[axis]], mark, axis, true)));
  return reads("x") && reads("y");
}

/** The pairs of coordinate headings in a row: of one family before two, and plain headings before "X_error". */
function pairsIn(row: Row, given: Pick<FileSource, Axis>, sure: boolean): Pair[] {
  const words = row.map(wordsOf);
  const familyOf = (column: number, axis: Axis) =>
    FAMILIES.findIndex((family) => (family.sure || !sure) && words[column].some((word) => family[axis].test(word)));
  const columnsFor = (axis: Axis) => {
    const named = given[axis];
    if (named === undefined) return [...row.keys()].filter((column) => familyOf(column, axis) >= 0).slice(0, 12);
    const headings = row.map(headingOf);
    const found = findName(headings, headingOf(named));
    return found === undefined ? [] : [headings.indexOf(found)];
  };
  const ys = columnsFor("y");
  const ranked = columnsFor("x").flatMap((x) =>
    ys
      .filter((y) => y !== x)
      .map((y) => {
        const [first, second] = [familyOf(x, "x"), familyOf(y, "y")];
        const unshared = words[x].filter((word) => !words[y].includes(word)).length;
        const rank = 100 * Number(first !== second) + 10 * unshared + words[x].length + words[y].length;
        const degrees = Boolean(FAMILIES[first]?.degrees && FAMILIES[second]?.degrees);
        return { pair: { x, y, degrees }, rank: rank + Math.abs(y - x) / 1000 };
      }),
  );
  const likely = ranked.filter(
    ({ pair }) => ![...words[pair.x], ...words[pair.y]].some((word) => ABOUT_A_COORDINATE.test(word)),
  );
  return (likely.length > 0 ? likely : ranked).sort((a, b) => a.rank - b.rank).map(({ pair }) => pair);
}

/**
 * The first row with headings for both x and y. A title such as "East block, north of the lake" looks like one, so a
 * row gives way to a later one if no location lies between them.
 */
export function findHeader(rows: readonly Row[], source: Pick<FileSource, Axis | "headerRow">): Header | null {
  const first = source.headerRow ? source.headerRow - 1 : 0;
  const last = source.headerRow ? first : HEADER_ROWS;
  let unconfirmed: Header | null = null;
  for (const sure of [true, false]) {
    let header: Header | null = null;
    for (let row = first; row < Math.min(rows.length, first + HEADER_ROWS); row++) {
      if (header?.pairs.some((pair) => hasLocation(rows[row], pair))) return header;
      const pairs = row <= last ? pairsIn(rows[row], source, sure) : [];
      // A row of units, such as "mE" and "mN", does not displace the headings above it.
      if (pairs.length > 0 && (sure || !header)) header = { row, pairs };
    }
    unconfirmed ??= header;
  }
  return unconfirmed;
}

/** The index of the row that looks most like headings: the first of those with the most entries that are not numbers. */
export function likeliestHeader(rows: readonly Row[]): number {
  const isWord = (entry: Entry) => typeof entry === "string" && /\p{L}/u.test(entry);
  const words = rows.slice(0, HEADER_ROWS).map((row) => row.filter(isWord).length);
  return Math.max(0, words.indexOf(Math.max(...words)));
}
