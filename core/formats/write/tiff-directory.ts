const TYPE_CODES = { text: 2, short: 3, long: 4, double: 12, long8: 16 } as const;

export type TiffField = readonly [tag: number, type: keyof typeof TYPE_CODES, values: readonly number[] | string];

export const TIFF_HEADER_BYTES = 16;

function bytesOf([, type, values]: TiffField): { bytes: Uint8Array; count: number } {
  if (typeof values === "string") {
    const bytes = new TextEncoder().encode(`${values}\0`);
    return { bytes, count: bytes.length };
  }
  const Values = type === "short" ? Uint16Array : type === "long" ? Uint32Array : Float64Array;
  const { buffer } = type === "long8" ? BigUint64Array.from(values, BigInt) : new Values(values);
  return { bytes: new Uint8Array(buffer), count: values.length };
}

function setOffset(view: DataView, at: number, value: number, big: boolean): void {
  if (big) view.setBigUint64(at, BigInt(value), true);
  else view.setUint32(at, value, true);
}

/** The start of a little-endian TIFF or BigTIFF. */
export function tiffHeader(firstDirectory: number, big: boolean): Uint8Array {
  const bytes = new Uint8Array(TIFF_HEADER_BYTES);
  bytes.set(big ? [0x49, 0x49, 43, 0, 8] : [0x49, 0x49, 42]);
  setOffset(new DataView(bytes.buffer), big ? 8 : 4, firstDirectory, big);
  return bytes;
}

/** An image's directory and its long values, to be written at `start`, which is even. Unless `last`, the next follows. */
export function tiffDirectory(fields: readonly TiffField[], start: number, big: boolean, last: boolean): Uint8Array {
  const [countBytes, word] = big ? [8, 8] : [2, 4];
  const entryBytes = 4 + 2 * word;
  const entries = fields.toSorted((a, b) => a[0] - b[0]).map((field) => ({ field, ...bytesOf(field) }));
  const spill = (bytes: Uint8Array) => (bytes.length > word ? bytes.length + (bytes.length % 2) : 0);
  let free = countBytes + entries.length * entryBytes + word;
  const directory = new Uint8Array(entries.reduce((size, { bytes }) => size + spill(bytes), free));
  const view = new DataView(directory.buffer);
  view.setUint16(0, entries.length, true);
  setOffset(view, free - word, last ? 0 : start + directory.length, big);
  entries.forEach(({ field: [tag, type], bytes, count }, i) => {
    const at = countBytes + i * entryBytes;
    view.setUint16(at, tag, true);
    view.setUint16(at + 2, TYPE_CODES[type], true);
    setOffset(view, at + 4, count, big);
    if (spill(bytes)) setOffset(view, at + 4 + word, start + free, big);
    directory.set(bytes, spill(bytes) ? free : at + 4 + word);
    free += spill(bytes);
  });
  return directory;
}
