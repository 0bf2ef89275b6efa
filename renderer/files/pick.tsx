import type { FilePickerOptions } from "../../core/api/bridge";
import { FORMATS, type FileKind } from "../../core/formats/known-formats";
import { nativeShell } from "../state/api";
import { openDialog } from "../ui/dialogs";
import { FilePicker } from "./FilePicker";
import { folderOf, mayReplace, rememberFolder, startFolder, withOfferedExtension } from "./paths";

type Filters = FilePickerOptions["filters"];

const filterOf = (name: string, kind: FileKind) => ({
  name,
  extensions: FORMATS.flatMap((format) => (format.kind === kind ? format.extensions : [])),
});
const VECTORS = filterOf("Vector layers", "vector");
const RASTERS = filterOf("Rasters", "raster");
const TABLES = filterOf("Tables", "table");
const LAYERS = { name: "All layers", extensions: [VECTORS, RASTERS, TABLES].flatMap(({ extensions }) => extensions) };
const EVERYTHING = { name: "All files", extensions: ["*"] };

export const LAYER_FILTERS = {
  any: [LAYERS, VECTORS, RASTERS, TABLES, EVERYTHING],
  vector: [VECTORS, EVERYTHING],
  raster: [RASTERS, EVERYTHING],
  table: [TABLES, EVERYTHING],
} satisfies Record<string, Filters>;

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
