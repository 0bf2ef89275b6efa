export type Tile = Float32Array | Float64Array;

/** How a raster stores one value. */
export interface SampleType {
  readonly kind: "uint" | "int" | "float";
  readonly bits: number;
}

type Samples = ArrayLike<number> & { subarray(start: number, end: number): ArrayLike<number> };
type SampleArray = new (buffer: ArrayBuffer, offset: number, length: number) => Samples;

const ARRAYS: Readonly<Record<string, SampleArray | undefined>> = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  float16: globalThis.Float16Array,
  float32: Float32Array,
  float64: Float64Array,
};

export function isReadable({ kind, bits }: SampleType): boolean {
  return ARRAYS[kind + bits] !== undefined || (kind !== "float" && bits === 64);
}

/** A tile of missing values, wide enough to hold the type exactly. */
export function emptyTile({ kind, bits }: SampleType, length: number): Tile {
  return (bits <= (kind === "float" ? 32 : 24) ? new Float32Array(length) : new Float64Array(length)).fill(NaN);
}

/** Reverses each value of `size` bytes, in place. */
export function swapBytes(bytes: Uint8Array, size: number): void {
  for (let start = 0; start + size <= bytes.length; start += size)
    for (let low = start, high = start + size - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
}

/** Little-endian bytes seen as values; a copy only if they are not aligned. */
export function samplesOf(given: Uint8Array, { kind, bits }: SampleType): Samples {
  const bytes = given.byteOffset % (bits / 8) === 0 ? given : new Uint8Array(given);
  const place = [bytes.buffer as ArrayBuffer, bytes.byteOffset, Math.floor(bytes.length / (bits / 8))] as const;
  const Values = ARRAYS[kind + bits];
  if (Values) return new Values(...place);
  return Float64Array.from(kind === "int" ? new BigInt64Array(...place) : new BigUint64Array(...place), Number);
}

/** Copies `count` values that lie `step` apart. */
export function copySamples(from: Samples, start: number, step: number, count: number, to: Tile, at: number): void {
  if (step === 1) to.set(from.subarray(start, start + count), at);
  else for (let i = 0; i < count; i++) to[at + i] = from[start + i * step];
}

/** About how many cells we put in a tile where the file has none of its own. */
export const TILE_CELLS = 2 ** 18;

export function rowsPerTile(width: number, height: number): number {
  return Math.max(1, Math.min(height, Math.floor(TILE_CELLS / width)));
}
