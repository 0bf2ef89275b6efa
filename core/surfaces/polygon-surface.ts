import type { Geometry } from "../geometry/geometry";
import { polygonIndexOf } from "../geometry/polygon-index";
import type { Surface } from "./surface";

/** True in the union of the polygons, and on their edges. */
export function polygonSurface(polygons: Geometry): Surface {
  return {
    scale: { type: "boolean" },
    details: [{ type: "edges", polygons }],
    evaluate: async ({ xy, anchors = xy }) => polygonIndexOf(polygons).cover(anchors),
  };
}
