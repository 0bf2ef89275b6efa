import type { Statistics } from "../../core/api/contract";
import type { Column } from "../../core/data/dataset";
import { UserError } from "../../core/errors";
import type { Geometry } from "../../core/geometry/geometry";
import { rememberer } from "../../core/rememberer";
import { call } from "./api";
import { currentProject, itemById, itemByName, useSession, type Item } from "./project";

/** Changes whenever the study area does. */
function studyAreaKey(): string {
  const area = currentProject()?.settings.studyArea;
  return typeof area === "string" ? (itemByName(area)?.key ?? "") : String(area);
}

/** Changes whenever anything that a step or an expression could read does. */
export function inputsKey(): string {
  const { project, items } = useSession.getState();
  return JSON.stringify([project?.settings, items.map((item) => [item.name, item.key, "stale" in item && item.stale])]);
}

export const useInputsKey = (): string => useSession(inputsKey);

/** Changes whenever what the item draws does. A surface with no bounds of its own is drawn over the study area. */
export function contentKey(item: Item): string {
  const bounded = "source" in item || item.info?.count != null;
  return `${currentProject()?.id} ${item.id} ${item.key} ${bounded ? "" : studyAreaKey()}`;
}

/**
 * Data are asked for by name, and answered from the project as it then is. So an answer belongs to a key only if
 * that key `holds` from the asking to the answer: any other, once remembered, would come back after an undo.
 */
export async function askWhile<Value>(holds: () => boolean, ask: () => Promise<Value>): Promise<Value> {
  while (holds()) {
    let held = true;
    const stopWatching = useSession.subscribe(() => (held &&= holds()));
    const answer = ask();
    await Promise.allSettled([answer]);
    stopWatching();
    if (held) return answer;
  }
  throw new UserError("cancelled", "The project has changed meanwhile.");
}

/** The content key of the item with this id as the project now stands; null if it has gone. */
export function presentKey(id: string): string | null {
  const item = itemById(id);
  return item ? contentKey(item) : null;
}

function askAbout<Value>(item: Item, ask: (name: string) => Promise<Value>): Promise<Value> {
  const key = contentKey(item);
  return askWhile(
    () => presentKey(item.id) === key,
    () => ask((itemById(item.id) ?? item).name),
  );
}

const geometries = rememberer<Geometry>(48);
const columns = rememberer<Column>(24);
const statistics = rememberer<Statistics>(200);

export function loadGeometry(item: Item): Promise<Geometry> {
  return geometries(contentKey(item), () => askAbout(item, (name) => call("data.geometry", { name })));
}

export function loadColumn(item: Item, field: string): Promise<Column> {
  return columns(`${contentKey(item)} ${field}`, () => askAbout(item, (name) => call("data.column", { name, field })));
}

export function loadStatistics(item: Item, field?: string): Promise<Statistics> {
  return statistics(`${contentKey(item)} ${field ?? ""}`, () =>
    askAbout(item, (name) => call("data.statistics", { name, field })),
  );
}
