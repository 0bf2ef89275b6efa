import type { Frame } from "../crs/types";
import type { Geometry } from "../geometry/geometry";
import { isRotated } from "../geometry/grid";
import { gridDistances, nearestDistances } from "../geometry/nearest-distance";
import { segmentsOf } from "../geometry/segments";
import { polygonSurface } from "./polygon-surface";
import { deriveSurface, type Detail, type Surface } from "./surface";

/** The exact distance, in the unit of the analysis, to the nearest point, line or polygon boundary. */
export function outlineDistanceSurface(geometry: Geometry, { unit, unitLength }: Frame): Surface {
  const details: Detail[] = [];
  const distance: Surface = {
    scale: { type: "number", unit: unit ?? undefined },
    details,
    async evaluate(sites) {
      const [{ ends }, { grid }] = [segmentsOf(geometry), sites];
      const onGrid = grid && !isRotated(grid) && ends.length > 0 && grid.transform.every(Number.isFinite);
      return onGrid ? gridDistances(ends, grid, unitLength) : nearestDistances(ends, sites.xy, unitLength);
    },
  };
  details.push({ type: "crease", distance, unitLength });
  return distance;
}

/** The exact distance to the nearest feature, which is 0 inside a polygon. */
export function distanceSurface(geometry: Geometry, frame: Frame): Surface {
  const toOutline = outlineDistanceSurface(geometry, frame);
  if (geometry.kind !== "polygons") return toOutline;
  return deriveSurface([toOutline, polygonSurface(geometry)], toOutline.scale, (distances, inside) =>
    distances.map((distance, i) => (inside[i] ? 0 : distance)),
  );
}
