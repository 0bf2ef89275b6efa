import type { MenuEntry } from "../../core/api/bridge";
import { goToBookmark, removeBookmark } from "../map/map-actions";
import { openOperation } from "../operations/actions";
import { openProject, openSample } from "../shell/project-actions";
import { attempt } from "../state/messages";
import { currentProject, useSession } from "../state/project";
import { getRecord } from "../state/records";
import type { MenuAction, MenuItem } from "../ui/Menu";
import { allCommands, commandItems } from "./controls";

type Sections = (string | MenuAction)[][];

const idsFrom = (prefix: string) => allCommands().flatMap(({ id }) => (id.startsWith(prefix) ? id : []));
const submenu = (label: string, ...sections: Sections): MenuAction => ({ label, items: commandItems(sections) });

export function bookmarkItems(): MenuItem[] {
  const bookmarks = getRecord("bookmarks");
  const removals = bookmarks.map(({ title }, index) => ({ label: title, run: () => removeBookmark(index) }));
  return commandItems([
    bookmarks.map((bookmark) => ({ label: bookmark.title, run: () => goToBookmark(bookmark) })),
    ["view.bookmark", submenu("Remove a bookmark", removals)],
  ]);
}

export const scratchItems = (): MenuItem[] => commandItems([idsFrom("layer.new-")]);

function operationMenus(): MenuAction[] {
  const disabled = currentProject() === null;
  return [...Map.groupBy(useSession.getState().operations, ({ group }) => group)].map(([group, operations]) =>
    submenu(
      group,
      operations.map(({ id, title }) => ({ label: `${title}…`, disabled, run: () => openOperation(id) })),
    ),
  );
}

const MENUS: Record<string, () => Sections> = {
  Project: () => {
    const { recent = [], samples = [] } = useSession.getState().info ?? {};
    return [
      [
        "project.new",
        "project.open",
        submenu(
          "Open recent",
          recent.map(({ title, path }) => ({ label: title, run: () => openProject(path) })),
        ),
        submenu(
          "Open a sample",
          samples.map(({ id, title }) => ({ label: title, run: () => openSample(id) })),
        ),
      ],
      ["project.save", "project.save-as", "project.pack"],
      ["project.report", "project.recipe", "view.export"],
      ["project.properties"],
      ["project.close", "project.quit"],
    ];
  },
  Edit: () => [["edit.undo", "edit.redo"], ["tool.select", "edit.deselect"], ["layer.edit"]],
  View: () => [
    ["tool.pan", "tool.identify", "tool.measure", "tool.measure-area"],
    ["view.zoom-in", "view.zoom-out", "view.zoom-full", "layer.zoom", "view.zoom-selection"],
    [
      "view.new-map",
      "view.swipe",
      { label: "Bookmarks", items: bookmarkItems() },
      submenu("Decorations", idsFrom("decoration.")),
    ],
    [submenu("Panels", idsFrom("panel."), idsFrom("layout.")), submenu("Theme", idsFrom("theme."))],
  ],
  Layer: () => [
    [
      "layer.add",
      "layer.add-vector",
      "layer.add-raster",
      "layer.add-table",
      { label: "New scratch layer", items: scratchItems() },
    ],
    ["layer.table", "layer.style", "layer.properties", "layer.source", "layer.relink"],
    ["layer.study-area", "layer.view", "layer.export"],
    ["layer.add-group", "layer.rename", "layer.remove", "layer.show-all", "layer.hide-all"],
  ],
  Analysis: () => [
    ["analysis.study-area", "analysis.rerun"],
    operationMenus(),
    ["panel.toolbox", "panel.history", "panel.results"],
  ],
  Help: () => [
    ["help.manual", "help.tutorial", "help.choosing", "help.operations"],
    ["help.locator", "panel.checklist", "help.shortcuts"],
    ["help.about"],
  ],
};

export const MENU_TITLES = Object.keys(MENUS);

export const menuItems = (title: string): MenuItem[] => commandItems(MENUS[title]());

let nativeActions = new Map<string, MenuAction>();

/** The same menus for the Electron shell. An entry's id is its path of labels. */
export function nativeMenus(): MenuEntry[] {
  const actions = new Map<string, MenuAction>();
  const entryOf = (item: MenuItem, path: string): MenuEntry => {
    if (item === "separator") return { type: "separator" };
    const { label, items, shortcut, disabled, checked } = item;
    let id = `${path}/${label}`;
    while (actions.has(id)) id += "+";
    actions.set(id, item);
    if (items) return { type: "submenu", label, entries: items.map((inner) => entryOf(inner, id)) };
    return { type: "command", id, label, shortcut, enabled: !disabled, checked };
  };
  const menus = MENU_TITLES.map((label) => entryOf({ label, items: menuItems(label) }, ""));
  nativeActions = actions;
  return menus;
}

export function runNativeEntry(id: string): void {
  // A modal dialog shuts off the page, but not the system's menus.
  if (document.querySelector("dialog:modal")) return;
  attempt(() => nativeActions.get(id)?.run?.());
}
