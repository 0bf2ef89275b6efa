import { typedBoxOutline, typedBoxToMap } from "../crs/frame";
import type { Frame } from "../crs/types";
import { UserError } from "../errors";
import { hasArea, type Box } from "../geometry/box";
import type { Geometry } from "../geometry/geometry";
import { polygonSurface } from "../surfaces/polygon-surface";
import type { Region } from "../surfaces/region";
import { deriveSurface, type Surface } from "../surfaces/surface";
import { wrongKind } from "./kinds";
import type { Product } from "./product";

const EVERYWHERE: Box = [-Infinity, -Infinity, Infinity, Infinity];

const validCells = new WeakMap<Surface, Surface>();

export function boxRegion(typed: Box, frame: Frame): Region {
  if (!hasArea(typed)) {
    const message = `The box [${typed.join(", ")}] has no area. Give it as [xmin, ymin, xmax, ymax].`;
    throw new UserError("empty-box", message);
  }
  const outline = typedBoxOutline(frame, typed);
  return { box: typedBoxToMap(frame, typed), conditions: outline ? [polygonSurface(outline)] : [] };
}

/** Whether the layer is one ring round its own bounds, which needs no point-in-polygon test. */
function isRectangle({ xy, partStarts }: Geometry, box: Box): boolean {
  if (partStarts.length !== 2 || xy.length !== 10) return false;
  const corners = [0, 2, 4, 6, 8].map((i) => [box[0], box[2]].indexOf(xy[i]) + 4 * [box[1], box[3]].indexOf(xy[i + 1]));
  const eachSideMoves = corners.slice(1).every((corner, i) => [1, 4].includes(corner ^ corners[i]));
  return eachSideMoves && [0, 1, 4, 5].every((corner) => corners.includes(corner));
}

/** The ground of a polygon layer or a true/false surface. */
export function productRegion(name: string, product: Product): Region {
  const { surface, vector, extent } = product;
  if (surface?.scale.type !== "boolean") {
    const advice = surface ? `To use part of it, calculate a condition on it first.` : undefined;
    throw wrongKind(name, product, "a polygon layer, a box or a true/false surface", advice);
  }
  if (!vector) return { box: extent ?? EVERYWHERE, conditions: [surface] };
  if (!extent || !hasArea(extent)) {
    throw new UserError("empty-region", `"${name}" has no polygon with any area. Draw one, or choose another layer.`);
  }
  return { box: extent, conditions: isRectangle(vector.geometry, extent) ? [] : [surface] };
}

/** The ground of a polygon layer, or a raster's cells that have a value. */
export function studyRegion(name: string, product: Product): Region {
  const { dataset, vector, surface, extent } = product;
  if (vector?.geometry.kind === "polygons") return productRegion(name, product);
  if (dataset?.type !== "raster" || !surface || !extent) {
    throw wrongKind(name, product, "a polygon layer, a raster or a box", "Choose another study area.");
  }
  const valid =
    validCells.get(surface) ??
    deriveSurface([surface], { type: "boolean" }, (values) => values.map((value) => (Number.isNaN(value) ? 0 : 1)));
  validCells.set(surface, valid);
  return { box: extent, conditions: [valid] };
}
