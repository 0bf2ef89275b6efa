import type { RasterData } from "../../data/dataset";
import { damaged } from "../faults";
import type { Reading } from "../reading";
import { EsriHeader } from "./esri-header";
import { rasterOfRows } from "./row-grid";
import { textRows } from "./text-rows";

const HEADER = /^(?:\xef\xbb\xbf)?((?:\s*(?:ncols|nrows|[xy]llc\w+|cellsize|d[xy]|nodata\w*)[ \t]+\S+)+)/i;

export async function readEsriAscii(reading: Reading): Promise<RasterData> {
  const file = await reading.open();
  const match = HEADER.exec(String.fromCharCode(...(await file.read(0, 2048))));
  if (!match) throw damaged("it does not begin as an Esri ASCII grid does, with ncols and nrows");
  const header = new EsriHeader(match[1]);
  const [width, height] = [header.number("ncols") ?? 0, header.number("nrows") ?? 0];
  const { nodata } = header;
  return rasterOfRows(reading, {
    width,
    height,
    bands: 1,
    band: reading.chooseBand(1),
    sampleType: { kind: "float", bits: 64 },
    transform: header.transform(height),
    nodata,
    readRows: await textRows(file, { start: match[0].length, width, height, fromSouth: false, nodata }),
  });
}
