// TIFF stores differences along each row to help compression. `step` is the number of values in a pixel.
import { runKernel } from "../../kernels/runtime";

/** The kernel copies a block, so it is not given a huge one. */
const KERNEL_BYTES = 2 ** 24;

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
  if (
    valueBytes === 4 &&
    step === 1 &&
    rowValues % 16 === 0 &&
    bytes.byteOffset % 4 === 0 &&
    bytes.length <= KERNEL_BYTES
  ) {
    const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
    runKernel("sumFloatDifferences", words, rowValues).bytesInto(bytes);
    return;
  }
  const rowBytes = rowValues * valueBytes;
  const planes = new Uint8Array(rowBytes);
  for (let row = 0; row < bytes.length; row += rowBytes) {
    planes.set(bytes.subarray(row, row + rowBytes));
    for (let i = step; i < rowBytes; i++) planes[i] += planes[i - step];
    for (let plane = 0, from = 0; plane < valueBytes; plane++)
      for (let to = row + valueBytes - 1 - plane; to < row + rowBytes; to += valueBytes) bytes[to] = planes[from++];
  }
}
