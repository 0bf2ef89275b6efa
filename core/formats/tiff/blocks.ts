import { disposable } from "../../numerics/disposable";
import { damaged, requireSize, truncated } from "../faults";
import { LIMITS } from "../limits";
import { copySamples, isReadable, rowsPerTile, samplesOf, swapBytes, TILE_CELLS, type Tile } from "../raster/samples";
import { COMPRESSION, decompressorFor, type Decompress } from "./decompress";
import type { TiffImage } from "./directories";
import { undoDifferences, undoFloatDifferences } from "./predictors";

/** Some rows of a block, decoded. */
interface Rows {
  readonly values: ReturnType<typeof samplesOf>;
  readonly valid?: Uint8Array | null;
}

/** Packed tiles are read into these in turn, as fresh memory costs more than the reading. */
const rooms: Uint8Array[] = [];
const [ROOM_BYTES, MOST_ROOMS] = [2 ** 20, 48];

/** Values of 1 to 31 bits, most significant bit first, with each row starting on a byte. */
function unpackBits(bytes: Uint8Array, bits: number, rowValues: number, rows: number): Uint8Array | Uint32Array {
  const values = bits <= 8 ? new Uint8Array(rowValues * rows) : new Uint32Array(rowValues * rows);
  const rowBytes = Math.ceil((rowValues * bits) / 8);
  for (let row = 0, i = 0; row < rows; row++)
    for (let bit = 0; bit < rowValues * bits; i++)
      for (const end = bit + bits; bit < end; bit++)
        values[i] = (values[i] << 1) | ((bytes[row * rowBytes + (bit >> 3)] >> (7 - (bit & 7))) & 1);
  return values;
}

/** Reads one band of an image by window, whatever its blocks. */
export class BandReader {
  /** The windows that it reads best: the file's tiles, or runs of strips, or parts of a huge block. */
  readonly tileWidth: number;
  readonly tileHeight: number;
  /** How many values lie between one pixel and the next. */
  private readonly step: number;
  private readonly rowBytes: number;
  /** A block larger than a tile is decoded once for all the tiles in it. */
  private largeBlock?: { readonly index: number; readonly rows: Promise<Rows> };

  private constructor(
    private readonly image: TiffImage,
    private readonly band: number,
    private readonly decompress: Decompress,
    /** The value of blocks that the file leaves out. */
    private readonly absent: number,
  ) {
    const { blockWidth, blockHeight, height } = image;
    this.step = image.planar ? 1 : image.bands;
    this.rowBytes = Math.ceil((blockWidth * this.step * image.sampleType.bits) / 8);
    const raw = image.compression === COMPRESSION.none;
    requireSize("one block of its cells", this.rowBytes * (raw ? 1 : blockHeight), LIMITS.blockBytes);
    this.tileWidth = Math.min(
      blockWidth,
      image.tiled && blockWidth * blockHeight <= 4 * TILE_CELLS ? Infinity : image.width,
    );
    const rows = rowsPerTile(this.tileWidth, height);
    const whole = image.tiled ? blockWidth * blockHeight <= 4 * TILE_CELLS : false;
    this.tileHeight = whole ? blockHeight : rows < blockHeight || rows === height ? rows : rows - (rows % blockHeight);
  }

  static async open(image: TiffImage, band: number, absent: number): Promise<BandReader> {
    return new BandReader(image, band, await decompressorFor(image), absent);
  }

  private async decode(packed: Uint8Array, rows: number): Promise<Rows> {
    const { sampleType, predictor, compression, littleEndian, blockWidth, blockHeight } = this.image;
    const unpacked = await this.decompress(packed, this.rowBytes * blockHeight);
    if (unpacked.bytes.length < rows * this.rowBytes) throw damaged("a block holds fewer cells than it should");
    let bytes = unpacked.bytes.subarray(0, rows * this.rowBytes);
    const [size, rowValues] = [sampleType.bits / 8, blockWidth * this.step];
    if (!isReadable(sampleType)) return { values: unpackBits(bytes, sampleType.bits, rowValues, rows) };
    const predicted = ![COMPRESSION.none, COMPRESSION.packBits, COMPRESSION.jpeg, COMPRESSION.lerc].includes(
      compression,
    );
    if (predicted && predictor === 3) undoFloatDifferences(bytes, size, rowValues, this.step);
    else if (!littleEndian && size > 1) swapBytes((bytes = new Uint8Array(bytes)), size);
    if (predicted && predictor === 2) undoDifferences(bytes, size, rowValues, this.step);
    return { values: samplesOf(bytes, sampleType), valid: unpacked.valid };
  }

  private async fetch(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array> {
    const bytes = await this.image.file.read(offset, length, room);
    if (bytes.length < length) throw truncated("it", offset + bytes.length, offset + length);
    return bytes;
  }

  /** Reads blocks by range, and those that lie together in the file at one go. */
  private async fetcherFor(indices: readonly number[]): Promise<(index: number) => Promise<Uint8Array> | Uint8Array> {
    const { offsets, byteCounts } = this.image;
    let [start, end, total] = [Infinity, 0, 0];
    for (const index of indices.filter((each) => byteCounts[each] > 0)) {
      start = Math.min(start, offsets[index]);
      end = Math.max(end, offsets[index] + byteCounts[index]);
      total += byteCounts[index];
    }
    if (indices.length < 2 || total === 0 || end - start > 2 * total || total > 2 ** 25)
      return (index) => this.fetch(offsets[index], byteCounts[index]);
    const all = await this.fetch(start, end - start);
    return (index) => all.subarray(offsets[index] - start, offsets[index] - start + byteCounts[index]);
  }

  /** The tile at (left, top) with no copying, if the file holds it as one whole block of single floats. Else null. */
  async wholeTile(left: number, top: number): Promise<Float32Array | null> {
    const { blockWidth, blockHeight, width, height, bands, sampleType, compression, offsets, byteCounts } = this.image;
    const index = (top / blockHeight) * Math.ceil(width / blockWidth) + left / blockWidth;
    const whole = this.tileWidth === blockWidth && this.tileHeight === blockHeight && byteCounts[index] > 0;
    const plain =
      bands === 1 && sampleType.kind === "float" && sampleType.bits === 32 && compression !== COMPRESSION.lerc;
    if (!whole || !plain || left + blockWidth > width || top + blockHeight > height) return null;
    const packed = compression !== COMPRESSION.none;
    const room = packed && byteCounts[index] <= ROOM_BYTES ? (rooms.pop() ?? new Uint8Array(ROOM_BYTES)) : undefined;
    const { values } = await this.decode(await this.fetch(offsets[index], byteCounts[index], room), blockHeight);
    if (room && rooms.length < MOST_ROOMS) rooms.push(room);
    return packed ? disposable(values as Float32Array) : (values as Float32Array);
  }

  /** Fills `tile`, whose rows are `width` long, from the window at (left, top). Cells beyond the image are left alone. */
  async read(tile: Tile, left: number, top: number, width: number): Promise<Tile> {
    const { blockWidth, blockHeight, offsets, byteCounts, planar, compression } = this.image;
    const [across, down] = [Math.ceil(this.image.width / blockWidth), Math.ceil(this.image.height / blockHeight)];
    const [right, bottom] = [
      Math.min(left + width, this.image.width),
      Math.min(top + tile.length / width, this.image.height),
    ];
    const blocks: { index: number; x: number; y: number }[] = [];
    for (let row = Math.floor(top / blockHeight); row * blockHeight < bottom; row++)
      for (let column = Math.floor(left / blockWidth); column * blockWidth < right; column++) {
        const index = ((planar ? this.band : 0) * down + row) * across + column;
        blocks.push({ index, x: column * blockWidth, y: row * blockHeight });
      }
    const large = blockHeight > Math.min(this.tileHeight, tile.length / width);
    const bytesOf = await this.fetcherFor(large ? [] : blocks.map(({ index }) => index));

    for (const { index, x, y } of blocks) {
      const [x0, x1, y0, y1] = [
        Math.max(x, left),
        Math.min(x + blockWidth, right),
        Math.max(y, top),
        Math.min(y + blockHeight, bottom),
      ];
      const startOf = (row: number) => (row - top) * width + x0 - left;
      if (byteCounts[index] === 0) {
        for (let row = y0; row < y1; row++) tile.fill(this.absent, startOf(row), startOf(row) + x1 - x0);
        continue;
      }
      const inPart = large && compression === COMPRESSION.none;
      const decodeBlock = async () => {
        if (!inPart) return this.decode(await bytesOf(index), Math.min(blockHeight, this.image.height - y));
        if ((y1 - y) * this.rowBytes > byteCounts[index]) throw damaged("a block holds fewer cells than it should");
        return this.decode(
          await this.fetch(offsets[index] + (y0 - y) * this.rowBytes, (y1 - y0) * this.rowBytes),
          y1 - y0,
        );
      };
      const decoding = this.largeBlock?.index === index ? this.largeBlock.rows : decodeBlock();
      if (large && !inPart) this.largeBlock = { index, rows: decoding };
      const { values, valid } = await decoding;
      for (let row = y0; row < y1; row++) {
        const pixel = (row - (inPart ? y0 : y)) * blockWidth + x0 - x;
        copySamples(values, pixel * this.step + (planar ? 0 : this.band), this.step, x1 - x0, tile, startOf(row));
        if (valid) for (let i = 0; i < x1 - x0; i++) if (!valid[pixel + i]) tile[startOf(row) + i] = NaN;
      }
    }
    return tile;
  }
}
