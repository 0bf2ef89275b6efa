import type { Column } from "../../data/dataset";
import type { Affine } from "../../geometry/grid";
import { damaged } from "../faults";
import type { Reading } from "../reading";
import { decoderFor } from "../text";
import type { XmlElement } from "../xml";

/** What a file or its side files say of a band's values. */
export interface BandNotes {
  readonly nodata?: number;
  readonly scale?: number;
  readonly offset?: number;
  /** Of categories, by code. */
  readonly names?: ReadonlyMap<number, string>;
}

export interface SideNotes {
  readonly band: BandNotes;
  readonly transform?: Affine;
  /** Its CRS as WKT, which overrules the file's own, as it does in GDAL. */
  readonly wkt?: string;
}

/** A nodata value as text: a number, "nan" or "-inf", perhaps in a spelling of Windows such as "-1.#INF". */
export function parseNodata(given: string | undefined): number | undefined {
  const text = given?.replaceAll("\0", "").trim();
  if (!text) return undefined;
  if (/inf/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  if (/nan|ind/i.test(text)) return NaN;
  const value = Number(text.replace(",", "."));
  return Number.isNaN(value) ? undefined : value;
}

/** Drops the fields that are undefined, so that notes can be laid over each other. */
export function stated(notes: BandNotes): BandNotes {
  return Object.fromEntries(Object.entries(notes).filter(([, value]) => value !== undefined));
}

function namesOf(pairs: readonly (readonly [number, string | null | undefined])[]): Map<number, string> | undefined {
  const named = pairs.flatMap(([code, name]) =>
    Number.isInteger(code) && name?.trim() ? [[code, name.trim()] as const] : [],
  );
  return named.length > 0 ? new Map(named) : undefined;
}

async function readAuxXml(text: string, band: number): Promise<SideNotes> {
  const { childOf, findAll, parseXml } = await import("../xml");
  const root = childOf(parseXml(text, "its .aux.xml"), "PAMDataset");
  const own = findAll(root, "PAMRasterBand").find(({ attributes }) => Number(attributes.band ?? 1) === band + 1);
  const number = (name: string) => parseNodata(childOf(own, name)?.text);
  const listed = findAll(childOf(own, "CategoryNames"), "Category").map(
    ({ text: name }, code) => [code, name] as const,
  );

  const table = childOf(own, "GDALRasterAttributeTable");
  const fields = findAll(table, "FieldDefn");
  const having = (property: string, pattern: RegExp) =>
    fields.findIndex((field: XmlElement) => pattern.test(childOf(field, property)?.text.trim() ?? ""));
  const firstOf = (...indices: number[]) => indices.find((index) => index >= 0) ?? -1;
  // GDAL's usages: 5 is the cell's value, 3 the lower end of a range of values, and 2 a name. Its type 2 is text.
  const codeField = firstOf(having("Usage", /^5$/), having("Name", /^value$/i));
  const nameField = firstOf(having("Usage", /^2$/), having("Type", /^2$/));
  const { Row0Min = 0, BinSize = 1 } = table?.attributes ?? {};
  const ranges = codeField < 0 && (having("Usage", /^3$/) >= 0 || Number(BinSize) !== 1);
  const tabled = (ranges ? [] : findAll(table, "Row")).map(({ children }, row) => {
    const code = codeField < 0 ? Number(Row0Min) + row : Number(children[codeField]?.text);
    return [code, children[nameField]?.text] as const;
  });

  const terms = childOf(root, "GeoTransform")?.text.split(",").map(Number);
  return {
    band: stated({
      nodata: number("NoDataValue"),
      scale: number("Scale"),
      offset: number("Offset"),
      names: namesOf(listed) ?? namesOf(tabled),
    }),
    transform: terms?.length === 6 ? (terms as unknown as Affine) : undefined,
    wkt: childOf(root, "SRS")?.text.trim() || undefined,
  };
}

async function readValueTable(reading: Reading): Promise<BandNotes> {
  const bytes = await reading.bytesBeside(`${reading.fileName}.vat.dbf`);
  if (!bytes) return {};
  const codePage = (await reading.textBeside(`${reading.fileName}.vat.cpg`)) ?? "";
  const { readDbf } = await import("../shapefile/dbf");
  const { columns, deleted } = readDbf(bytes, reading.source.encoding ?? (decoderFor(codePage) ? codePage : undefined));
  const codes = columns.find(({ name }: Column) => /^value$/i.test(name));
  const names = columns.find((column) => column.type === "text");
  if (codes?.type !== "number" || !names) return {};
  return stated({ names: namesOf(names.values.map((name, row) => [codes.values[row], deleted[row] ? null : name])) });
}

/** What GDAL's .aux.xml and Esri's .vat.dbf add to a raster. `band` counts from 0. */
export async function readSideNotes(reading: Reading, band: number): Promise<SideNotes> {
  const auxXml = await reading.textBeside(`${reading.fileName}.aux.xml`);
  const notes = auxXml?.trim() ? await readAuxXml(auxXml, band) : { band: {} };
  return notes.band.names ? notes : { ...notes, band: { ...(await readValueTable(reading)), ...notes.band } };
}

/** A world file's six lines, which place the centre of the first cell. */
export async function readWorldFile(reading: Reading, ...extensions: string[]): Promise<Affine | undefined> {
  const text = await reading.textBeside(...[...extensions, "wld"].map((extension) => `${reading.stem}.${extension}`));
  if (text === null) return undefined;
  const terms = text.trim().replaceAll(",", ".").split(/\s+/).slice(0, 6).map(Number);
  if (terms.length < 6 || !terms.every(Number.isFinite)) throw damaged("its world file does not hold six numbers");
  const [a, d, b, e, x, y] = terms;
  return [x - (a + b) / 2, a, b, y - (d + e) / 2, d, e];
}
