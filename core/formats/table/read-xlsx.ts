import type { VectorData } from "../../data/dataset";
import { counted } from "../../presentation/format";
import { damaged } from "../faults";
import type { Reading } from "../reading";
import { decodeText } from "../text";
import { childOf, findAll, parseXml, type XmlElement } from "../xml";
import { Zip } from "../zip";
import { findHeader, hasLocation, type Row } from "./header";
import { layerOfSheet } from "./sheet-layer";
import { numberFormat, sharedStrings, sheetRows, type NumberFormat } from "./xlsx-cells";

function formatsOf(styles: XmlElement | undefined, from1904: boolean): (NumberFormat | undefined)[] {
  const custom = findAll(findAll(styles, "numFmts").at(0), "numFmt");
  const codes = new Map(custom.map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]));
  return findAll(findAll(styles, "cellXfs").at(0), "xf").map(({ attributes: { numFmtId } }) =>
    numberFormat(Number(numFmtId), codes.get(numFmtId), from1904),
  );
}

/** A sheet of an Excel workbook: the one named, or the only one with coordinates. */
export async function readXlsx(reading: Reading): Promise<VectorData> {
  const zip = await Zip.open(await reading.open(), reading.host);
  const textOf = async (path: string) => decodeText((await zip.read(path)) ?? new Uint8Array()).text;
  const treeOf = async (path: string) => {
    const text = await textOf(path);
    return text ? parseXml(text, path) : undefined;
  };
  const workbook = childOf(await treeOf("xl/workbook.xml"), "workbook");
  const links = findAll(await treeOf("xl/_rels/workbook.xml.rels"), "Relationship").map(({ attributes }) => attributes);
  const pathOf = (link: (typeof links)[number] | undefined) => link?.Target?.replace(/^(?!\/)/, "/xl/").slice(1) ?? "";
  const partOfType = (type: string) => pathOf(links.find(({ Type }) => Type?.endsWith(`/${type}`)));
  const sheets = findAll(workbook, "sheet").map(({ attributes: { name = "", id, state = "visible" } }) => ({
    name,
    visible: state === "visible",
    path: pathOf(links.find(({ Id }) => Id === id)),
  }));
  if (sheets.length === 0) throw damaged("it holds no sheets");

  const strings = sharedStrings(await textOf(partOfType("sharedStrings")));
  const from1904 = /^(1|true)$/.test(childOf(workbook, "workbookPr")?.attributes.date1904 ?? "");
  const formats = formatsOf(await treeOf(partOfType("styles")), from1904);
  const read = async ({ name, path }: (typeof sheets)[number]) => {
    const xml = await textOf(path);
    if (!/sheet>\s*$|<[\w:]*sheet[^<>]*\/>\s*$/.test(xml.slice(-2000)))
      throw damaged(`the sheet "${name}" is truncated or missing`);
    return sheetRows(xml, strings, formats);
  };
  const isLocated = (rows: readonly Row[]) => {
    const header = findHeader(rows, reading.source);
    return header?.pairs.some((pair) => rows.some((row) => hasLocation(row, pair))) ?? false;
  };

  const names = sheets.map(({ name }) => name);
  const contents = new Map<string, Awaited<ReturnType<typeof read>>>();
  if (reading.source.layer === undefined) for (const sheet of sheets) contents.set(sheet.name, await read(sheet));
  const rowsOf = (name: string) => contents.get(name)?.rows ?? [];
  const located = sheets.filter(({ name }) => isLocated(rowsOf(name)));
  const shown = located.filter(({ visible }) => visible);
  // With no coordinates anywhere, the longest sheet is the one whose headings the user needs to hear of.
  const longest = sheets.toSorted((a, b) => rowsOf(b.name).length - rowsOf(a.name).length).slice(0, 1);
  const usable = [shown, located].find((some) => some.length > 0) ?? longest;
  const name = reading.chooseLayer(
    names,
    usable.map((sheet) => sheet.name),
  );
  const { rows, uncalculated } = contents.get(name) ?? (await read(sheets[names.indexOf(name)]));
  if (uncalculated > 0)
    reading.warn(
      `${counted(uncalculated, "formula")} had no saved result, and so no value. Open the workbook and save it again.`,
    );
  return layerOfSheet(reading, { rows, placeOf: (row) => `row ${row + 1}` });
}
