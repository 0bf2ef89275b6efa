import type OlMap from "ol/Map";
import type { Bookmark, Decorations } from "../../core/project/view";
import { pngBytes, saveFile } from "../files/save";
import { visibleIds } from "../layers/tree";
import { currentTree } from "../layers/tree-actions";
import { showMapPanel } from "../shell/dock";
import { loadGeometry } from "../state/layer-data";
import { notify } from "../state/messages";
import { crsLabel, currentProject, drawnAs, isUsable, itemById, type Item } from "../state/project";
import { getRecord, setRecord } from "../state/records";
import { selectionOf } from "../state/selection";
import { useWorkbench } from "../state/workbench";
import { askName } from "../ui/questions";
import { activeMap, visibleBox, zoomToBox } from "./camera";
import { maskedExtent } from "./features";
import { targetOf } from "./map-context";

const visibleItems = (): Item[] =>
  visibleIds(currentTree())
    .flatMap((id) => itemById(id) ?? [])
    .filter(isUsable);

/**
 * Opens a map beside the main one, linked with it. It shows these items under the visible points and lines, or with
 * none follows the Layers panel. Calling again with the same `id` changes that view.
 */
export function openMapView({ id, title, items }: { id?: string; title?: string; items?: readonly Item[] } = {}): void {
  const marks = visibleItems().filter((item) => drawnAs(item) === "points" || drawnAs(item) === "lines");
  const itemIds = items && [...new Set([...marks, ...items].map((item) => item.id))];
  showMapPanel(`map:${id ?? crypto.randomUUID()}`, title ?? items?.[0]?.title ?? "Map view", { itemIds });
}

/** Swipes the active layer if it is on the map, and otherwise the topmost surface. */
export function toggleSwipe(): void {
  const { swipeId, activeId } = useWorkbench.getState();
  const items = visibleItems();
  if (items.some(({ id }) => id === swipeId)) return useWorkbench.setState({ swipeId: null });
  const item = items.find(({ id }) => id === activeId) ?? items.find((one) => drawnAs(one) === "surface") ?? items[0];
  if (item) useWorkbench.setState({ swipeId: item.id });
  else notify("info", "Switch a layer on first: the swipe uncovers what lies beneath it.");
}

export function toggleDecoration(name: keyof Decorations & string): void {
  const decorations = getRecord("decorations");
  setRecord("decorations", { ...decorations, [name]: !decorations[name] });
}

export async function zoomToSelection(item: Item): Promise<void> {
  const selection = selectionOf(item);
  if (selection) zoomToBox(maskedExtent(await loadGeometry(item), selection.mask), 0.4);
}

export async function addBookmark(): Promise<void> {
  const [box, bookmarks] = [visibleBox(), getRecord("bookmarks")];
  const title = box && (await askName("New bookmark", `Bookmark ${bookmarks.length + 1}`));
  if (title)
    setRecord("bookmarks", [...bookmarks, { title, box, crs: crsLabel(currentProject()) }], `Add bookmark ${title}`);
}

export function removeBookmark(index: number): void {
  setRecord("bookmarks", getRecord("bookmarks").toSpliced(index, 1), "Remove a bookmark");
}

export function goToBookmark({ title, box, crs }: Bookmark): void {
  if (crs === crsLabel(currentProject())) zoomToBox(box, 0);
  else
    notify("warning", `“${title}” was made in another CRS (${crs ?? "none"}), so its place is not known in this one.`);
}

/** The map's canvases flattened into one, once all of them are complete. */
async function mapPicture(map: OlMap): Promise<HTMLCanvasElement> {
  await new Promise((complete) => {
    map.once("rendercomplete", complete);
    map.render();
  });
  const target = targetOf(map);
  const frame = target.getBoundingClientRect();
  const picture = document.createElement("canvas");
  Object.assign(picture, { width: frame.width * devicePixelRatio, height: frame.height * devicePixelRatio });
  const context = picture.getContext("2d") as CanvasRenderingContext2D;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.fillStyle = getComputedStyle(target).backgroundColor;
  context.fillRect(0, 0, frame.width, frame.height);
  for (const canvas of target.querySelectorAll("canvas")) {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    if (canvas.width > 0) context.drawImage(canvas, left - frame.left, top - frame.top, width, height);
  }
  return picture;
}

export async function exportMapPicture(): Promise<void> {
  const map = activeMap();
  if (map) await saveFile(`${currentProject()?.title} map`, "png", async () => pngBytes(await mapPicture(map)));
}
