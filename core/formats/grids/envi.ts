import { metresPerNamedUnit, namedCrs, unknownProjection } from "../../crs/named";
import type { Crs } from "../../crs/types";
import type { Affine } from "../../geometry/grid";
import type { ByteSource } from "../../host";
import { unsupported } from "../faults";
import type { SampleType } from "../raster/samples";
import { parseNodata } from "../raster/side-files";
import type { Reading } from "../reading";
import { binaryRows, interleaving, warnOfSurplus, type RowGrid } from "./row-grid";

const DATA_TYPES: Readonly<Record<number, SampleType | undefined>> = {
  1: { kind: "uint", bits: 8 },
  2: { kind: "int", bits: 16 },
  3: { kind: "int", bits: 32 },
  4: { kind: "float", bits: 32 },
  5: { kind: "float", bits: 64 },
  12: { kind: "uint", bits: 16 },
  13: { kind: "uint", bits: 32 },
  14: { kind: "int", bits: 64 },
  15: { kind: "uint", bits: 64 },
};

/** "key = value", where a value in braces may run over several lines. */
function parseHeader(text: string): Map<string, string> {
  const entries = text.matchAll(/^([^=\r\n]{1,80})=[ \t]*(?:\{([^}]*)\}?|([^\r\n]*))/gm);
  return new Map([...entries].map(([, key, braced, bare]) => [key.trim().toLowerCase(), (braced ?? bare).trim()]));
}

const listOf = (text = "") => (text ? text.split(",").map((item) => item.trim()) : []);
const setting = (mapInfo: readonly string[], key: string) =>
  mapInfo
    .find((item) => item.toLowerCase().startsWith(key))
    ?.split("=")[1]
    ?.trim();

/** The tie point counts from (1, 1) at the first cell's outer corner. A rotation is anticlockwise, in degrees. */
function placementOf(mapInfo: readonly string[]): Affine | undefined {
  if (mapInfo.length < 7) return undefined;
  const [column, row, x, y, dx, dy] = mapInfo.slice(1, 7).map(Number);
  const degrees = Number(setting(mapInfo, "rotation") ?? 0);
  // GDAL marks a south-up grid in this way.
  if (Math.abs(degrees) === 180) return [x - (column - 1) * dx, dx, 0, y - (row - 1) * dy, 0, dy];
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const [a, b, d, e] = [cos * dx, sin * dy, sin * dx, -cos * dy];
  return [x - (column - 1) * a - (row - 1) * b, a, b, y - (column - 1) * d - (row - 1) * e, d, e];
}

async function crsOf([projection = "Arbitrary", ...rest]: readonly string[]): Promise<Crs | null> {
  if (/^arbitrary$/i.test(projection)) return null;
  if (/^geographic/i.test(projection)) return namedCrs(rest[6] ?? "none");
  const metresPerUnit = metresPerNamedUnit(setting(rest, "units"));
  if (/^utm$/i.test(projection))
    return namedCrs(rest[8] ?? "none", { number: Number(rest[6]), south: /^s/i.test(rest[7]), metresPerUnit });
  throw unknownProjection(projection);
}

export function enviGrid(reading: Reading, file: ByteSource, text: string): RowGrid {
  const header = parseHeader(text);
  const [width, height, bands] = ["samples", "lines", "bands"].map((key) =>
    Number(header.get(key) ?? (key === "bands" ? 1 : 0)),
  );
  const sampleType = DATA_TYPES[Number(header.get("data type"))];
  if (!sampleType || Number(header.get("file compression") ?? 0) !== 0)
    throw unsupported("an ENVI file that is compressed, or has no plain type of number", "Save it as a GeoTIFF.");
  const band = reading.chooseBand(bands);
  const shape = { width, height, bands, band, sampleType };
  const layout = interleaving(
    header.get("interleave")?.toLowerCase() ?? "bsq",
    shape,
    Number(header.get("header offset") ?? 0),
  );
  warnOfSurplus(reading, file, layout.size);
  const [mapInfo, classes] = [listOf(header.get("map info")), listOf(header.get("class names"))];
  const named = [...classes.entries()].filter(([, name]) => name);
  return {
    ...shape,
    readRows: binaryRows(file, { ...layout, littleEndian: header.get("byte order") !== "1" }),
    transform: placementOf(mapInfo),
    nodata: parseNodata(header.get("data ignore value")),
    scale: parseNodata(listOf(header.get("data gain values"))[band]),
    offset: parseNodata(listOf(header.get("data offset values"))[band]),
    names: named.length > 0 ? new Map(named) : undefined,
    crs: () => header.get("coordinate system string") || crsOf(mapInfo),
  };
}
