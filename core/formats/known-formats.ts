import type { FileSource } from "../project/recipe";
import { extensionOf } from "./file-names";

export type FileKind = "vector" | "raster" | "table";

export type FormatId =
  | "shapefile"
  | "zipped-shapefile"
  | "geopackage"
  | "kml"
  | "geojson"
  | "delimited"
  | "xlsx"
  | "geotiff"
  | "esri-ascii"
  | "surfer"
  | "er-mapper"
  | "headed-grid";

export interface Format {
  readonly id: FormatId;
  readonly title: string;
  readonly kind: FileKind;
  readonly extensions: readonly string[];
  /** How its files begin, where they are often saved under another format's extension, such as .txt. */
  readonly signature?: RegExp;
  /** The layer options that it heeds, beside `crs`. */
  readonly options: readonly Exclude<keyof FileSource, "path" | "crs">[];
  /** The side files that may belong to it. "*" is the file's whole name, and "%" its name without the extension. */
  readonly sideFiles: readonly string[];
}

const GRID_OPTIONS = ["band", "nodata", "categorical"] as const;
const GRID_SIDE_FILES = ["%.prj", "*.aux.xml", "*.vat.dbf", "*.vat.cpg"];

export const FORMATS: readonly Format[] = [
  {
    id: "shapefile",
    title: "Shapefile",
    kind: "vector",
    extensions: ["shp"],
    options: ["encoding"],
    sideFiles: ["%.shx", "%.dbf", "%.prj", "%.cpg"],
  },
  {
    id: "zipped-shapefile",
    title: "Zipped shapefile",
    kind: "vector",
    extensions: ["zip", "shz"],
    options: ["layer", "encoding"],
    sideFiles: [],
  },
  {
    id: "geopackage",
    title: "GeoPackage",
    kind: "vector",
    extensions: ["gpkg"],
    options: ["layer"],
    sideFiles: ["*-wal"],
  },
  {
    id: "kml",
    title: "KML",
    kind: "vector",
    extensions: ["kml", "kmz"],
    options: ["layer", "encoding"],
    sideFiles: [],
  },
  {
    id: "geojson",
    title: "GeoJSON",
    kind: "vector",
    extensions: ["geojson", "json"],
    options: ["layer", "encoding"],
    sideFiles: [],
  },
  {
    id: "delimited",
    title: "Delimited text",
    kind: "table",
    extensions: ["csv", "tsv", "txt", "xyz"],
    options: ["x", "y", "encoding", "delimiter", "decimal", "headerRow"],
    sideFiles: ["%.prj"],
  },
  {
    id: "xlsx",
    title: "Excel workbook",
    kind: "table",
    extensions: ["xlsx", "xlsm"],
    options: ["layer", "x", "y", "decimal", "headerRow"],
    sideFiles: [],
  },
  {
    id: "geotiff",
    title: "GeoTIFF",
    kind: "raster",
    extensions: ["tif", "tiff"],
    options: GRID_OPTIONS,
    sideFiles: [...GRID_SIDE_FILES, "%.tfw", "%.tifw", "%.tiffw", "%.wld", "*.ovr", "*.msk"],
  },
  {
    id: "esri-ascii",
    title: "Esri ASCII grid",
    kind: "raster",
    extensions: ["asc"],
    signature: /^(\xef\xbb\xbf)?\s*(ncols|nrows)[ \t]+\d/i,
    options: GRID_OPTIONS,
    sideFiles: GRID_SIDE_FILES,
  },
  {
    id: "surfer",
    title: "Surfer grid",
    kind: "raster",
    extensions: ["grd"],
    signature: /^DSAA\s/,
    options: GRID_OPTIONS,
    sideFiles: GRID_SIDE_FILES,
  },
  {
    id: "er-mapper",
    title: "ER Mapper grid",
    kind: "raster",
    extensions: ["ers"],
    options: GRID_OPTIONS,
    sideFiles: ["%", ...GRID_SIDE_FILES],
  },
  {
    id: "headed-grid",
    title: "ENVI or Esri binary grid",
    kind: "raster",
    extensions: ["dat", "img", "bil", "bip", "bsq", "flt", "bin", "raw", "envi"],
    options: GRID_OPTIONS,
    sideFiles: ["%.hdr", "*.hdr", ...GRID_SIDE_FILES, "%.blw", "%.bpw", "%.bqw", "%.ftw", "*w", "%.wld"],
  },
];

export function formatOf(path: string): Format | undefined {
  return FORMATS.find(({ extensions }) => extensions.includes(extensionOf(path)));
}

/** What a file of this name would hold; null if Lodemap does not read such files, or it is only a side file. */
export function kindOfFile(fileName: string): FileKind | null {
  return formatOf(fileName)?.kind ?? null;
}
