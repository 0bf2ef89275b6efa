import { withLocalShift } from "../crs/local-datum";
import { couldBeDegrees, nativeExtent } from "../crs/placement";
import type { Dataset } from "../data/dataset";
import { UserError } from "../errors";
import type { Host } from "../host";
import type { LayerSource } from "../project/recipe";
import { inLayer, unsupported } from "./faults";
import { extensionOf } from "./file-names";
import { formatOf, FORMATS, type Format, type FormatId } from "./known-formats";
import { Reading } from "./reading";

/** Readers are loaded when first needed, to keep start-up quick. */
const READERS: Readonly<Record<FormatId, (reading: Reading) => Promise<Dataset>>> = {
  shapefile: async (reading) => (await import("./shapefile/read-shapefile")).readShapefile(reading),
  "zipped-shapefile": async (reading) => (await import("./shapefile/read-zipped")).readZippedShapefile(reading),
  geopackage: async (reading) => (await import("./vector/read-geopackage")).readGeoPackage(reading),
  kml: async (reading) => (await import("./vector/read-kml")).readKml(reading),
  geojson: async (reading) => (await import("./vector/read-geojson")).readGeoJson(reading),
  delimited: async (reading) => (await import("./table/read-delimited")).readDelimited(reading),
  xlsx: async (reading) => (await import("./table/read-xlsx")).readXlsx(reading),
  geotiff: async (reading) => (await import("./tiff/read-geotiff")).readGeoTiff(reading),
  "esri-ascii": async (reading) => (await import("./grids/read-esri-ascii")).readEsriAscii(reading),
  surfer: async (reading) => (await import("./grids/read-surfer")).readSurfer(reading),
  "er-mapper": async (reading) => (await import("./grids/read-er-mapper")).readErMapper(reading),
  "headed-grid": async (reading) => (await import("./grids/read-headed")).readHeadedGrid(reading),
};

const ADVICE: Readonly<Record<string, string>> = {
  xls: "Save it as .xlsx or CSV.",
  ods: "Save it as .xlsx or CSV.",
  dbf: "Add the .shp that it belongs to.",
  shx: "Add the .shp that it belongs to.",
  prj: "Add the data file that it belongs to.",
  tab: "Save it as a GeoPackage or a shapefile.",
  dxf: "Save it as a GeoPackage or a shapefile.",
  "": "If it holds an ER Mapper grid's cells, add its .ers.",
  hdr: "Add the data file that it describes.",
};

/** Checks a layer against its CRS, and gives that CRS the datum shift for the layer's ground. */
async function settleCrs(dataset: Dataset): Promise<Dataset> {
  if (!dataset.crs) return dataset;
  const extent = nativeExtent(dataset);
  if (dataset.crs.geographic && !couldBeDegrees(extent)) {
    const swapped = couldBeDegrees([extent[1], extent[0], extent[3], extent[2]]);
    throw new UserError(
      "not-degrees",
      `Its CRS, ${dataset.crs.name}, is in degrees, but its coordinates run from (${extent[0]}, ${extent[1]}) to ` +
        `(${extent[2]}, ${extent[3]}). ${swapped ? "Its x and y seem to be swapped." : "Set the layer's true CRS."}`,
      { parameter: "crs" },
    );
  }
  return { ...dataset, crs: await withLocalShift(dataset.crs, extent) };
}

/** Text grids go by many extensions, and ENVI's data files often by none. */
async function formatByContent(reading: Reading): Promise<Format | undefined> {
  const head = String.fromCharCode(...(await (await reading.open()).read(0, 64)));
  const signed = FORMATS.find(({ signature }) => signature?.test(head));
  if (signed || extensionOf(reading.fileName)) return signed;
  return (await reading.openBeside(`${reading.fileName}.hdr`)) ? formatOf(".envi") : undefined;
}

/** Reads a file, leaving in `reading` what was understood of it. */
export async function readFile(reading: Reading): Promise<Dataset> {
  try {
    reading.format = formatOf(reading.fileName);
    reading.format = (await formatByContent(reading)) ?? reading.format;
    if (reading.format) return await settleCrs(await READERS[reading.format.id](reading));
    const extension = extensionOf(reading.fileName);
    const known = `It reads ${FORMATS.flatMap(({ extensions }) => extensions.map((each) => `.${each}`)).join(", ")}.`;
    const advice = Object.hasOwn(ADVICE, extension) ? ADVICE[extension] : known;
    throw unsupported(extension ? `.${extension} files` : "a file with no extension", advice);
  } catch (error) {
    throw inLayer(reading.label, error);
  }
}

/** A layer as read, in its own coordinates. Its errors and warnings call it `name`. */
export async function readDataset(name: string, source: LayerSource, host: Host): Promise<Dataset> {
  if ("path" in source) return readFile(new Reading(name, source, host));
  try {
    return await settleCrs(await (await import("./vector/read-geojson")).readDrawing(name, source, host));
  } catch (error) {
    throw inLayer(`Layer "${name}"`, error);
  }
}
