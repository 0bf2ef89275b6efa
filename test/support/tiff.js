// Writes GeoTIFFs with no help from the product.
import { writeFile } from "node:fs/promises";
import { promisify } from "node:util";
import { deflate } from "node:zlib";

/** The header and directory of a little-endian TIFF. Each tag's values are a typed array. */
export function tiffHead(tags, length) {
  const TYPES = { Uint8Array: 2, Uint16Array: 3, Uint32Array: 4, Float64Array: 12 };
  const head = Buffer.alloc(length);
  head.set([0x49, 0x49, 42, 0, 8, 0, 0, 0, Object.keys(tags).length]);
  let [entry, spare] = [10, 512];
  for (const [tag, values] of Object.entries(tags)) {
    const bytes = new Uint8Array(values.buffer);
    head.writeUInt16LE(Number(tag), entry);
    head.writeUInt16LE(TYPES[values.constructor.name], entry + 2);
    head.writeUInt32LE(values.length, entry + 4);
    head.writeUInt32LE(spare, entry + 8);
    head.set(bytes, bytes.length <= 4 ? entry + 8 : spare);
    if (bytes.length > 4) spare += bytes.length;
    entry += 12;
  }
  return head;
}

export const placementTags = (west, north, cellSize, epsg) => ({
  33550: Float64Array.of(cellSize, cellSize, 0),
  33922: Float64Array.of(0, 0, 0, west, north, 0),
  34735: Uint16Array.of(1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 1, 3072, 0, 1, epsg),
});

/** TIFF's predictor 3: each row becomes planes of bytes, most significant first, and those are differenced. */
function floatDifferences(bytes, side) {
  const packed = new Uint8Array(bytes.length);
  for (let row = 0, to = 0; row < bytes.length; row += 4 * side) {
    for (let plane = 3, last = 0; plane >= 0; plane--) {
      for (let from = row + plane; from < row + 4 * side; from += 4) {
        packed[to++] = bytes[from] - last;
        last = bytes[from];
      }
    }
  }
  return packed;
}

function tileAt(values, cells, left, top, side, nodata) {
  const tile = new Float32Array(side * side).fill(NaN);
  for (let row = top; row < Math.min(cells, top + side); row++)
    tile.set(values.subarray(row * cells + left, row * cells + Math.min(cells, left + side)), (row - top) * side);
  for (let i = 0; i < tile.length; i++) if (Number.isNaN(tile[i])) tile[i] = nodata;
  return new Uint8Array(tile.buffer);
}

/** A square raster of single floats, in tiles packed by DEFLATE, with no overviews. */
export async function writeTiledRaster(path, { values, cells, west, north, cellSize }, options) {
  const { tile, predictor, nodata, epsg } = options;
  const blocks = [];
  for (let top = 0; top < cells; top += tile) {
    const row = [];
    for (let left = 0; left < cells; left += tile) {
      const bytes = tileAt(values, cells, left, top, tile, nodata);
      row.push(promisify(deflate)(predictor === 3 ? floatDifferences(bytes, tile) : bytes, { level: 1 }));
    }
    blocks.push(...(await Promise.all(row)));
  }
  const headLength = 1024 + 8 * blocks.length;
  let end = headLength;
  const shorts = {
    256: cells,
    257: cells,
    258: 32,
    259: 8,
    262: 1,
    277: 1,
    317: predictor,
    322: tile,
    323: tile,
    339: 3,
  };
  const tags = {
    ...Object.fromEntries(Object.entries(shorts).map(([tag, value]) => [tag, Uint16Array.of(value)])),
    324: Uint32Array.from(blocks, ({ length }) => (end += length) - length),
    325: Uint32Array.from(blocks, ({ length }) => length),
    ...placementTags(west, north, cellSize, epsg),
    42113: new TextEncoder().encode(`${nodata}\0`.toLowerCase()),
  };
  await writeFile(path, [tiffHead(tags, headLength), ...blocks]);
}
