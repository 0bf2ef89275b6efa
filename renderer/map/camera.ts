import type OlMap from "ol/Map";
import Projection from "ol/proj/Projection";
import View from "ol/View";
import { create } from "zustand";
import { heightOf, widthOf, type Box } from "../../core/geometry/box";
import { crsLabel, currentProject } from "../state/project";
import { getRecord, setRecord } from "../state/records";
import { layersExtent, unitedExtent } from "./extents";

/** All that the window gets is in the project's CRS already, so to OpenLayers the map is a plain plane. */
export const PLANE = new Projection({ code: "lodemap", units: "m" });

export function newView(center = [0, 0], resolution = 1): View {
  return new View({
    projection: PLANE,
    center,
    resolution,
    enableRotation: false,
    minResolution: 1e-6,
    maxResolution: 1e6,
  });
}

/** Every linked map looks through this one view. */
export const linkedView = newView();

export const useCamera = create<{ resolution: number; pointer: readonly number[] | null }>(() => ({
  resolution: 1,
  pointer: null,
}));
linkedView.on("change:resolution", () => useCamera.setState({ resolution: linkedView.getResolution() ?? 1 }));

/** The open maps, with the one last used at the end. */
const maps = new Set<OlMap>();

export function touchMap(map: OlMap): void {
  maps.delete(map);
  maps.add(map);
}

export function forgetMap(map: OlMap): void {
  maps.delete(map);
}

export const activeMap = (): OlMap | undefined => [...maps].findLast((map) => (map.getSize()?.[0] ?? 0) > 0);

export function visibleBox(): Box | null {
  const map = activeMap();
  const [west, south, east, north] = map?.getView().calculateExtent(map.getSize()) ?? [];
  return map ? [west, south, east, north] : null;
}

const fits = new WeakMap<View, { box: Box; margin: number; pose: string }>();
const poseOf = (view: View) => `${view.getCenter()} ${view.getResolution()}`;

/** `margin` is a share of the box. A box with no size, such as one point's, is centred at the present scale. */
export function zoomToBox(box: Box | null, margin = 0.06, map = activeMap()): void {
  if (!box || !map) return;
  const [width, height] = map.getSize() ?? [1, 1];
  const resolution = (1 + margin) * Math.max(widthOf(box) / width, heightOf(box) / height);
  map.getView().setCenter([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]);
  if (resolution > 0) map.getView().setResolution(resolution);
  fits.set(map.getView(), { box, margin, pose: poseOf(map.getView()) });
}

/** A map that was fitted to a box, and not moved since, stays fitted as panels open and close around it. */
export function refit(map: OlMap): void {
  const fit = fits.get(map.getView());
  if (fit?.pose === poseOf(map.getView()) && (map.getSize()?.[0] ?? 0) > 0) zoomToBox(fit.box, fit.margin, map);
}

export const fullExtent = (): Box | null => unitedExtent([layersExtent(), currentProject()?.studyBox]);

export function zoomBy(factor: number): void {
  activeMap()
    ?.getView()
    .adjustResolution(1 / factor);
}

/** Goes back to where the project was left if those coordinates still apply, and otherwise shows everything. */
export function restoreCamera(): void {
  const camera = getRecord("camera");
  if (!camera || camera.crs !== crsLabel(currentProject()))
    return zoomToBox(currentProject()?.studyBox ?? fullExtent());
  linkedView.setCenter([camera.x, camera.y]);
  linkedView.setResolution(camera.resolution);
}

export function saveCamera(): void {
  const [[x, y] = [0, 0], resolution] = [linkedView.getCenter(), linkedView.getResolution()];
  const camera = { x, y, resolution, crs: crsLabel(currentProject()) };
  if (fullExtent() && JSON.stringify(camera) !== JSON.stringify(getRecord("camera")))
    setRecord("camera", camera, undefined, true);
}
