import type { Crs } from "../../crs/types";
import type { RasterData } from "../../data/dataset";
import { UserError } from "../../errors";
import type { Affine } from "../../geometry/grid";
import type { ByteSource } from "../../host";
import { damaged, truncated } from "../faults";
import { finishRaster, requireGridSize } from "../raster/finish-raster";
import {
  copySamples,
  emptyTile,
  rowsPerTile,
  samplesOf,
  swapBytes,
  type SampleType,
  type Tile,
} from "../raster/samples";
import { readSideNotes, stated, type BandNotes } from "../raster/side-files";
import { thinnedByRows } from "../raster/thinned";
import type { Reading } from "../reading";

/** A band of a format that stores whole rows, one after another. */
export interface RowGrid extends BandNotes {
  readonly width: number;
  readonly height: number;
  readonly bands: number;
  /** Counts from 0. */
  readonly band: number;
  readonly sampleType: SampleType;
  readonly transform: Affine | undefined;
  /** Puts `count` rows, from the row `top` southwards, at the start of the tile. */
  readonly readRows: (tile: Tile, top: number, count: number) => Promise<void>;
  /** What the header says. A .prj serves where it says nothing. */
  readonly crs?: () => Promise<Crs | string | null> | string | null;
}

/** Where one band's values lie in a binary file. */
export interface BinaryLayout {
  readonly width: number;
  readonly height: number;
  readonly sampleType: SampleType;
  readonly littleEndian: boolean;
  /** Where the band's first value in the northern row is, in bytes. */
  readonly start: number;
  /** The bytes from each row to the next southwards. Negative if the file begins in the south. */
  readonly rowStep: number;
  /** The values from each cell to the next. */
  readonly step: number;
  /** Of the whole file, with every band. */
  readonly size: number;
}

export function binaryRows(file: ByteSource, layout: BinaryLayout): RowGrid["readRows"] {
  const { width, height, sampleType, start, rowStep, step } = layout;
  requireGridSize(width, height);
  if (![start, rowStep, step, layout.size].every(Number.isSafeInteger) || start < 0 || step < 1)
    throw damaged("its header does not say how its cells are laid out");
  if (file.size < layout.size) throw truncated("its data", file.size, layout.size);
  const valueBytes = sampleType.bits / 8;
  const rowBytes = ((width - 1) * step + 1) * valueBytes;
  return async (tile, top, count) => {
    // Rows that lie together are read at one go.
    const run = Math.abs(rowStep) === rowBytes ? count : 1;
    for (let first = 0; first < count; first += run) {
      const offset = start + Math.min((top + first) * rowStep, (top + first + run - 1) * rowStep);
      const bytes = await file.read(offset, run * rowBytes);
      if (bytes.length < run * rowBytes) throw truncated("its data", file.size, offset + run * rowBytes);
      if (!layout.littleEndian) swapBytes(bytes, valueBytes);
      const values = samplesOf(bytes, sampleType);
      for (let row = 0; row < run; row++)
        copySamples(
          values,
          (rowStep < 0 ? run - 1 - row : row) * (rowBytes / valueBytes),
          step,
          width,
          tile,
          (first + row) * width,
        );
    }
  };
}

/** The layout of bands interleaved by line, by pixel or in sequence, with no gaps. */
export function interleaving(
  kind: string,
  { width, height, bands, band, sampleType }: Pick<RowGrid, "width" | "height" | "bands" | "band" | "sampleType">,
  headerBytes: number,
): Omit<BinaryLayout, "littleEndian"> {
  const bytes = sampleType.bits / 8;
  const common = { width, height, sampleType, size: headerBytes + width * height * bands * bytes };
  if (kind === "bsq")
    return { ...common, start: headerBytes + band * width * height * bytes, rowStep: width * bytes, step: 1 };
  if (kind === "bil")
    return { ...common, start: headerBytes + band * width * bytes, rowStep: bands * width * bytes, step: 1 };
  if (kind === "bip")
    return { ...common, start: headerBytes + band * bytes, rowStep: bands * width * bytes, step: bands };
  throw damaged(`its header names an unknown interleaving, "${kind.slice(0, 20)}"`);
}

/** A header that understates the size of a cell or the number of bands would give nonsense with no other sign. */
export function warnOfSurplus(reading: Reading, file: ByteSource, expected: number): void {
  if (file.size >= 1.25 * expected + 512)
    reading.warn(
      `its data has ${file.size} bytes where its header calls for ${expected}. Check that the two belong together.`,
    );
}

export async function rasterOfRows(reading: Reading, rows: RowGrid): Promise<RasterData> {
  const { width, height, sampleType, bands, nodata, scale, offset, names } = rows;
  const side = await readSideNotes(reading, rows.band);
  const transform = rows.transform ?? side.transform;
  if (!transform)
    throw new UserError(
      "not-georeferenced",
      "Its header does not say where its cells lie. Save it with map coordinates.",
    );
  const crs = await reading.crs(async () => {
    const prj = await reading.textBeside(`${reading.stem}.prj`);
    try {
      return (await rows.crs?.()) ?? prj ?? side.wkt ?? null;
    } catch (error) {
      if (prj) return prj;
      throw error;
    }
  });
  const tileHeight = rowsPerTile(width, height);
  const read = async (top: number, tileRows: number) => {
    const tile = emptyTile(sampleType, width * tileRows);
    await rows.readRows(tile, top, Math.min(tileRows, height - top));
    return tile;
  };
  const level = {
    grid: { width, height, transform },
    tileWidth: width,
    tileHeight,
    readTile: (_: number, row: number) => read(row * tileHeight, tileHeight),
  };
  const levels = [level, ...thinnedByRows(level.grid, (row) => read(row, 1))];
  return finishRaster(reading, {
    ...side.band,
    ...stated({ nodata, scale, offset, names }),
    levels,
    bands,
    sampleType,
    crs,
  });
}
