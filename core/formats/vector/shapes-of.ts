import type { LineString, MultiLineString, MultiPolygon, Point, Polygon, Position } from "geojson";
import type { Geometry } from "../../geometry/geometry";
import { nestRings, partsOf } from "../../geometry/nesting";

export type SimpleShape = Point | LineString | MultiLineString | Polygon | MultiPolygon;

function positionsOf(xy: Float64Array): Position[] {
  return Array.from({ length: xy.length / 2 }, (_, i) => [xy[2 * i], xy[2 * i + 1]]);
}

/** A feature as GeoJSON has it. With `multi`, even a single line or polygon is a multi-part shape. */
export function shapeOf(geometry: Geometry, feature: number, multi = false): SimpleShape {
  if (geometry.kind === "polygons") {
    const polygons = nestRings(geometry, feature).map((rings) => rings.map(positionsOf));
    return multi || polygons.length !== 1
      ? { type: "MultiPolygon", coordinates: polygons }
      : { type: "Polygon", coordinates: polygons[0] };
  }
  const parts = partsOf(geometry, feature).map(positionsOf);
  if (geometry.kind === "points") return { type: "Point", coordinates: parts[0][0] };
  return multi || parts.length !== 1
    ? { type: "MultiLineString", coordinates: parts }
    : { type: "LineString", coordinates: parts[0] };
}
