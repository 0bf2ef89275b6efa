import { toProblem } from "../../core/errors";
import { baseName, extensionOf } from "../../core/formats/file-names";
import { kindOfFile } from "../../core/formats/known-formats";
import { revealItem } from "../layers/tree-actions";
import { ensureProject, openProject } from "../shell/project-actions";
import { call, nativeShell } from "../state/api";
import { notify, report } from "../state/messages";
import { itemById } from "../state/project";
import { whileBusy } from "../state/waiting";
import { PATH_TYPE } from "./FileList";
import { importWithOptions } from "./ImportDialog";
import { folderOf } from "./paths";
import { LAYER_FILTERS, pickFiles } from "./pick";

/** Shows a new layer, and says what was doubtful about it. */
export function welcomeLayer(id: string): void {
  revealItem(id);
  for (const warning of itemById(id)?.warnings ?? []) notify("warning", warning);
}

async function addFile(path: string): Promise<void> {
  if (kindOfFile(path) === "table") return importWithOptions({ path });
  await ensureProject();
  try {
    const { id } = await whileBusy(`Reading ${baseName(path)}`, call("layers.add", { source: { path } }));
    welcomeLayer(id);
  } catch (error) {
    // An option, such as which layer of several, would settle it.
    if (toProblem(error).parameter) await importWithOptions({ path });
    else report(error);
  }
}

/** A table, and any file that leaves a question open, goes through the import dialog. */
export async function addFiles(paths: readonly string[]): Promise<void> {
  for (const path of paths) await addFile(path);
}

export async function chooseAndAdd(kind: keyof typeof LAYER_FILTERS): Promise<void> {
  const title = kind === "any" ? "Add layers" : `Add ${kind} layers`;
  await addFiles(await pickFiles({ title, mode: "open-several", filters: LAYER_FILTERS[kind] }));
}

async function openPaths(paths: readonly string[]): Promise<void> {
  const { entries } = await call("files.list", { path: folderOf(paths[0]) });
  const kindOf = (path: string) => entries.find((entry) => entry.name === baseName(path))?.kind;
  const project = paths.find((path) => kindOf(path) === "project" || kindOf(path) === "recipe");
  if (project) return openProject(project);
  // Side files come along in a drop, and belong to their layer. With nothing else, the reader says what is wrong.
  const layers = paths.filter((path) => kindOf(path) !== "other");
  await addFiles(layers.length > 0 ? layers : paths.slice(0, 1));
}

async function upload(dropped: readonly File[]): Promise<void> {
  if (dropped.some(({ name }) => extensionOf(name) === "lodemap")) {
    return notify("info", "A browser window is not told where a dropped file lies. Open the project with Ctrl+O.");
  }
  await ensureProject();
  const files = await Promise.all(dropped.map(async (file) => ({ name: file.name, bytes: await file.bytes() })));
  const { ids, pending, problems } = await whileBusy("Reading the dropped files", call("layers.upload", { files }));
  ids.forEach(welcomeLayer);
  for (const { message } of problems) notify("error", message);
  for (const source of pending) await importWithOptions(source);
}

export const holdsFiles = ({ types }: DataTransfer): boolean => types.includes("Files") || types.includes(PATH_TYPE);

/** Files from outside, or one from the Browser panel. */
export async function receiveDrop(transfer: DataTransfer): Promise<void> {
  const [listed, files] = [transfer.getData(PATH_TYPE), [...transfer.files]];
  const paths = listed ? [listed] : files.map((file) => nativeShell()?.pathOf(file) ?? "");
  if (paths.length > 0) await (paths.every(Boolean) ? openPaths(paths) : upload(files));
}
