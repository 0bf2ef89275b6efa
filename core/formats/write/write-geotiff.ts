import { inOrder } from "../../in-order";
import { runKernel } from "../../kernels/runtime";
import type { Tile } from "../raster/samples";
import { escapeXml } from "../xml-text";
import { geoFields } from "./geo-fields";
import type { Output, OutputFile } from "./output";
import { pyramidBuilder, pyramidLevels, TILE_SIDE, tileArguments, type PyramidLevel } from "./pyramid";
import { ValueSummary, type RasterExport } from "./raster-export";
import { writeRasterSideFiles } from "./raster-side-files";
import { TIFF_HEADER_BYTES, tiffDirectory, tiffHeader, type TiffField } from "./tiff-directory";

/** How many tiles may wait to be packed and written while the next are worked out. */
const TILES_IN_FLIGHT = 6;
/** How many are being worked out meanwhile, so that the rasters behind them are unpacked in time. */
const TILES_AHEAD = 1;
/** About how many values are kept for the style's quantiles. */
const SAMPLE_SIZE = 8000;

interface Storage {
  readonly bits: number;
  /** TIFF's codes: 1 unsigned, 2 signed, 3 floating point. */
  readonly format: 1 | 2 | 3;
  readonly nodata: number;
  /** A tile's bytes, ready to be packed. It may overwrite `spare`, which it gave for an earlier tile. */
  encode(tile: Tile, spare?: Uint8Array): Uint8Array;
}

interface Written extends PyramidLevel {
  readonly offsets: number[];
  readonly byteCounts: number[];
}

function storageFor({ content, categories, precision }: RasterExport): Storage {
  const whole = (bits: number, format: 1 | 2, nodata: number): Storage => ({
    bits,
    format,
    nodata,
    encode(tile) {
      const values = bits === 8 ? new Uint8Array(tile.length) : new Int32Array(tile.length);
      for (let i = 0; i < tile.length; i++) values[i] = Number.isNaN(tile[i]) ? nodata : tile[i];
      return new Uint8Array(values.buffer);
    },
  });
  const classes = content === "boolean" || content === "category";
  if (classes && categories.every(({ code }) => code >= 0 && code < 255)) return whole(8, 1, 255);
  if (classes && categories.every(({ code }) => Math.abs(code) < 2 ** 31)) return whole(32, 2, -(2 ** 31));
  const size = classes || precision === "double" ? 8 : 4;
  const encode = (tile: Tile, spare: Uint8Array = new Uint8Array(tile.byteLength)) =>
    runKernel("floatDifferences", ...tileArguments(tile), TILE_SIDE).bytesInto(spare);
  return { bits: 8 * size, format: 3, nodata: NaN, encode };
}

/** The left, top, width and height of a tile's cells. */
function partOf({ grid }: RasterExport, column: number, row: number): [number, number, number, number] {
  const [left, top] = [column * TILE_SIDE, row * TILE_SIDE];
  return [left, top, Math.min(TILE_SIDE, grid.width - left), Math.min(TILE_SIDE, grid.height - top)];
}

function fillTile(tile: Tile, values: Float64Array, width: number): void {
  if (values.length < tile.length) tile.fill(NaN);
  if (width === TILE_SIDE) tile.set(values);
  else
    for (let y = 0; y < values.length / width; y++)
      tile.set(values.subarray(y * width, (y + 1) * width), y * TILE_SIDE);
}

function gdalMetadata({ name, unit }: RasterExport, summary: ValueSummary): string {
  const item = (key: string, value: string | number, role = "") =>
    // GDAL takes the escapes out twice.
    `<Item name="${key}" sample="0"${role && ` role="${role}"`}>${escapeXml(escapeXml(String(value)))}</Item>`;
  const statistics = { MINIMUM: summary.min, MAXIMUM: summary.max, MEAN: summary.mean, STDDEV: summary.deviation };
  const items = [
    item("DESCRIPTION", name, "description"),
    unit ? item("UNITTYPE", unit, "unittype") : "",
    ...(summary.count > 0 ? Object.entries(statistics).map(([key, value]) => item(`STATISTICS_${key}`, value)) : []),
  ];
  return `<GDALMetadata>${items.join("")}</GDALMetadata>`;
}

/** The tags of TIFF 6.0 for one level: DEFLATE in tiles, with the floating-point predictor for floats. */
function imageFields(level: Written, isOverview: boolean, storage: Storage, big: boolean): TiffField[] {
  return [
    [254, "long", [Number(isOverview)]],
    [256, "long", [level.width]],
    [257, "long", [level.height]],
    [258, "short", [storage.bits]],
    [259, "short", [8]],
    [262, "short", [1]],
    [277, "short", [1]],
    [284, "short", [1]],
    [317, "short", [storage.format === 3 ? 3 : 1]],
    [322, "short", [TILE_SIDE]],
    [323, "short", [TILE_SIDE]],
    [324, big ? "long8" : "long", level.offsets],
    [325, "long", level.byteCounts],
    [339, "short", [storage.format]],
    [42113, "text", String(storage.nodata).toLowerCase()],
  ];
}

async function writeDirectories(
  file: OutputFile,
  levels: readonly Written[],
  storage: Storage,
  own: readonly TiffField[],
) {
  const tiles = levels.reduce((sum, { offsets }) => sum + offsets.length, 0);
  const big = file.length + 12 * tiles + 2 ** 20 >= 2 ** 32;
  await file.append(new Uint8Array(file.length % 2));
  await file.sink.write(0, tiffHeader(file.length, big));
  const appended = levels.map((level, i) => {
    const fields = [...imageFields(level, i > 0, storage, big), ...(i === 0 ? own : [])];
    return file.append(tiffDirectory(fields, file.length, big, i + 1 === levels.length));
  });
  await Promise.all(appended);
}

/** Streams a tiled, compressed GeoTIFF with overviews, and writes its style and category names beside it. */
export async function writeGeoTiff(
  output: Output,
  raster: RasterExport,
  progress: (fraction: number) => void,
): Promise<ValueSummary> {
  const { width, height } = raster.grid;
  const storage = storageFor(raster);
  const levels: Written[] = pyramidLevels(width, height).map((level) => ({ ...level, offsets: [], byteCounts: [] }));
  // An odd step does not keep to a few columns of a tile.
  const summary = new ValueSummary(Math.floor((width * height) / SAMPLE_SIZE) | 1);
  const file = await output.create();
  file.length = TIFF_HEADER_BYTES;

  // Tiles are packed on other threads while the next is worked out, and are written in order.
  const packing: { level: Written; index: number; packed: Promise<Uint8Array> }[] = [];
  // Buffers are used again, as touching fresh memory costs more than filling it.
  const spares: Uint8Array[] = [];
  let joined = new Uint8Array();
  const pack = async (tile: Tile) => {
    const bytes = storage.encode(tile, spares.pop());
    const packed = await output.host.deflate(bytes);
    spares.push(bytes);
    return packed;
  };
  const addTile = pyramidBuilder(
    levels,
    raster.content === "boolean" || raster.content === "category",
    (level, index, tile) => packing.push({ level: levels[level], index, packed: pack(tile) }),
  );
  const flush = async (keep: number) => {
    const ready = packing.splice(0, packing.length - keep);
    const blocks = await Promise.all(ready.map(({ packed }) => packed));
    const length = blocks.reduce((sum, block) => sum + block.length, 0);
    if (joined.length < length) joined = new Uint8Array(2 * length);
    ready.reduce((at, { level, index }, i) => {
      level.offsets[index] = file.length + at;
      level.byteCounts[index] = blocks[i].length;
      joined.set(blocks[i], at);
      return at + blocks[i].length;
    }, 0);
    await file.append(joined.subarray(0, length));
  };
  const { across, down } = levels[0];
  const single = storage.bits === 8 || (storage.bits === 32 && storage.format === 3);
  const tile = single ? new Float32Array(TILE_SIDE ** 2) : new Float64Array(TILE_SIDE ** 2);
  const placeOf = (index: number) => [index % across, Math.floor(index / across)] as const;
  const evaluate = (index: number) => raster.valuesOn(...partOf(raster, ...placeOf(index)));
  await inOrder(across * down, TILES_AHEAD, evaluate, async (values, index) => {
    fillTile(tile, values.borrow(), partOf(raster, ...placeOf(index))[2]);
    summary.add(tile);
    addTile(...placeOf(index), tile);
    if (packing.length >= TILES_IN_FLIGHT) await flush(TILES_IN_FLIGHT / 3);
    progress((index + 1) / (across * down));
  });
  await flush(0);

  const metadata: TiffField = [42112, "text", gdalMetadata(raster, summary)];
  await writeDirectories(file, levels, storage, [...(await geoFields(raster.grid, raster.crs)), metadata]);
  await writeRasterSideFiles(output, raster, summary);
  return summary;
}
