import type { Crs } from "../../crs/types";
import type { Category, RasterData, RasterLevel } from "../../data/dataset";
import { UserError } from "../../errors";
import type { Affine } from "../../geometry/grid";
import { runKernel } from "../../kernels/runtime";
import { counted } from "../../presentation/format";
import { damaged, inLayer, tooLarge } from "../faults";
import { LIMITS } from "../limits";
import type { Reading } from "../reading";
import { findFill, HUGE, tilesOf } from "./fill-values";
import type { SampleType, Tile } from "./samples";
import type { BandNotes } from "./side-files";
import { looksLikeCodes } from "./unit-codes";

/** One band as a file stores it. Its tiles hold the stored values, with NaN only under a mask or beyond the edge. */
export interface StoredBand extends BandNotes {
  readonly levels: readonly RasterLevel[];
  readonly bands: number;
  readonly sampleType: SampleType;
  readonly crs: Crs | null;
}

export function requireGridSize(width: number, height: number): void {
  if (![width, height].every((side) => Number.isInteger(side) && side > 0))
    throw damaged(`it claims to have ${width} columns and ${height} rows`);
  if (Math.max(width, height) > LIMITS.rasterSide || width * height > LIMITS.rasterCells) {
    const limit = `${counted(LIMITS.rasterSide, "cell")} a side and ${counted(LIMITS.rasterCells, "cell")} in all`;
    throw tooLarge(`it claims ${width} × ${height} cells`, limit, "It may be damaged; if not, clip it first.");
  }
}

function requirePlacement(t: Affine): void {
  const cellArea = Math.abs(t[1] * t[5] - t[2] * t[4]);
  if (!t.every((term) => Math.abs(term) < 1e15) || !(cellArea > 1e-30))
    throw damaged("its cells have no size or place");
}

/** The stored value that a nodata value stands for. An integer type that cannot hold it never equals it. */
function asStored(nodata: number, { kind, bits }: SampleType): number {
  if (kind !== "float" || bits === 64) return nodata;
  // The greatest float is often written with too few digits, so that it would round to infinity or to its neighbour.
  const greatest = 3.4028234663852886e38;
  if (bits === 32 && Math.abs(Math.abs(nodata) / greatest - 1) < 1e-5) return Math.sign(nodata) * greatest;
  return bits === 16 ? Math.f16round(nodata) : Math.fround(nodata);
}

function blankOut(tile: Tile, first: number, second: number, third: number, limit: number): void {
  if (tile instanceof Float32Array && tile.length % 4 === 0) {
    const named = [first, second, third].map((value) => (Math.fround(value) === value ? value : NaN));
    const words = new Int32Array(tile.buffer, tile.byteOffset, tile.length);
    runKernel("blankSingles", words, ...named, limit).bytesInto(new Uint8Array(tile.buffer, tile.byteOffset));
    return;
  }
  for (let i = 0; i < tile.length; i++) {
    const value = tile[i];
    if (value === first || value === second || value === third || value >= limit || value <= -limit) tile[i] = NaN;
  }
}

async function categoriesOf(
  level: RasterLevel,
  names: ReadonlyMap<number, string>,
  missing: readonly number[],
): Promise<Category[]> {
  const codes = new Set([...names.keys()].filter((code) => !missing.includes(code)));
  for (const [column, row] of tilesOf(level)) {
    const tile = await level.readTile(column, row);
    for (let i = 0, last = NaN; i < tile.length && codes.size <= LIMITS.categories; i++)
      if (tile[i] !== last && !Number.isNaN(tile[i])) codes.add((last = tile[i]));
    const fraction = [...codes].find((code) => !Number.isInteger(code));
    if (fraction === undefined && codes.size <= LIMITS.categories) continue;
    const cause = fraction
      ? `values such as ${fraction}`
      : `more than ${counted(LIMITS.categories, "different value")}`;
    const message = `It cannot be categorical, as it has ${cause}. Set "categorical" to false.`;
    throw new UserError("not-categorical", message, { parameter: "categorical" });
  }
  return [...codes].sort((a, b) => a - b).map((code) => ({ code, name: names.get(code) ?? String(code) }));
}

/** The last step of every raster reader: missing values, scale and offset, and categories. */
export async function finishRaster(reading: Reading, band: StoredBand): Promise<RasterData> {
  const { source } = reading;
  const { sampleType, names = new Map<number, string>() } = band;
  requirePlacement(band.levels[0].grid.transform);
  const categorical = (reading.found.options.categorical = source.categorical ?? names.size > 0);
  const [scale, offset] = categorical ? [1, 0] : [band.scale ?? 1, band.offset ?? 0];
  if (!Number.isFinite(scale + offset) || scale === 0) throw damaged("its scale or offset is not usable");

  const [declared, extra] = [band.nodata, source.nodata].map((value) => asStored(value ?? NaN, sampleType));
  const fill = band.nodata === undefined ? await findFill(reading, band.levels[0], sampleType, extra) : null;
  const limit = fill || Math.abs(declared) >= HUGE ? HUGE : Infinity;
  const levels = band.levels.map((level) => ({
    ...level,
    async readTile(column: number, row: number): Promise<Tile> {
      const tile = await level.readTile(column, row).catch((error: unknown) => {
        throw inLayer(reading.label, error);
      });
      blankOut(tile, declared, extra, fill?.valueIn(tile) ?? NaN, limit);
      if (scale === 1 && offset === 0) return tile;
      const scaled = new Float64Array(tile.length);
      for (let i = 0; i < tile.length; i++) scaled[i] = tile[i] * scale + offset;
      return scaled;
    },
  }));
  if (source.categorical === undefined && !categorical && (await looksLikeCodes(levels[0]))) {
    reading.warn(
      "its values look like codes of map units, but are taken as measurements. If they are codes, set " +
        '"categorical" to true (in the window, under "CRS and reading options"). If not, set it to false.',
    );
  }
  const categories = categorical ? await categoriesOf(levels[0], names, [declared, extra]) : null;
  return { type: "raster", levels, bands: band.bands, categories, crs: band.crs, warnings: reading.warnings };
}
