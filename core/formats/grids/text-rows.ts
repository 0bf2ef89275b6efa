import { UserError } from "../../errors";
import type { ByteSource } from "../../host";
import { counted } from "../../presentation/format";
import { damaged } from "../faults";
import { requireGridSize } from "../raster/finish-raster";
import type { RowGrid } from "./row-grid";

const CHUNK_BYTES = 2 ** 22;
/** No number, with its padding, is longer. */
const MOST_BYTES_PER_VALUE = 256;
const SPACE = 32;

/** Where each row of numbers begins, and then where the last ends. One pass, which parses nothing and keeps no values. */
async function indexRows(file: ByteSource, start: number, width: number, height: number): Promise<Float64Array> {
  const starts = new Float64Array(height + 1).fill(file.size);
  let [rows, leftInRow, inValue] = [0, 0, false];
  for (let offset = start; offset < file.size; offset += CHUNK_BYTES) {
    const bytes = await file.read(offset, CHUNK_BYTES);
    for (let i = 0; i < bytes.length; i++) {
      const begins = bytes[i] > SPACE && !inValue;
      inValue = bytes[i] > SPACE;
      if (!begins || leftInRow-- > 0) continue;
      if (rows === height) throw damaged(`it has more values than the ${width} × ${height} that its header gives`);
      starts[rows++] = offset + i;
      leftInRow = width - 1;
    }
  }
  const found = rows * width - leftInRow;
  if (found === width * height) return starts;
  const counts = `it has ${counted(found, "value")} where its header calls for ${width} × ${height}`;
  throw new UserError("truncated-file", `The file is truncated: ${counts}. Copy or download it again.`);
}

function parseValue(text: string): number {
  const value = Number(text);
  if (!Number.isNaN(value) || /^([-+]?nan|na|null|\*|-?1\.#(ind|qnan)0*)$/i.test(text)) return value;
  // A decimal comma, or Fortran's exponent.
  const other = Number(text.replace(",", ".").replace(/d/i, "e").replace(/inf$/i, "Infinity"));
  if (Number.isNaN(other)) throw damaged(`"${text.slice(0, 30)}" is not a number`);
  return other;
}

/** Reads numbers parted by white space, wherever the lines break. Values that round to `nodata` as floats become it. */
export async function textRows(
  file: ByteSource,
  layout: { start: number; width: number; height: number; fromSouth: boolean; nodata?: number },
): Promise<RowGrid["readRows"]> {
  const { width, height, fromSouth, nodata = NaN } = layout;
  requireGridSize(width, height);
  const starts = await indexRows(file, layout.start, width, height);
  const rounded = Number.isInteger(nodata) && Math.abs(nodata) < 2 ** 32 ? NaN : Math.fround(nodata);
  const decoder = new TextDecoder();
  return async (tile, top, count) => {
    const first = fromSouth ? height - top - count : top;
    const length = Math.min(starts[first + count] - starts[first], MOST_BYTES_PER_VALUE * width * count + 4096);
    const texts = decoder.decode(await file.read(starts[first], length)).match(/[^\0- ]+/g) ?? [];
    if (texts.length !== count * width) throw damaged("its rows are not as they were when it was opened");
    for (let row = 0, i = 0; row < count; row++)
      for (let at = (fromSouth ? count - 1 - row : row) * width, end = at + width; at < end; at++) {
        const value = parseValue(texts[i++]);
        tile[at] = Math.fround(value) === rounded ? nodata : value;
      }
  };
}
