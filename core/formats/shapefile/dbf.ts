import type { Column } from "../../data/dataset";
import { damaged, truncated } from "../faults";
import { viewOf } from "../reading";
import { cleanText, distinctNames, requireTableSize, textColumn } from "../table/columns";
import { decoderFor, GUESSED_ENCODING, requireDecoder, validUtf8, type Decode } from "../text";

export interface DbfTable {
  readonly columns: readonly Column[];
  /** For each row, whether it is marked as deleted. */
  readonly deleted: readonly boolean[];
  readonly encoding: string;
}

interface Field {
  readonly name: Uint8Array;
  readonly type: string;
  readonly offset: number;
  readonly length: number;
}

/** The language driver bytes that stand for each code page. */
const DRIVERS: Readonly<Record<string, readonly number[]>> = {
  437: [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  852: [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87],
  866: [0x26, 0x65],
  874: [0x50, 0x7c],
  932: [0x13, 0x7b],
  936: [0x4d, 0x7a],
  949: [0x4e, 0x79],
  950: [0x4f, 0x78],
  1250: [0xc8],
  1251: [0xc9],
  1252: [0x03, 0x57, 0x58, 0x59],
  1253: [0xcb],
  1254: [0xca],
  1255: [0x7d],
  1256: [0x7e],
  1257: [0xcc],
};

const untilZero = (bytes: Uint8Array) => (bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes);

function readFields(bytes: Uint8Array, headerLength: number, rowLength: number): Field[] {
  const fields: Field[] = [];
  let offset = 1;
  for (let at = 32; at + 32 <= headerLength && bytes[at] !== 0x0d; at += 32) {
    const length = bytes[at + 16];
    fields.push({
      name: untilZero(bytes.subarray(at, at + 11)),
      type: String.fromCharCode(bytes[at + 11]),
      offset,
      length,
    });
    offset += length;
  }
  if (offset > rowLength) throw damaged("the fields of the .dbf are wider than its rows");
  return fields;
}

/** Text is cut to its field's width in bytes, so a last character may be broken even in UTF-8. */
function isUtf8(texts: Iterable<Uint8Array>): boolean {
  let whole = 0;
  let cut = 0;
  for (const text of texts) {
    if (!text.some((byte) => byte > 127)) continue;
    if (validUtf8(text) !== null) whole++;
    else if ([1, 2, 3].some((lost) => text[text.length - lost] >= 0xc2 && validUtf8(text.subarray(0, -lost)) !== null))
      cut++;
    else return false;
  }
  return cut === 0 || whole > 0;
}

function readColumn(name: string, { type, length }: Field, cells: readonly Uint8Array[], decode: Decode): Column {
  const numbers = (read: (cell: Uint8Array) => number): Column => ({
    name,
    type: "number",
    values: Float64Array.from(cells, read),
  });
  const ascii = (cell: Uint8Array) => String.fromCharCode.apply(null, untilZero(cell) as unknown as number[]).trim();
  if (type === "N" || type === "F") return numbers((cell) => Number(ascii(cell).replace(",", ".") || NaN));
  if (type === "L") return numbers((cell) => (/[TY]/i.test(ascii(cell)) ? 1 : /[FN]/i.test(ascii(cell)) ? 0 : NaN));
  if (type === "I" && length === 4) return numbers((cell) => viewOf(cell).getInt32(0, true));
  if ((type === "B" || type === "O") && length === 8) return numbers((cell) => viewOf(cell).getFloat64(0, true));
  const date = (cell: Uint8Array) => /^(?!0000)(\d{4})(\d\d)(\d\d)$/.exec(ascii(cell))?.slice(1).join("-");
  return textColumn(name, cells.map(type === "D" ? date : (cell) => decode(untilZero(cell)).replace(/\ufffd$/, "")));
}

/** A dBase table. Its text is in the `stated` encoding, else its language driver's, else UTF-8, else Windows-1252. */
export function readDbf(bytes: Uint8Array, stated?: string): DbfTable {
  if (bytes.length < 32) throw truncated("the .dbf", bytes.length, 32);
  const view = viewOf(bytes);
  const [count, headerLength, rowLength] = [view.getUint32(4, true), view.getUint16(8, true), view.getUint16(10, true)];
  const needed = headerLength + count * rowLength;
  if (bytes.length < needed) throw truncated("the .dbf", bytes.length, needed);
  const fields = readFields(bytes, headerLength, rowLength);
  requireTableSize(count, fields.length);
  const rowStarts = Array.from({ length: count }, (_, row) => headerLength + row * rowLength);
  const cellsOf = ({ offset, length }: Field) =>
    rowStarts.map((start) => bytes.subarray(start + offset, start + offset + length));
  function* texts() {
    for (const field of fields) yield* [field.name, ...(field.type === "C" ? cellsOf(field) : [])];
  }
  const driver = Object.keys(DRIVERS).find((page) => DRIVERS[page].includes(bytes[29]) && decoderFor(page));
  const encoding = stated ?? (driver ? `cp${driver}` : isUtf8(texts()) ? "utf-8" : GUESSED_ENCODING);
  const decode = requireDecoder(encoding);
  const names = distinctNames(fields.map(({ name }) => cleanText(decode(name))));
  return {
    columns: fields.map((field, i) => readColumn(names[i], field, cellsOf(field), decode)),
    deleted: rowStarts.map((start) => bytes[start] === 0x2a),
    encoding,
  };
}
