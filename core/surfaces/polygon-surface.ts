import type { Geometry } from "../geometry/geometry";
import { isRotated } from "../geometry/grid";
import { polygonIndexOf } from "../geometry/polygon-index";
import type { Surface } from "./surface";

/** True in the union of the polygons, and on their edges. */
export function polygonSurface(polygons: Geometry): Surface {
  return {
    scale: { type: "boolean" },
    details: [{ type: "edges", polygons }],
    async evaluate({ xy, anchors, grid }) {
      const index = polygonIndexOf(polygons);
      return grid && !anchors && !isRotated(grid) ? index.coverGrid(grid, xy) : index.cover(anchors ?? xy);
    },
  };
}
