import {
  BookmarkPlus,
  Columns2,
  Hand,
  History,
  ImageDown,
  Info,
  Maximize,
  Ruler,
  SquareDashedMousePointer,
  SquareSplitHorizontal,
  TriangleRight,
  Wrench,
  ZoomIn,
  ZoomOut,
  type LucideIcon,
} from "lucide-react";
import { fullExtent, zoomBy, zoomToBox } from "../map/camera";
import {
  addBookmark,
  exportMapPicture,
  openMapView,
  toggleDecoration,
  toggleSwipe,
  zoomToSelection,
} from "../map/map-actions";
import { cyclePanels, PANELS, resetLayout, showPanel, type PanelId } from "../shell/dock";
import { itemById, useSession, type Item } from "../state/project";
import { getRecord } from "../state/records";
import { clearSelections, selectionOf } from "../state/selection";
import { chooseTheme, useThemeStore } from "../state/theme";
import { activeItem, useWorkbench, type Tool } from "../state/workbench";
import { always, type Command } from "./command";

function tool(name: Tool, title: string, icon: LucideIcon, shortcut?: string): Command {
  const run = () => useWorkbench.setState({ tool: name, editingId: null });
  return {
    id: `tool.${name}`,
    title,
    icon,
    shortcuts: shortcut ? [shortcut] : [],
    checked: () => useWorkbench.getState().tool === name,
    run,
  };
}

const PANEL_EXTRAS: Partial<Record<PanelId, Partial<Command>>> = {
  map: { shortcuts: ["Ctrl+0"] },
  layers: { shortcuts: ["Ctrl+1"] },
  browser: { shortcuts: ["Ctrl+2"] },
  styling: { shortcuts: ["Ctrl+3"] },
  toolbox: { icon: Wrench, shortcuts: ["Ctrl+Alt+T"] },
  results: { shortcuts: ["Ctrl+Alt+R"] },
  history: { icon: History, shortcuts: ["Ctrl+Alt+H"] },
};

const DECORATIONS = {
  legend: "Legend on the map",
  scaleBar: "Scale bar",
  northArrow: "North arrow",
  grid: "Coordinate grid",
};
const THEMES = { system: "Theme of the system", light: "Light theme", dark: "Dark theme" };

const keysOf = <Key extends string>(record: Record<Key, unknown>) => Object.keys(record) as Key[];

/** The active layer if it has a selection, and otherwise any that has. */
const withSelection = () => [activeItem(), ...useSession.getState().items].find((item) => item && selectionOf(item));

export const viewCommands = (): Command[] => [
  tool("pan", "Pan", Hand),
  tool("identify", "Identify", Info, "Ctrl+Shift+I"),
  tool("select", "Select features", SquareDashedMousePointer),
  tool("measure", "Measure a line", Ruler, "Ctrl+Shift+M"),
  tool("measure-area", "Measure an area", TriangleRight, "Ctrl+Shift+J"),
  {
    id: "edit.deselect",
    title: "Deselect all",
    shortcuts: ["Ctrl+Shift+A", "Ctrl+Alt+A"],
    enabled: () => Boolean(withSelection()),
    run: clearSelections,
  },
  { id: "view.zoom-in", title: "Zoom in", icon: ZoomIn, shortcuts: ["Ctrl+Alt++", "Ctrl+Alt+="], run: () => zoomBy(2) },
  { id: "view.zoom-out", title: "Zoom out", icon: ZoomOut, shortcuts: ["Ctrl+Alt+-"], run: () => zoomBy(0.5) },
  {
    id: "view.zoom-full",
    title: "Zoom to all",
    icon: Maximize,
    shortcuts: ["Ctrl+Shift+F"],
    run: () => zoomToBox(fullExtent()),
  },
  {
    id: "view.zoom-selection",
    title: "Zoom to the selection",
    shortcuts: ["Ctrl+J"],
    enabled: () => Boolean(withSelection()),
    run: () => zoomToSelection(withSelection() as Item),
  },
  { id: "view.new-map", title: "New map view", icon: Columns2, shortcuts: ["Ctrl+M"], run: () => openMapView() },
  {
    id: "view.swipe",
    title: "Swipe the active layer",
    icon: SquareSplitHorizontal,
    checked: () => itemById(useWorkbench.getState().swipeId) !== undefined,
    run: toggleSwipe,
  },
  { id: "view.bookmark", title: "New bookmark…", icon: BookmarkPlus, shortcuts: ["Ctrl+B"], run: addBookmark },
  { id: "view.export", title: "Export the map as PNG…", icon: ImageDown, run: exportMapPicture },
  ...keysOf(DECORATIONS).map((name) => ({
    id: `decoration.${name}`,
    title: DECORATIONS[name],
    checked: () => getRecord("decorations")[name],
    run: () => toggleDecoration(name),
  })),
  ...keysOf(THEMES).map((choice) => ({
    id: `theme.${choice}`,
    title: THEMES[choice],
    enabled: always,
    checked: () => useThemeStore.getState().choice === choice,
    run: () => chooseTheme(choice),
  })),
  ...keysOf(PANELS).map((id) => ({
    id: `panel.${id}`,
    title: `${PANELS[id].title} panel`,
    ...PANEL_EXTRAS[id],
    run: () => showPanel(id),
  })),
  { id: "layout.next", title: "Go to the next panel", shortcuts: ["Ctrl+F6"], run: cyclePanels },
  { id: "layout.reset", title: "Reset the layout", run: resetLayout },
];
