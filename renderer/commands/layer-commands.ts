import {
  Columns2,
  Download,
  Eye,
  EyeOff,
  FolderPlus,
  Frame,
  Grid3x3,
  Info,
  LayersPlus,
  Palette,
  Pencil,
  ScanSearch,
  Sheet,
  Table2,
  Trash2,
  Waypoints,
} from "lucide-react";
import { chooseAndAdd } from "../files/add-layers";
import { importWithOptions } from "../files/ImportDialog";
import {
  addScratchLayer,
  canBeStudyArea,
  changeSettings,
  relink,
  startEditing,
  stopEditing,
} from "../layers/layer-actions";
import { showProperties } from "../layers/PropertiesDialog";
import { nudgeNode, rowOf, rowsOf } from "../layers/tree";
import { addGroup, changeTree, currentTree, removeItems, setAllVisible, titleOfNode } from "../layers/tree-actions";
import { zoomToBox } from "../map/camera";
import { drawnExtent, unitedExtent } from "../map/extents";
import { openMapView } from "../map/map-actions";
import { editStep, exportItem, rerunSteps, showResult } from "../operations/actions";
import { showPanel } from "../shell/dock";
import { drawnAs, isDrawnLayer, isLayer, isStep, isUsable, itemById, type Item } from "../state/project";
import { activeItem, useWorkbench } from "../state/workbench";
import { always, type Command } from "./command";

type Action = Pick<Command, "enabled" | "run">;

/** Acts on the active item, if it passes a test. */
function onItem(test: (item: Item) => unknown, act: (item: Item) => unknown): Action {
  const target = () => [activeItem()].find((item) => item && test(item));
  return { enabled: () => target() !== undefined, run: () => act(target() as Item) };
}

/** Acts on the active row of the layer tree, which may be a group. */
function onRow(act: (id: string) => unknown): Action {
  const row = () => rowOf(currentTree(), useWorkbench.getState().activeId);
  return { enabled: () => row() !== undefined, run: () => act(row()?.node.id ?? "") };
}

const isDrawn = (item: Item) => drawnAs(item) && isUsable(item);
const fileOf = (item: Item) => (isLayer(item) && "path" in item.source ? item.source : undefined);

function zoomToRow(id: string): void {
  const items = rowsOf(currentTree())
    .filter(({ node, parents }) => [node, ...parents].some((one) => one.id === id))
    .flatMap(({ node }) => itemById(node.id) ?? []);
  zoomToBox(unitedExtent(items.map(drawnExtent)));
}

function startRenaming(renamingId: string): void {
  showPanel("layers", { focus: false });
  useWorkbench.setState({ renamingId });
}

const nudge = (step: 1 | -1) =>
  onRow((id) => changeTree((tree) => nudgeNode(tree, id, step), `Move ${titleOfNode(id)}`));

const add = (kind: Parameters<typeof chooseAndAdd>[0]): Action => ({ enabled: always, run: () => chooseAndAdd(kind) });

export const layerCommands = (): Command[] => [
  { id: "layer.add", title: "Add layers…", icon: LayersPlus, shortcuts: ["Ctrl+L"], ...add("any") },
  {
    id: "layer.add-vector",
    title: "Add vector layer…",
    icon: Waypoints,
    shortcuts: ["Ctrl+Shift+V"],
    ...add("vector"),
  },
  { id: "layer.add-raster", title: "Add raster layer…", icon: Grid3x3, shortcuts: ["Ctrl+Shift+R"], ...add("raster") },
  { id: "layer.add-table", title: "Add table of points…", icon: Sheet, shortcuts: ["Ctrl+Shift+T"], ...add("table") },
  ...(["points", "lines", "polygons"] as const).map((kind) => ({
    id: `layer.new-${kind}`,
    title: `New scratch layer of ${kind}`,
    run: () => addScratchLayer(kind),
  })),
  {
    id: "layer.edit",
    title: "Edit the scratch layer",
    icon: Pencil,
    shortcuts: ["Ctrl+E"],
    checked: () => useWorkbench.getState().editingId !== null && useWorkbench.getState().editingId === activeItem()?.id,
    ...onItem(isDrawnLayer, ({ id }) => (useWorkbench.getState().editingId === id ? stopEditing() : startEditing(id))),
  },
  { id: "layer.zoom", title: "Zoom to layer", icon: ScanSearch, ...onRow(zoomToRow) },
  { id: "layer.table", title: "Attribute table", icon: Table2, shortcuts: ["F6"], run: () => showPanel("table") },
  { id: "layer.style", title: "Layer styling", icon: Palette, shortcuts: ["F7"], run: () => showPanel("styling") },
  { id: "layer.result", title: "Show its result", ...onItem(isStep, ({ id }) => showResult(id)) },
  { id: "layer.settings", title: "Change its settings…", ...onItem(isStep, (item) => isStep(item) && editStep(item)) },
  { id: "layer.rerun", title: "Run it again", ...onItem(isStep, ({ id }) => rerunSteps([id])) },
  {
    id: "layer.study-area",
    title: "Use as the study area",
    icon: Frame,
    ...onItem(canBeStudyArea, ({ name }) => changeSettings({ studyArea: name })),
  },
  {
    id: "layer.view",
    title: "Show in a new map view",
    icon: Columns2,
    ...onItem(isDrawn, (item) => openMapView({ items: [item] })),
  },
  { id: "layer.export", title: "Export layer…", icon: Download, ...onItem(isDrawn, exportItem) },
  {
    id: "layer.source",
    title: "CRS and reading options…",
    ...onItem(
      (item) => fileOf(item) && isUsable(item),
      (item) => isLayer(item) && "path" in item.source && importWithOptions(item.source, item),
    ),
  },
  { id: "layer.relink", title: "Change its file…", ...onItem(fileOf, (item) => isLayer(item) && relink(item)) },
  { id: "layer.rename", title: "Rename", shortcuts: ["F2"], ...onRow(startRenaming) },
  { id: "layer.group", title: "Put in a new group", ...onRow(addGroup) },
  { id: "layer.up", title: "Move up", ...nudge(-1) },
  { id: "layer.down", title: "Move down", ...nudge(1) },
  { id: "layer.remove", title: "Remove layer or group", icon: Trash2, shortcuts: ["Ctrl+D"], ...onRow(removeItems) },
  { id: "layer.properties", title: "Layer properties…", icon: Info, ...onItem(drawnAs, showProperties) },
  { id: "layer.add-group", title: "Add a group", icon: FolderPlus, run: () => addGroup() },
  {
    id: "layer.show-all",
    title: "Show all layers",
    icon: Eye,
    shortcuts: ["Ctrl+Shift+U"],
    run: () => setAllVisible(true),
  },
  {
    id: "layer.hide-all",
    title: "Hide all layers",
    icon: EyeOff,
    shortcuts: ["Ctrl+Shift+H"],
    run: () => setAllVisible(false),
  },
];
