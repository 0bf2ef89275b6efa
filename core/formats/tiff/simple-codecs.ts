// geotiff's own decoders for these can loop for ever on a damaged block, and are slow. Ours stop at `size` bytes.
import { damaged } from "../faults";

const [CLEAR, END, FIRST_FREE, TABLE_SIZE] = [256, 257, 258, 4096];

// Each entry of the table is a stretch of what has already been decoded.
const starts = new Int32Array(TABLE_SIZE + 1);

/** TIFF 6.0, section 13: codes of 9 to 12 bits, most significant bit first, which widen one code early. */
export function unpackLzw(packed: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let length = 0;
  let next = FIRST_FREE;
  let width = 9;
  for (let at = 0, buffer = 0, held = 0; length < size;) {
    for (; held < width && at < packed.length; held += 8) buffer = (buffer << 8) | packed[at++];
    if (held < width) break;
    held -= width;
    const code = (buffer >>> held) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      next = FIRST_FREE;
      width = 9;
      continue;
    }
    if (code >= next) throw damaged("a block's LZW codes make no sense");
    // The entry that this code opens is its own text and the first byte of the next.
    if (next <= TABLE_SIZE) starts[next] = length;
    if (code < CLEAR) bytes[length++] = code;
    else
      for (let from = starts[code], last = starts[code + 1]; from <= last && length < size;)
        bytes[length++] = bytes[from++];
    if (++next >= 1 << width && width < 12) width++;
  }
  return bytes.subarray(0, length);
}

/** TIFF 6.0, section 9: runs of one byte, and stretches as they are. */
export function unpackRuns(packed: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let length = 0;
  for (let at = 0; at + 1 < packed.length && length < size;) {
    const header = packed[at++];
    if (header > 128) bytes.fill(packed[at++], length, (length += 257 - header));
    else if (header < 128)
      for (const end = Math.min(at + header + 1, packed.length); at < end;) bytes[length++] = packed[at++];
  }
  return bytes.subarray(0, length);
}
