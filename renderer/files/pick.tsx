import type { FilePickerOptions } from "../../core/api/bridge";
import { extensionOf } from "../../core/formats/file-names";
import { nativeShell } from "../state/api";
import { openDialog } from "../ui/dialogs";
import { FilePicker } from "./FilePicker";
import { folderOf, mayReplace, rememberFolder, startFolder, withOfferedExtension } from "./paths";

type Filters = FilePickerOptions["filters"];

const VECTORS = { name: "Vector layers", extensions: ["shp", "gpkg", "geojson", "json", "kml", "kmz", "zip", "shz"] };
const RASTERS = {
  name: "Rasters",
  extensions: ["tif", "tiff", "asc", "ers", "grd", "bil", "bip", "bsq", "dat", "img", "flt", "bin", "raw", "envi"],
};
const TABLES = { name: "Tables", extensions: ["csv", "tsv", "txt", "xyz", "xlsx", "xlsm"] };
const LAYERS = { name: "All layers", extensions: [VECTORS, RASTERS, TABLES].flatMap(({ extensions }) => extensions) };
const EVERYTHING = { name: "All files", extensions: ["*"] };

export const LAYER_FILTERS = {
  any: [LAYERS, VECTORS, RASTERS, TABLES, EVERYTHING],
  vector: [VECTORS, EVERYTHING],
  raster: [RASTERS, EVERYTHING],
  table: [TABLES, EVERYTHING],
} satisfies Record<string, Filters>;

export const isTablePath = (path: string): boolean => TABLES.extensions.includes(extensionOf(path));

/** By the system's dialog where there is one. No paths if the user cancelled. */
export async function pickFiles(given: FilePickerOptions): Promise<string[]> {
  const options = { ...given, defaultPath: given.defaultPath ?? startFolder() };
  const paths = await (nativeShell()?.pickFiles(options) ??
    openDialog<string[]>((close) => <FilePicker options={options} close={close} />));
  if (paths?.[0]) rememberFolder(folderOf(paths[0]));
  return paths ?? [];
}

export async function pickSavePath(title: string, filters: Filters, defaultPath: string): Promise<string | undefined> {
  const [picked] = await pickFiles({ title, mode: "save", filters, defaultPath });
  if (!picked) return undefined;
  // A system's dialog may leave the extension off, and has then asked about replacing another file.
  const path = withOfferedExtension(picked, filters, filters[0].extensions[0]);
  return path === picked || (await mayReplace(path)) ? path : undefined;
}
