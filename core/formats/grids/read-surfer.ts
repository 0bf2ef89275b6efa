import type { RasterData } from "../../data/dataset";
import type { Affine } from "../../geometry/grid";
import type { ByteSource } from "../../host";
import { damaged, truncated, unsupported } from "../faults";
import { viewOf, type Reading } from "../reading";
import { binaryRows, rasterOfRows, type RowGrid } from "./row-grid";
import { textRows } from "./text-rows";

type SurferGrid = Omit<RowGrid, "band" | "bands">;

const BLANK = 1.70141e38;
const MOST_SECTIONS = 16;

/** Surfer's limits are those of its nodes, which are the centres of cells. */
function placement(width: number, height: number, [xmin, xmax, ymin, ymax]: readonly number[]): Affine {
  const [dx, dy] = [(xmax - xmin) / (width - 1), (ymax - ymin) / (height - 1)];
  return [xmin - dx / 2, dx, 0, ymax + dy / 2, 0, -dy];
}

function binaryGrid(
  file: ByteSource,
  width: number,
  height: number,
  limits: readonly number[],
  start: number,
  bits: number,
): SurferGrid {
  const [sampleType, rowBytes] = [{ kind: "float", bits } as const, (width * bits) / 8];
  const size = start + height * rowBytes;
  const layout = {
    width,
    height,
    sampleType,
    littleEndian: true,
    start: size - rowBytes,
    rowStep: -rowBytes,
    step: 1,
    size,
  };
  return {
    width,
    height,
    sampleType,
    readRows: binaryRows(file, layout),
    transform: placement(width, height, limits),
    nodata: BLANK,
  };
}

async function textGrid(file: ByteSource, head: string): Promise<SurferGrid> {
  const header = /^(?:\xef\xbb\xbf)?DSAA((?:\s+\S+){8})/.exec(head);
  if (!header) throw truncated("its header", file.size, file.size + 1);
  const [width, height, ...limits] = header[1].trim().replaceAll(",", ".").split(/\s+/).map(Number);
  const readRows = await textRows(file, { start: header[0].length, width, height, fromSouth: true });
  return {
    width,
    height,
    sampleType: { kind: "float", bits: 64 },
    readRows,
    transform: placement(width, height, limits),
    nodata: BLANK,
  };
}

async function exactly(file: ByteSource, offset: number, length: number): Promise<DataView> {
  if (offset + length > file.size) throw truncated("it", file.size, offset + length);
  return viewOf(await file.read(offset, length));
}

async function versionSix(file: ByteSource): Promise<SurferGrid> {
  const header = await exactly(file, 0, 56);
  const limits = [8, 16, 24, 32].map((at) => header.getFloat64(at, true));
  return binaryGrid(file, header.getInt16(4, true), header.getInt16(6, true), limits, 56, 32);
}

/** Version 7 is a run of sections, each with a tag and a length. */
async function versionSeven(file: ByteSource): Promise<SurferGrid> {
  let grid: DataView | undefined;
  for (let at = 0, sections = 0; sections < MOST_SECTIONS; sections++) {
    const section = await exactly(file, at, 8);
    const tag = String.fromCharCode(...[0, 1, 2, 3].map((i) => section.getUint8(i)));
    if (tag === "GRID") grid = await exactly(file, at + 8, 72);
    if (tag === "DATA" && grid) {
      const [height, width] = [grid.getInt32(0, true), grid.getInt32(4, true)];
      const [x, y, dx, dy, blank] = [8, 16, 24, 32, 64].map((field) => grid?.getFloat64(field, true) ?? NaN);
      const transform: Affine = [x - dx / 2, dx, 0, y + (height - 0.5) * dy, 0, -dy];
      return { ...binaryGrid(file, width, height, [], at + 8, 64), transform, nodata: blank };
    }
    at += 8 + section.getUint32(4, true);
  }
  throw damaged("it holds no grid");
}

export async function readSurfer(reading: Reading): Promise<RasterData> {
  const file = await reading.open();
  const head = String.fromCharCode(...(await file.read(0, 1024)));
  const read = /^(\xef\xbb\xbf)?DSAA/.test(head)
    ? textGrid
    : head.startsWith("DSBB")
      ? versionSix
      : head.startsWith("DSRB")
        ? versionSeven
        : null;
  if (!read)
    throw unsupported(
      "this .grd, which is not Surfer's (it may be Geosoft's or GMT's)",
      "Export it as a GeoTIFF or an ER Mapper grid.",
    );
  return rasterOfRows(reading, { ...(await read(file, head)), bands: 1, band: reading.chooseBand(1) });
}
