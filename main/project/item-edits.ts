import { isDeepStrictEqual } from "node:util";
import type { RequestOf } from "../../core/api/contract";
import { UserError } from "../../core/errors";
import { gone } from "./layer-edits";
import { nameFault } from "./names";
import type { Project } from "./project";
import { itemsOf, withGround, withLayer, withStep, withStudyArea, withView, type Content } from "./records";
import { edit } from "./settle";

function itemWithId(content: Content, id: string) {
  const item = itemsOf(content).find((each) => each.id === id);
  if (!item) throw gone();
  return item;
}

export function renameItem(project: Project, { id, title: typed }: RequestOf<"items.rename">): Promise<void> {
  return edit(project, (content) => {
    const item = itemWithId(content, id);
    const title = typed.trim();
    if (title === "") throw new UserError("bad-name", `Give "${item.title}" a name.`, { parameter: "title" });
    const used = [...content.steps.values()].some(({ inputs }) => inputs.includes(item.name));
    const name = used || nameFault(title, project.takenNames(content, id)) ? item.name : title;
    const renamed =
      "op" in item ? withStep(content, { ...item, name, title }) : withLayer(content, { ...item, name, title });
    const isStudyArea = content.ground.settings.studyArea === item.name;
    return [`Rename ${item.title}`, isStudyArea ? withStudyArea(renamed, name) : renamed];
  });
}

export function removeItems(project: Project, { ids, records = {} }: RequestOf<"items.remove">): Promise<void> {
  return edit(project, (content) => {
    const items = ids.map((id) => itemWithId(content, id));
    const without = <Item>(table: ReadonlyMap<string, Item>) => new Map([...table].filter(([id]) => !ids.includes(id)));
    const rest = withView({ ...content, layers: without(content.layers), steps: without(content.steps) }, records);
    const losesStudyArea = items.some(({ name }) => name === content.ground.settings.studyArea);
    const what = items.length === 1 ? items[0].title : items.length === 0 ? "group" : `${items.length} items`;
    return [`Remove ${what}`, losesStudyArea ? withStudyArea(rest, undefined) : rest];
  });
}

export function configure(project: Project, request: RequestOf<"project.configure">): Promise<void> {
  return edit(project, (content) => {
    const { heading, ground } = content;
    const { title = heading.title, notes = heading.notes, settings = ground.settings } = request;
    const newArea = !isDeepStrictEqual(settings.studyArea, ground.settings.studyArea);
    const edited = withGround({ ...content, heading: { title: title.trim() || heading.title, notes } }, { settings });
    return [newArea ? "Set the study area" : "Change the project's properties", edited];
  });
}

/** It needs no worker, so it does not wait its turn: a tick in the layer tree answers while a large file is read. */
export function setView(project: Project, { records, undoLabel }: RequestOf<"project.setView">): void {
  const { content } = project;
  project.commit(content, withView(content, records), undoLabel === undefined ? undefined : { text: undoLabel });
}
