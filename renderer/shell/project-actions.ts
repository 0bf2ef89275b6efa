import { baseName } from "../../core/formats/file-names";
import { counted } from "../../core/presentation/format";
import { suggestedPath } from "../files/paths";
import { pickFiles, pickSavePath } from "../files/pick";
import { call } from "../state/api";
import { notify } from "../state/messages";
import { currentProject, isActiveJob, refreshInfo, useSession } from "../state/project";
import { flushRecords, hasWaitingEdit } from "../state/records";
import { whileBusy } from "../state/waiting";
import { confirm } from "../ui/questions";

const PROJECTS = { name: "Lodemap projects", extensions: ["lodemap"] };
const RECIPES = { name: "Recipes", extensions: ["json"] };

/** Every change is saved as it is made, so only running jobs can be lost by leaving a project. */
async function leaveFor(activity: string, go: () => Promise<unknown>): Promise<void> {
  const running = useSession.getState().jobs.filter(isActiveJob).length;
  if (
    running > 0 &&
    !(await confirm("Leave this project?", `${counted(running, "running job")} will be cancelled.`, "Leave"))
  )
    return;
  await flushRecords();
  await whileBusy(activity, go());
}

export const newProject = (): Promise<void> => leaveFor("Starting a project", () => call("project.new", {}));
export const closeProject = (): Promise<void> => leaveFor("Closing", () => call("project.close", {}));
export const quit = (): Promise<void> => leaveFor("Quitting", () => call("app.quit", {}));

export function openProject(path: string): Promise<void> {
  return leaveFor(`Opening ${baseName(path)}`, () => call("project.open", { path }));
}

export function openSample(id: string): Promise<void> {
  return leaveFor("Opening the sample", () => call("project.openSample", { id }));
}

export async function ensureProject(): Promise<void> {
  if (!currentProject()) await newProject();
}

export async function chooseProject(): Promise<void> {
  const filters = [{ name: "Projects and recipes", extensions: ["lodemap", "json"] }, PROJECTS, RECIPES];
  const [path] = await pickFiles({ title: "Open a project or recipe", mode: "open", filters });
  if (path) await openProject(path);
}

export async function saveAs(): Promise<void> {
  const path = await pickSavePath(
    "Save the project as",
    [PROJECTS],
    suggestedPath(currentProject()?.title ?? "", "lodemap"),
  );
  if (!path) return;
  await flushRecords();
  await whileBusy("Saving", call("project.saveAs", { path }));
  notify("success", `Saved as ${currentProject()?.path}. From now on each change is saved there as you make it.`);
  await refreshInfo();
}

export async function save(): Promise<void> {
  if (currentProject()?.untitled) return saveAs();
  await flushRecords();
  notify("success", "Saved. Each change is saved as you make it.");
}

export async function pack(): Promise<void> {
  if (currentProject()?.untitled) await saveAs();
  if (currentProject()?.untitled) return;
  await whileBusy("Packing the sources", call("project.pack", {}));
  notify("success", `${currentProject()?.path} now holds all its sources, and can be handed over alone.`);
}

export async function exportRecipe(): Promise<void> {
  const path = await pickSavePath(
    "Export as recipe",
    [RECIPES],
    suggestedPath(`${currentProject()?.title} recipe`, "json"),
  );
  if (!path) return;
  await call("project.exportRecipe", { path });
  notify("success", `Saved ${path}. The command “lodemap run” repeats the analysis from it.`);
}

export function canTravel(way: "undo" | "redo"): boolean {
  return Boolean(currentProject()?.[way]) || (way === "undo" && hasWaitingEdit());
}

export async function travel(way: "undo" | "redo"): Promise<void> {
  await flushRecords();
  await call(`project.${way}`, {});
}
