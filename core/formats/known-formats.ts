import type { Dataset } from "../data/dataset";
import type { FileSource } from "../project/recipe";
import { extensionOf } from "./file-names";
import type { Reading } from "./reading";

export type FileKind = "vector" | "raster" | "table";

export interface Format {
  readonly title: string;
  readonly kind: FileKind;
  readonly extensions: readonly string[];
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
    extensions: ["csv", "tsv", "txt"],
    options: ["x", "y", "encoding", "delimiter", "decimal", "headerRow"],
    sideFiles: ["%.prj"],
    read: async (reading) => (await import("./table/read-delimited")).readDelimited(reading),
  },
  {
    title: "GeoTIFF",
    kind: "raster",
    extensions: ["tif", "tiff"],
    options: GRID_OPTIONS,
    sideFiles: [...GRID_SIDE_FILES, "%.tfw", "%.tifw", "%.tiffw", "%.wld", "*.ovr", "*.msk"],
    read: async (reading) => (await import("./tiff/read-geotiff")).readGeoTiff(reading),
  },
];

export function formatOf(path: string): Format | undefined {
  return FORMATS.find(({ extensions }) => extensions.includes(extensionOf(path)));
}
