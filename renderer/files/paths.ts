import type { FilePickerOptions } from "../../core/api/bridge";
import { baseName, besideFile, extensionOf, findName } from "../../core/formats/file-names";
import { call } from "../state/api";
import { currentProject, useSession } from "../state/project";
import { confirm } from "../ui/questions";

/** With its closing separator, which a root needs. */
export const folderOf = (path: string): string => besideFile(path, "");

/** A typed name in a folder, unless it is a whole path already. */
export function pathIn(folder: string, name: string): string {
  if (/^([/\\~]|[a-z]:)/i.test(name)) return name;
  return /[/\\]$/.test(folder) ? folder + name : folder + (folder.includes("\\") ? "\\" : "/") + name;
}

/** A relative path starts from the project's folder, or from the user's home until the project has one. */
export async function fileExists(path: string): Promise<boolean> {
  const project = currentProject();
  const folder = folderOf(pathIn(project?.untitled === false ? folderOf(project.path) : "~", path));
  const listing = await call("files.list", { path: folder }).catch(() => null);
  const names = listing?.entries.map(({ name }) => name) ?? [];
  // On Windows and macOS, writing "Map.tif" replaces "map.tif".
  const ignoresCase = /Windows|Mac/.test(navigator.userAgent);
  return ignoresCase ? findName(names, baseName(path)) !== undefined : names.includes(baseName(path));
}

/** With the `usual` extension added, unless it ends in one that some filter offers. */
export function withOfferedExtension(path: string, filters: FilePickerOptions["filters"], usual: string): string {
  return filters.some(({ extensions }) => extensions.includes(extensionOf(path))) ? path : `${path}.${usual}`;
}

/** Asks, if there is a file to lose. */
export async function mayReplace(path: string): Promise<boolean> {
  return !(await fileExists(path)) || confirm("Replace the file?", `${baseName(path)} is there already.`, "Replace");
}

let lastFolder: string | undefined;

export function rememberFolder(folder: string): void {
  lastFolder = folder;
}

/** The folder last used, else the project's, else the user's home. */
export function startFolder(): string {
  const project = currentProject();
  return (
    lastFolder ??
    (project?.untitled === false ? folderOf(project.path) : (useSession.getState().info?.places[0]?.path ?? "~"))
  );
}

/** For a file about something with this title. */
export function suggestedPath(title: string, extension: string): string {
  const stem = title
    .replace(/[^\p{L}\p{N}_ ,()-]+/gu, " ")
    .replace(/\s+/g, " ")
    .trim()
    .slice(0, 80);
  return pathIn(startFolder(), `${stem || "untitled"}.${extension}`);
}
