import type { LayerItem } from "../../core/api/project-state";
import { baseName } from "../../core/formats/file-names";
import type { Box } from "../../core/geometry/box";
import type { GeometryKind } from "../../core/geometry/geometry";
import type { Settings } from "../../core/project/recipe";
import { LAYER_FILTERS, pickFiles } from "../files/pick";
import { askForBox, askForPolygon, ringOf, type Ring } from "../map/requests";
import { ensureProject } from "../shell/project-actions";
import { call } from "../state/api";
import { currentProject, hasRole, isLayer, isUsable, type Item } from "../state/project";
import { useWorkbench } from "../state/workbench";
import { addPolygonLayer, drawnSource } from "./drawings";
import { revealItem } from "./tree-actions";

export async function changeSettings(change: Settings): Promise<void> {
  await call("project.configure", { settings: { ...currentProject()?.settings, ...change } });
}

export const canBeStudyArea = (item: Item): boolean =>
  isLayer(item) && isUsable(item) && (hasRole(item, "polygons") || hasRole(item, "raster"));

export const studyAreaLabel = (layer: Item): string =>
  hasRole(layer, "raster") ? `Cells of ${layer.title} that have a value` : `Polygons of ${layer.title}`;

export function startEditing(id: string): void {
  revealItem(id);
  useWorkbench.setState({ editingId: id, tool: "add-feature" });
}

export function stopEditing(): void {
  useWorkbench.setState({ editingId: null, tool: "pan" });
}

export async function addScratchLayer(kind: GeometryKind): Promise<void> {
  await ensureProject();
  const { id } = await call("layers.add", { source: drawnSource(kind, []), name: `scratch_${kind}` });
  startEditing(id);
}

export function freeName(stem: string, alsoTaken: readonly string[] = []): string {
  const project = currentProject();
  const taken = new Set([...(project?.layers ?? []), ...(project?.steps ?? [])].map(({ name }) => name));
  let name = stem;
  for (let number = 2; taken.has(name) || alsoTaken.includes(name); number++) name = `${stem}_${number}`;
  return name;
}

async function setStudyRing(ring: Ring): Promise<void> {
  await addPolygonLayer(ring, { name: "study_area", asStudyArea: true });
}

/** From a box in map coordinates. */
async function setStudyBox(box: Box): Promise<void> {
  // Where boxes are typed in degrees, a box of the map can only be kept as a shape.
  if (!currentProject()?.frame.typedCrs) return changeSettings({ studyArea: [...box] });
  return setStudyRing(ringOf(box));
}

export async function drawStudyBox(): Promise<void> {
  const box = await askForBox("Drag a box around the study area.");
  if (box) await setStudyBox(box);
}

export async function drawStudyPolygon(): Promise<void> {
  const ring = await askForPolygon("Click round the study area.");
  if (ring) await setStudyRing(ring);
}

/** Asks where a layer's file is now. The main process looks beside it for other missing files. */
export async function relink(layer: LayerItem): Promise<void> {
  const { source } = layer;
  if (!("path" in source)) return;
  const [path] = await pickFiles({ title: `Find ${baseName(source.path)}`, mode: "open", filters: LAYER_FILTERS.any });
  if (path) await call("layers.setSource", { id: layer.id, source: { ...source, path } });
}

/** Takes a changed file as it now is. */
export async function acceptChange({ id, source }: LayerItem): Promise<void> {
  await call("layers.setSource", { id, source });
}
