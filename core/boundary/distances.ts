import { outlineOf, type Outline } from "./outline";
import { nearestDistances } from "../geometry/nearest-distance";
import type { Region } from "../surfaces/region";
import { weakCache } from "../weak-cache";

const outlines = weakCache<Map<string, Promise<Outline>>>();

/** The distance in map units from each of [x0, y0, x1, y1, …] to the boundary of a region. */
export async function boundaryDistances(region: Region, xy: Float64Array): Promise<Float64Array> {
  const byBox = outlines(region.conditions, () => new Map());
  const outline = byBox.get(region.box.join()) ?? outlineOf(region);
  byBox.set(region.box.join(), outline);
  return nearestDistances((await outline).ends, xy);
}
