import type { IdentifiedItem, RequestOf } from "../api/contract";
import { toProblem } from "../errors";
import { featureCount, type Geometry } from "../geometry/geometry";
import { polygonIndexOf } from "../geometry/polygon-index";
import { readable, unitOf, valuesAt } from "../surfaces/surface";
import type { Product } from "../workspace/product";
import type { StepContext } from "../workspace/step-context";
import { rowOf } from "./attributes";

const MOST_FEATURES = 50;

/** From (x, y) to the nearest vertex or segment of one part. */
function squaredDistanceToPart({ xy, partStarts }: Geometry, part: number, x: number, y: number): number {
  const last = partStarts[part + 1] - 1;
  let least = Infinity;
  for (let a = partStarts[part]; a <= last; a++) {
    const b = Math.min(a + 1, last);
    const px = x - xy[2 * a];
    const py = y - xy[2 * a + 1];
    const dx = xy[2 * b] - xy[2 * a];
    const dy = xy[2 * b + 1] - xy[2 * a + 1];
    const along = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
    least = Math.min(least, (px - along * dx) ** 2 + (py - along * dy) ** 2);
  }
  return least;
}

/** Nearest first. A click is rare and one pass takes milliseconds, so points and lines need no index. */
export function featuresNear(geometry: Geometry, x: number, y: number, tolerance: number): number[] {
  if (geometry.kind === "polygons") return polygonIndexOf(geometry).featuresAt(x, y);
  const near: { feature: number; distance: number }[] = [];
  for (let feature = 0; feature < featureCount(geometry); feature++) {
    let distance = Infinity;
    for (let part = geometry.featureStarts[feature]; part < geometry.featureStarts[feature + 1]; part++) {
      distance = Math.min(distance, squaredDistanceToPart(geometry, part, x, y));
    }
    if (distance <= tolerance ** 2) near.push({ feature, distance });
  }
  return near.sort((a, b) => a.distance - b.distance).map(({ feature }) => feature);
}

async function lookUp({ vector, surface }: Product, x: number, y: number, tolerance: number) {
  if (vector) {
    const found = featuresNear(vector.geometry, x, y, tolerance).slice(0, MOST_FEATURES);
    return { features: found.map((index) => ({ index, values: rowOf(vector, index) })) };
  }
  if (!surface) return {};
  const [value] = await valuesAt(surface, { xy: Float64Array.of(x, y) });
  return { value: readable(surface.scale, value), unit: unitOf(surface) };
}

/** One layer that cannot be read does not spoil the answer for the others. */
export async function identify(
  { names, x, y, tolerance }: RequestOf<"data.identify">,
  context: StepContext,
): Promise<IdentifiedItem[]> {
  const items: IdentifiedItem[] = [];
  for (const name of names) {
    try {
      items.push({ name, ...(await lookUp(await context.product(name), x, y, tolerance)) });
    } catch (error) {
      items.push({ name, problem: toProblem(error).message });
    }
  }
  return items;
}
