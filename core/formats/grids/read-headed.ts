import type { RasterData } from "../../data/dataset";
import { UserError } from "../../errors";
import type { ByteSource } from "../../host";
import { damaged, unsupported } from "../faults";
import { extensionOf } from "../file-names";
import { isReadable, type SampleType } from "../raster/samples";
import { readWorldFile } from "../raster/side-files";
import type { Reading } from "../reading";
import { enviGrid } from "./envi";
import { EsriHeader } from "./esri-header";
import { binaryRows, interleaving, rasterOfRows, warnOfSurplus, type RowGrid } from "./row-grid";

function esriSampleType(header: EsriHeader, extension: string): SampleType {
  const name = header.text("pixeltype") ?? (extension === "flt" ? "float" : "");
  // Elevation models often leave out that they are signed, but give it away by their nodata value.
  const signed = name ? name.startsWith("signed") : (header.nodata ?? 0) < 0 && (header.number("nbits") ?? 8) > 8;
  const kind = name.startsWith("float") ? "float" : signed ? "int" : "uint";
  const type = { kind, bits: header.number("nbits") ?? (kind === "float" ? 32 : 8) } as const;
  if (isReadable(type)) return type;
  throw unsupported(`cells of ${type.bits} bits in this format`, "Save it as a GeoTIFF.");
}

async function esriGrid(reading: Reading, file: ByteSource, header: EsriHeader): Promise<RowGrid> {
  const extension = extensionOf(reading.fileName);
  const [width, height, bands] = [header.number("ncols"), header.number("nrows"), header.number("nbands") ?? 1];
  if (width === undefined || height === undefined) throw damaged("its .hdr is neither ENVI's nor Esri's");
  const shape = {
    width,
    height,
    bands,
    band: reading.chooseBand(bands),
    sampleType: esriSampleType(header, extension),
  };
  const kind = header.text("layout") ?? (/^(bip|bsq)$/.test(extension) ? extension : "bil");
  const skipped = header.number("skipbytes") ?? 0;
  let layout = interleaving(kind, shape, skipped);
  // Rows and bands may be padded.
  if (kind === "bsq") {
    const gap = header.number("bandgapbytes") ?? 0;
    layout = { ...layout, start: layout.start + shape.band * gap, size: layout.size + (bands - 1) * gap };
  } else {
    const bandRow = kind === "bil" ? header.number("bandrowbytes") : undefined;
    const rowStep = Math.max(layout.rowStep, header.number("totalrowbytes") ?? bands * (bandRow ?? 0));
    const start = bandRow ? skipped + shape.band * bandRow : layout.start;
    layout = { ...layout, start, rowStep, size: skipped + (height - 1) * rowStep + layout.rowStep };
  }
  warnOfSurplus(reading, file, layout.size);
  const order = header.text("byteorder");
  if (!order && shape.sampleType.bits > 8)
    reading.warn("its .hdr gives no byte order, so Intel's was assumed. Check its values.");
  const transform =
    header.transform(height) ?? (await readWorldFile(reading, `${extension[0]}${extension.at(-1)}w`, `${extension}w`));
  return {
    ...shape,
    readRows: binaryRows(file, { ...layout, littleEndian: !order?.startsWith("m") }),
    transform,
    nodata: header.nodata,
  };
}

/** A file of bare cells with a .hdr beside it, which is ENVI's or Esri's. */
export async function readHeadedGrid(reading: Reading): Promise<RasterData> {
  const file = await reading.open();
  if (String.fromCharCode(...(await file.read(0, 4))) === "EHFA")
    throw unsupported("ERDAS IMAGINE files", "Save it as a GeoTIFF.");
  const text = await reading.textBeside(`${reading.fileName}.hdr`, `${reading.stem}.hdr`);
  if (text === null) {
    const advice = "An ENVI or BIL grid needs one beside it. If this is a table, name it .csv or .txt.";
    throw new UserError("file-not-found", `Its header, "${reading.stem}.hdr", was not found. ${advice}`);
  }
  return rasterOfRows(
    reading,
    /^\s*ENVI/i.test(text) ? enviGrid(reading, file, text) : await esriGrid(reading, file, new EsriHeader(text)),
  );
}
