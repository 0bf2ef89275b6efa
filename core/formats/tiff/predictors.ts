// TIFF stores differences along each row to help compression. `step` is the number of values in a pixel.

/** Predictor 2: differences of whole values, taken as unsigned integers. The bytes are little-endian and aligned. */
export function undoDifferences(bytes: Uint8Array, valueBytes: number, rowValues: number, step: number): void {
  const place = [bytes.buffer, bytes.byteOffset, bytes.length / valueBytes] as const;
  if (valueBytes === 8) {
    const values = new BigUint64Array(...place);
    for (let row = 0; row < values.length; row += rowValues)
      for (let i = row + step; i < row + rowValues; i++) values[i] += values[i - step];
    return;
  }
  const values = valueBytes === 1 ? bytes : valueBytes === 2 ? new Uint16Array(...place) : new Uint32Array(...place);
  for (let row = 0; row < values.length; row += rowValues)
    for (let i = row + step; i < row + rowValues; i++) values[i] += values[i - step];
}

/** Predictor 3: a row's floats are split into planes of bytes, most significant first, and those are differenced. */
export function undoFloatDifferences(bytes: Uint8Array, valueBytes: number, rowValues: number, step: number): void {
  const rowBytes = rowValues * valueBytes;
  const planes = new Uint8Array(rowBytes);
  for (let row = 0; row < bytes.length; row += rowBytes) {
    planes.set(bytes.subarray(row, row + rowBytes));
    for (let i = step; i < rowBytes; i++) planes[i] += planes[i - step];
    for (let plane = 0, from = 0; plane < valueBytes; plane++)
      for (let to = row + valueBytes - 1 - plane; to < row + rowBytes; to += valueBytes) bytes[to] = planes[from++];
  }
}

/** The differences of the four bytes of every `step`th word, into four planes of `count` bytes from `to`. */
function differenceWords(
  words: Int32Array,
  from: number,
  step: number,
  count: number,
  planes: Uint8Array,
  to: number,
): void {
  // Each plane carries on from the last byte of the plane before it.
  let previous = words[from + (count - 1) * step] >>> 8;
  for (let i = to; i < to + count; i++, from += step) {
    const word = words[from];
    planes[i] = (word >> 24) - (previous >> 24);
    planes[i + count] = (word >> 16) - (previous >> 16);
    planes[i + 2 * count] = (word >> 8) - (previous >> 8);
    planes[i + 3 * count] = word - previous;
    previous = word;
  }
}

/** The inverse of `undoFloatDifferences` for one band. */
export function floatDifferences(
  values: Float32Array | Float64Array,
  rowValues: number,
  planes: Uint8Array = new Uint8Array(values.byteLength),
): Uint8Array {
  const words = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
  const step = values.BYTES_PER_ELEMENT / 4;
  for (let row = 0; row < words.length; row += step * rowValues) {
    differenceWords(words, row + step - 1, step, rowValues, planes, 4 * row);
    if (step === 1) continue;
    // A double's low word follows its high one.
    differenceWords(words, row, step, rowValues, planes, 4 * (row + rowValues));
    planes[4 * (row + rowValues)] -= words[row + 2 * rowValues - 1];
  }
  return planes;
}
