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

const [SPACE, DELETED] = [0x20, 0x2a];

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

/** The cells of one field. They are read in place, as a table may have millions. */
class Cells {
  /** The bounds of the last cell found, without its padding. */
  private start = 0;
  private end = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly first: number,
    private readonly rowLength: number,
    private readonly length: number,
  ) {}

  /** Where the cell begins, padding and all. */
  offset(row: number): number {
    return this.first + row * this.rowLength;
  }

  /** Gives whether the cell is plain ASCII. */
  private find(row: number): boolean {
    const { bytes } = this;
    const limit = this.offset(row) + this.length;
    let at = this.offset(row);
    while (at < limit && bytes[at] === SPACE) at++;
    this.start = this.end = at;
    let bits = 0;
    for (; at < limit && bytes[at] !== 0; at++) {
      if (bytes[at] !== SPACE) this.end = at + 1;
      bits |= bytes[at];
    }
    return bits < 128;
  }

  /** The cell's bytes if some are not ASCII. */
  foreignBytes(row: number): Uint8Array | undefined {
    return this.find(row) ? undefined : this.bytes.subarray(this.start, this.end);
  }

  text(row: number, decode?: Decode): string {
    const ascii = this.find(row);
    if (!ascii && decode) return decode(this.bytes.subarray(this.start, this.end)).replace(/\ufffd$/, "");
    const codes = new Array<number>(this.end - this.start);
    for (let i = 0; i < codes.length; i++) codes[i] = this.bytes[this.start + i];
    return String.fromCharCode(...codes);
  }
}

/** Text is cut to its field's width in bytes, so a last character may be broken even in UTF-8. */
function isUtf8(texts: Iterable<Uint8Array>): boolean {
  let whole = 0;
  let cut = 0;
  for (const text of texts) {
    if (validUtf8(text) !== null) whole++;
    else if ([1, 2, 3].some((lost) => text[text.length - lost] >= 0xc2 && validUtf8(text.subarray(0, -lost)) !== null))
      cut++;
    else return false;
  }
  return cut === 0 || whole > 0;
}

function readColumn(
  name: string,
  { type, length }: Field,
  cells: Cells,
  count: number,
  view: DataView,
  decode: Decode,
): Column {
  const numbers = (read: (row: number) => number): Column => ({
    name,
    type: "number",
    values: new Float64Array(count).map((_, row) => read(row)),
  });
  const texts = (read: (row: number) => string | undefined) =>
    textColumn(
      name,
      Array.from({ length: count }, (_, row) => read(row)),
    );
  if (type === "N" || type === "F") return numbers((row) => Number(cells.text(row).replace(",", ".") || NaN));
  if (type === "L")
    return numbers((row) => (/[TY]/i.test(cells.text(row)) ? 1 : /[FN]/i.test(cells.text(row)) ? 0 : NaN));
  if (type === "I" && length === 4) return numbers((row) => view.getInt32(cells.offset(row), true));
  if ((type === "B" || type === "O") && length === 8) return numbers((row) => view.getFloat64(cells.offset(row), true));
  if (type === "D") return texts((row) => /^(?!0000)(\d{4})(\d\d)(\d\d)$/.exec(cells.text(row))?.slice(1).join("-"));
  return texts((row) => cells.text(row, decode));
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
  const cellsOf = ({ offset, length }: Field) => new Cells(bytes, headerLength + offset, rowLength, length);
  function* texts() {
    for (const field of fields) {
      if (field.name.some((byte) => byte > 127)) yield field.name;
      const cells = cellsOf(field);
      for (let row = 0; field.type === "C" && row < count; row++) {
        const foreign = cells.foreignBytes(row);
        if (foreign) yield foreign;
      }
    }
  }
  const driver = Object.keys(DRIVERS).find((page) => DRIVERS[page].includes(bytes[29]) && decoderFor(page));
  const encoding = stated ?? (driver ? `cp${driver}` : isUtf8(texts()) ? "utf-8" : GUESSED_ENCODING);
  const decode = requireDecoder(encoding);
  const names = distinctNames(fields.map(({ name }) => cleanText(decode(name))));
  return {
    columns: fields.map((field, i) => readColumn(names[i], field, cellsOf(field), count, view, decode)),
    deleted: Array.from({ length: count }, (_, row) => bytes[headerLength + row * rowLength] === DELETED),
    encoding,
  };
}
