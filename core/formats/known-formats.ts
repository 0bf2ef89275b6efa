import type { Dataset } from "../data/dataset";
import type { FileSource } from "../project/recipe";
import { extensionOf } from "./file-names";
import type { Reading } from "./reading";

export type FileKind = "vector" | "raster" | "table";

export interface Format {
  readonly title: string;
  readonly kind: FileKind;
  readonly extensions: readonly string[];
  /** How its files begin, where they are often saved under another format's extension, such as .txt. */
  readonly signature?: RegExp;
  /** The layer options that it heeds, beside `crs`. */
  readonly options: readonly Exclude<keyof FileSource, "path" | "crs">[];
  /** The side files that may belong to it. "*" is the file's whole name, and "%" its name without the extension. */
  readonly sideFiles: readonly string[];
  /** Readers are loaded when first needed, to keep start-up quick. */
  read(reading: Reading): Promise<Dataset>;
}

const GRID_OPTIONS = ["band", "nodata", "categorical"] as const;
const GRID_SIDE_FILES = ["%.prj", "*.aux.xml", "*.vat.dbf", "*.vat.cpg"];

export const FORMATS: readonly Format[] = [
  {
    title: "Shapefile",
    kind: "vector",
    extensions: ["shp"],
    options: ["encoding"],
    sideFiles: ["%.shx", "%.dbf", "%.prj", "%.cpg"],
    read: async (reading) => (await import("./shapefile/read-shapefile")).readShapefile(reading),
  },
  {
    title: "Zipped shapefile",
    kind: "vector",
    extensions: ["zip", "shz"],
    options: ["layer", "encoding"],
    sideFiles: [],
    read: async (reading) => (await import("./shapefile/read-zipped")).readZippedShapefile(reading),
  },
  {
    title: "GeoPackage",
    kind: "vector",
    extensions: ["gpkg"],
    options: ["layer"],
    sideFiles: ["*-wal"],
    read: async (reading) => (await import("./vector/read-geopackage")).readGeoPackage(reading),
  },
  {
    title: "KML",
    kind: "vector",
    extensions: ["kml", "kmz"],
    options: ["layer", "encoding"],
    sideFiles: [],
    read: async (reading) => (await import("./vector/read-kml")).readKml(reading),
  },
  {
    title: "GeoJSON",
    kind: "vector",
    extensions: ["geojson", "json"],
    options: ["layer", "encoding"],
    sideFiles: [],
    read: async (reading) => (await import("./vector/read-geojson")).readGeoJson(reading),
  },
  {
    title: "Delimited text",
    kind: "table",
    extensions: ["csv", "tsv", "txt", "xyz"],
    options: ["x", "y", "encoding", "delimiter", "decimal", "headerRow"],
    sideFiles: ["%.prj"],
    read: async (reading) => (await import("./table/read-delimited")).readDelimited(reading),
  },
  {
    title: "Excel workbook",
    kind: "table",
    extensions: ["xlsx", "xlsm"],
    options: ["layer", "x", "y", "decimal", "headerRow"],
    sideFiles: [],
    read: async (reading) => (await import("./table/read-xlsx")).readXlsx(reading),
  },
  {
    title: "GeoTIFF",
    kind: "raster",
    extensions: ["tif", "tiff"],
    options: GRID_OPTIONS,
    sideFiles: [...GRID_SIDE_FILES, "%.tfw", "%.tifw", "%.tiffw", "%.wld", "*.ovr", "*.msk"],
    read: async (reading) => (await import("./tiff/read-geotiff")).readGeoTiff(reading),
  },
  {
    title: "Esri ASCII grid",
    kind: "raster",
    extensions: ["asc"],
    signature: /^(\xef\xbb\xbf)?\s*(ncols|nrows)[ \t]+\d/i,
    options: GRID_OPTIONS,
    sideFiles: GRID_SIDE_FILES,
    read: async (reading) => (await import("./grids/read-esri-ascii")).readEsriAscii(reading),
  },
  {
    title: "Surfer grid",
    kind: "raster",
    extensions: ["grd"],
    signature: /^DSAA\s/,
    options: GRID_OPTIONS,
    sideFiles: GRID_SIDE_FILES,
    read: async (reading) => (await import("./grids/read-surfer")).readSurfer(reading),
  },
  {
    title: "ER Mapper grid",
    kind: "raster",
    extensions: ["ers"],
    options: GRID_OPTIONS,
    sideFiles: ["%", ...GRID_SIDE_FILES],
    read: async (reading) => (await import("./grids/read-er-mapper")).readErMapper(reading),
  },
  {
    title: "ENVI or Esri binary grid",
    kind: "raster",
    extensions: ["dat", "img", "bil", "bip", "bsq", "flt", "bin", "raw", "envi"],
    options: GRID_OPTIONS,
    sideFiles: ["%.hdr", "*.hdr", ...GRID_SIDE_FILES, "%.blw", "%.bpw", "%.bqw", "%.ftw", "*w", "%.wld"],
    read: async (reading) => (await import("./grids/read-headed")).readHeadedGrid(reading),
  },
];

export function formatOf(path: string): Format | undefined {
  return FORMATS.find(({ extensions }) => extensions.includes(extensionOf(path)));
}
