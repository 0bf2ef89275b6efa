import type { Dataset, VectorData } from "../data/dataset";
import type { Box } from "../geometry/box";
import type { Model, ModelParts } from "../models/model";
import type { Surface, ValueScale } from "../surfaces/surface";

/** What a layer or a step offers to later steps and to the map. It may be several things at once. */
export interface Product {
  /** A layer as read, in its own coordinates. */
  readonly dataset?: Dataset;
  /** Features in map coordinates. */
  readonly vector?: VectorData;
  /** A polygon layer is a surface too: true inside. */
  readonly surface?: Surface;
  readonly model?: Model;
  /** The bounds of the features or of the surface's values, in map coordinates. Absent where it has no bounds. */
  readonly extent?: Box;
  /** The surface is a predicted intensity or the like, so the map styles it as one. */
  readonly intensity?: boolean;
  /** The intensity is per unit of length along this line layer, so its integral over an area is no count. */
  readonly network?: string;
  /** The side of the cells, in map coordinates, on which to export the surface unless told otherwise. */
  readonly cellSize?: number;
  /** Doubts met in reading or placing a layer. */
  readonly warnings?: readonly string[];
}

/** What a parameter may ask for, and a product may be. */
export type Role = "points" | "lines" | "polygons" | "raster" | "surface" | "region" | "model";

/** A product as plain data: enough for the window to list it, offer it in dialogs and choose how to draw it. */
export interface ProductInfo {
  readonly roles: readonly Role[];
  readonly extent: Box | null;
  /** Of its surface. */
  readonly scale: ValueScale | null;
  readonly intensity: boolean;
  /** Of its features. */
  readonly count: number | null;
  readonly fields: readonly { readonly name: string; readonly type: "number" | "text" }[];
  /** The `family` of its model. */
  readonly model: string | null;
  readonly parts?: ModelParts;
  /** Its model ranks the ground, but gives no intensity. */
  readonly ranksOnly?: boolean;
}

export function rolesOf({ dataset, vector, surface, model }: Product): Role[] {
  const roles: Role[] = [];
  if (vector) roles.push(vector.geometry.kind);
  if (dataset?.type === "raster") roles.push("raster");
  if (surface) roles.push("surface");
  if (surface?.scale.type === "boolean") roles.push("region");
  if (model) roles.push("model");
  return roles;
}

export function infoOf(product: Product): ProductInfo {
  const { vector, surface, model, extent, intensity } = product;
  return {
    roles: rolesOf(product),
    extent: extent ?? null,
    scale: surface?.scale ?? null,
    intensity: intensity ?? false,
    count: vector ? vector.geometry.featureStarts.length - 1 : null,
    fields: vector?.columns.map(({ name, type }) => ({ name, type })) ?? [],
    model: model?.family ?? null,
    ...(model && { parts: model.parts ?? {}, ranksOnly: model.ranksOnly ?? false }),
  };
}
