import { metresPerNamedUnit, namedCrs, unknownProjection } from "../../crs/named";
import type { Crs } from "../../crs/types";
import type { RasterData } from "../../data/dataset";
import { UserError } from "../../errors";
import type { Affine } from "../../geometry/grid";
import { damaged, unsupported } from "../faults";
import { baseName } from "../file-names";
import { LIMITS } from "../limits";
import { isReadable, type SampleType } from "../raster/samples";
import { parseNodata } from "../raster/side-files";
import type { Reading } from "../reading";
import { decodeText } from "../text";
import { binaryRows, interleaving, rasterOfRows, warnOfSurplus } from "./row-grid";

/** Values by block and key, in lower case, such as "rasterinfo.nroflines". Only the innermost block is named. */
type Header = ReadonlyMap<string, string>;

/** The blocks that describe the grid. Others, such as regions and statistics, repeat their keys. */
const BLOCKS = /^datasetheader(\.coordinatespace|\.rasterinfo(\.cellinfo|\.registrationcoord)?)?$/;

function parseHeader(text: string): Header {
  const header = new Map<string, string>();
  const blocks: string[] = [];
  for (const line of text.split(/[\r\n]+/).map((each) => each.trim())) {
    const [, name, mark] = /^(\w+)\s+(begin|end)$/i.exec(line) ?? [];
    const [, key, quoted, bare] = /^(\w+)\s*=\s*(?:"([^"]*)"|([^#]*))/.exec(line) ?? [];
    if (mark?.toLowerCase() === "begin") blocks.push(name.toLowerCase());
    else if (mark) blocks.pop();
    else if (key && blocks.length < 4 && BLOCKS.test(blocks.join(".")))
      header.set(`${blocks.at(-1)}.${key.toLowerCase()}`, quoted ?? bare.trim());
  }
  return header;
}

/** A number, or degrees:minutes:seconds. */
function angleOf(text: string): number {
  const size = text.split(":").reduce((sum, part, i) => sum + Math.abs(Number(part || NaN)) / 60 ** i, 0);
  return text.startsWith("-") ? -size : size;
}

function sampleTypeOf(name: string): SampleType {
  const [, sign, bits, bytes] =
    /^(?:(unsigned|signed)(\d+)bitinteger|ieee(\d)bytereal)$/.exec(name.toLowerCase()) ?? [];
  const type: SampleType = bytes
    ? { kind: "float", bits: 8 * Number(bytes) }
    : { kind: sign === "signed" ? "int" : "uint", bits: Number(bits) };
  if (isReadable(type)) return type;
  throw unsupported(`cells of the type "${name.slice(0, 40)}"`, "Save it as a GeoTIFF.");
}

function placementOf(header: Header): Affine | undefined {
  const coordinate = (...keys: string[]) => keys.map((key) => header.get(`registrationcoord.${key}`)).find(Boolean);
  const [x, y] = [coordinate("eastings", "longitude", "metersx"), coordinate("northings", "latitude", "metersy")];
  if (!x || !y) return undefined;
  if (angleOf(header.get("coordinatespace.rotation") ?? "0") !== 0)
    throw unsupported("a rotated ER Mapper grid", "Save it as a GeoTIFF, or with north up.");
  const [dx, dy] = ["x", "y"].map((axis) => Number(header.get(`cellinfo.${axis}dimension`) ?? 1));
  const [column, row] = ["x", "y"].map((axis) => Number(header.get(`rasterinfo.registrationcell${axis}`) ?? 0));
  return [angleOf(x) - column * dx, dx, 0, angleOf(y) + row * dy, 0, -dy];
}

async function crsOf(header: Header): Promise<Crs | string | null> {
  const [projection = "RAW", datum = "RAW", units] = ["projection", "datum", "units"].map((key) =>
    header.get(`coordinatespace.${key}`),
  );
  if (/^(raw|local|)$/i.test(projection)) return null;
  if (/^epsg:/i.test(projection)) return projection;
  if (/^geodetic$/i.test(projection)) return /^epsg:/i.test(datum) ? datum : namedCrs(datum);
  const [, series, zone] = /^(nutm|sutm|mga|tmamg)(\d+)$/i.exec(projection) ?? [];
  if (!zone) throw unknownProjection(projection);
  return namedCrs(datum, {
    number: Number(zone),
    south: !/^n/i.test(series),
    metresPerUnit: metresPerNamedUnit(units),
  });
}

/** An .ers header, and the file of the same name with no extension that holds its cells. */
export async function readErMapper(reading: Reading): Promise<RasterData> {
  const header = parseHeader(decodeText(await reading.bytes(LIMITS.sideFileBytes)).text);
  const [width, height, bands] = ["nrofcellsperline", "nroflines", "nrofbands"].map((key) =>
    Number(header.get(`rasterinfo.${key}`) ?? NaN),
  );
  if (Number.isNaN(width + height)) throw damaged("it is not an ER Mapper header with a number of lines and cells");
  if (!/^erstorage$/i.test(header.get("datasetheader.datasettype") ?? "erstorage"))
    throw unsupported("an ER Mapper header that stands for a file of another format", "Add that file itself.");
  const dataName = baseName(header.get("datasetheader.datafile") ?? reading.stem);
  const file = await reading.openBeside(dataName, reading.stem);
  if (!file)
    throw new UserError("file-not-found", `Its data file, "${dataName}", was not found. Put it beside the header.`);

  const sampleType = sampleTypeOf(header.get("rasterinfo.celltype") ?? "Unsigned8BitInteger");
  const shape = { width, height, sampleType, bands: bands || 1, band: reading.chooseBand(bands || 1) };
  const layout = interleaving("bil", shape, Number(header.get("datasetheader.headeroffset") ?? 0));
  const littleEndian = !/^msb/i.test(header.get("datasetheader.byteorder") ?? "");
  warnOfSurplus(reading, file, layout.size);
  return rasterOfRows(reading, {
    ...shape,
    readRows: binaryRows(file, { ...layout, littleEndian }),
    transform: placementOf(header),
    nodata: parseNodata(header.get("rasterinfo.nullcellvalue")),
    crs: () => crsOf(header),
  });
}
