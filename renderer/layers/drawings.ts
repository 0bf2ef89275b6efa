// Layers that the project itself holds, as GeoJSON in map coordinates.
import type { LayerItem } from "../../core/api/project-state";
import { shapeOf } from "../../core/formats/vector/shapes-of";
import { featureCount, type GeometryKind } from "../../core/geometry/geometry";
import type { Cell } from "../../core/presentation/types";
import type { Ring } from "../map/requests";
import { call } from "../state/api";
import { loadGeometry } from "../state/layer-data";
import { geometryKindOf } from "../state/project";

export type Attributes = Readonly<Record<string, Cell>>;

export interface DrawnFeature {
  readonly geometry: { readonly type: string; readonly coordinates: unknown };
  readonly properties: Attributes;
}

export function drawnSource(kind: GeometryKind, drawn: readonly DrawnFeature[]): LayerItem["source"] {
  const features = drawn.map((feature) => ({ type: "Feature", ...feature }));
  return { geojson: { type: "FeatureCollection", features }, kind };
}

/** In the order of the layer's table. The shapes come from the main process, which has put them in the project's CRS. */
export async function loadDrawing(layer: LayerItem): Promise<DrawnFeature[]> {
  const geometry = await loadGeometry(layer);
  const features = Uint32Array.from({ length: featureCount(geometry) }, (_, index) => index);
  const rows = await call("data.rows", { name: layer.name, features });
  return rows.map((row, index) => ({
    geometry: shapeOf(geometry, index),
    properties: Object.fromEntries(layer.info.fields.map(({ name }, i) => [name, row[i]])),
  }));
}

export async function saveDrawing(layer: LayerItem, features: readonly DrawnFeature[]): Promise<void> {
  await call("layers.setSource", { id: layer.id, source: drawnSource(geometryKindOf(layer) ?? "points", features) });
}

/** Adds a layer of one polygon, and resolves with its id. */
export async function addPolygonLayer(ring: Ring, options: { name: string; asStudyArea?: boolean }): Promise<string> {
  const source = drawnSource("polygons", [{ properties: {}, geometry: { type: "Polygon", coordinates: [ring] } }]);
  return (await call("layers.add", { source, ...options })).id;
}
