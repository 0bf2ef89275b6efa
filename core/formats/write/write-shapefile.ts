import { wktOf } from "../../crs/write-wkt";
import type { Column, VectorData } from "../../data/dataset";
import { UserError } from "../../errors";
import { boundsOf, uniteBoxes, type Box } from "../../geometry/box";
import { featureCount, type Geometry } from "../../geometry/geometry";
import { nestRings, partsOf, wound } from "../../geometry/nesting";
import { quotedList } from "../../presentation/format";
import { LIMITS } from "../limits";
import { SHAPE_TYPES, SHP_FILE_CODE, SHP_HEADER_BYTES } from "../shapefile/shp-layout";
import { cutToBytes, fitNames, isDates, isWhole } from "./field-names";
import type { Output } from "./output";

const NAME_BYTES = 10;
const TEXT_BYTES = 254;
const MOST_FIELDS = 255;

const isAscii = (text: string) => !/[^\0-\x7f]/.test(text);

function requireFit(fits: boolean, what: string): void {
  if (!fits)
    throw new UserError("too-large", `A shapefile cannot hold ${what}. Export a GeoPackage (.gpkg) instead.`, {
      parameter: "path",
    });
}

function setDoubles(view: DataView, at: number, values: ArrayLike<number>): number {
  for (let i = 0; i < values.length; i++) view.setFloat64(at + 8 * i, values[i], true);
  return at + 8 * values.length;
}

function fileWithHeader(length: number, type: number, box: Box): DataView<ArrayBuffer> {
  requireFit(length <= LIMITS.binaryBytes, "more than 2 GB of shapes");
  const view = new DataView(new ArrayBuffer(length));
  view.setInt32(0, SHP_FILE_CODE);
  view.setInt32(24, length / 2);
  view.setInt32(28, 1000, true);
  view.setInt32(32, type, true);
  if (box[0] <= box[2]) setDoubles(view, 36, box);
  return view;
}

/** A shapefile's outer rings run clockwise, and its holes anticlockwise. */
function shapeParts(geometry: Geometry, feature: number): Float64Array[] {
  if (geometry.kind !== "polygons") return partsOf(geometry, feature);
  return nestRings(geometry, feature).flatMap((rings) => rings.map((ring, i) => wound(ring, i > 0)));
}

function shapesAndIndex(geometry: Geometry): [shp: Uint8Array, shx: Uint8Array] {
  const { kind, xy, partStarts } = geometry;
  const [count, type, box] = [featureCount(geometry), SHAPE_TYPES[kind], boundsOf(xy)];
  const content = 8 * xy.length + (kind === "points" ? 4 * count : 44 * count + 4 * (partStarts.length - 1));
  const shp = fileWithHeader(SHP_HEADER_BYTES + 8 * count + content, type, box);
  const shx = fileWithHeader(SHP_HEADER_BYTES + 8 * count, type, box);
  for (let feature = 0, start = SHP_HEADER_BYTES; feature < count; feature++) {
    const parts = shapeParts(geometry, feature);
    shp.setInt32(start + 8, type, true);
    let at = start + 12;
    if (kind !== "points") {
      setDoubles(shp, at, parts.map((part) => boundsOf(part)).reduce(uniteBoxes, boundsOf([])));
      let vertices = 0;
      parts.forEach((part, i) => {
        shp.setInt32(at + 40 + 4 * i, vertices, true);
        vertices += part.length / 2;
      });
      shp.setInt32(at + 32, parts.length, true);
      shp.setInt32(at + 36, vertices, true);
      at += 40 + 4 * parts.length;
    }
    for (const part of parts) at = setDoubles(shp, at, part);
    const words = (at - start - 8) / 2;
    shp.setInt32(start, feature + 1);
    shp.setInt32(start + 4, words);
    shx.setInt32(SHP_HEADER_BYTES + 8 * feature, start / 2);
    shx.setInt32(SHP_HEADER_BYTES + 8 * feature + 4, words);
    start = at;
  }
  return [new Uint8Array(shp.buffer), new Uint8Array(shx.buffer)];
}

/** A column as a dBase field. Numbers keep all their digits, in e-notation if need be. */
function fieldOf(
  column: Column,
  warn: Output["warn"],
): { type: string; width: number; decimals: number; texts: string[] } {
  if (column.type === "number") {
    const texts = Array.from(column.values, (value) => (Number.isFinite(value) ? String(value) : ""));
    const whole = isWhole(column.values);
    const width = texts.reduce((most, text) => Math.max(most, text.length), whole ? 9 : 24);
    return {
      type: "N",
      width,
      decimals: whole ? 0 : 15,
      texts: texts.map((text) => text || "*".repeat(width)),
    };
  }
  if (isDates(column.values))
    return {
      type: "D",
      width: 8,
      decimals: 0,
      texts: column.values.map((date) => date?.replaceAll("-", "") ?? "00000000"),
    };
  const texts = column.values.map((text) => cutToBytes(text ?? "", TEXT_BYTES));
  if (texts.some((text, row) => text !== (column.values[row] ?? "")))
    warn(
      `Text in "${column.name}" was cut to the ${TEXT_BYTES} bytes that a shapefile allows. A GeoPackage keeps it all.`,
    );
  const encoder = new TextEncoder();
  const width = texts.reduce((most, text) => Math.max(most, (isAscii(text) ? text : encoder.encode(text)).length), 1);
  return { type: "C", width, decimals: 0, texts };
}

function dbfOf(given: readonly Column[], count: number, warn: Output["warn"]): Uint8Array {
  // Some programs refuse a table with no fields.
  const columns =
    given.length > 0
      ? given
      : [{ name: "id", type: "number", values: new Float64Array(count).map((_, i) => i + 1) } as const];
  const names = fitNames(
    columns.map(({ name }) => name),
    NAME_BYTES,
  );
  const renamed = names.flatMap((name, i) => (name === columns[i].name ? [] : `${columns[i].name}" to "${name}`));
  if (renamed.length > 0)
    warn(`A shapefile's field names have ${NAME_BYTES} bytes at most, so these were changed: ${quotedList(renamed)}.`);
  const fields = columns.map((column) => fieldOf(column, warn));
  const [headerLength, rowLength] = [33 + 32 * fields.length, fields.reduce((sum, { width }) => sum + width, 1)];
  requireFit(fields.length <= MOST_FIELDS, `more than ${MOST_FIELDS} fields`);
  requireFit(headerLength + count * rowLength < LIMITS.binaryBytes, "more than 2 GB of attributes");

  const bytes = new Uint8Array(headerLength + count * rowLength + 1).fill(0x20, headerLength);
  const [view, encoder, today] = [new DataView(bytes.buffer), new TextEncoder(), new Date()];
  bytes.set([3, today.getFullYear() - 1900, today.getMonth() + 1, today.getDate()]);
  view.setUint32(4, count, true);
  view.setUint16(8, headerLength, true);
  view.setUint16(10, rowLength, true);
  let offset = headerLength + 1;
  fields.forEach(({ type, width, decimals, texts }, i) => {
    bytes.set(encoder.encode(names[i]), 32 + 32 * i);
    bytes.set([type.charCodeAt(0), 0, 0, 0, 0, width, decimals], 32 + 32 * i + 11);
    texts.forEach((text, row) => {
      // Numbers stand to the right of their field, and text to the left.
      const start = offset + row * rowLength + (type === "N" ? width - text.length : 0);
      if (isAscii(text)) for (let at = 0; at < text.length; at++) bytes[start + at] = text.charCodeAt(at);
      else encoder.encodeInto(text, bytes.subarray(start));
    });
    offset += width;
  });
  bytes[headerLength - 1] = 0x0d;
  bytes[bytes.length - 1] = 0x1a;
  return bytes;
}

export async function writeShapefile(output: Output, { geometry, columns, crs }: VectorData): Promise<void> {
  const [shp, shx] = shapesAndIndex(geometry);
  const named = (extension: string) => `${output.stem}.${extension}`;
  await output.write(output.fileName, shp);
  await output.write(named("shx"), shx);
  await output.write(named("dbf"), dbfOf(columns, featureCount(geometry), output.warn));
  await output.write(named("cpg"), "UTF-8");
  if (crs) await output.write(named("prj"), await wktOf(crs));
  output.outdate(...["qix", "sbn", "sbx", "qpj", ...(crs ? [] : ["prj"])].map(named));
}
