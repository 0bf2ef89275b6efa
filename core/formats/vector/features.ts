import type { Geometry as GeoJsonGeometry, Position } from "geojson";
import type { Crs } from "../../crs/types";
import type { Column, VectorData } from "../../data/dataset";
import { pickRows } from "../../data/pick-features";
import { UserError } from "../../errors";
import { geometryOf, type GeometryKind } from "../../geometry/geometry";
import { counted } from "../../presentation/format";
import { damaged } from "../faults";
import type { Reading } from "../reading";
import { finishVector } from "./finish-vector";

export type Shape = GeoJsonGeometry | null;
type Part = readonly Position[];

const KINDS = ["points", "lines", "polygons"] as const;
const FEWEST_VERTICES = { points: 1, lines: 1, polygons: 3 };

function partsOf(shape: Shape, kind: GeometryKind): Part[] {
  switch (shape?.type) {
    case undefined:
      return [];
    case "Point":
      return kind === "points" && shape.coordinates.length > 0 ? [[shape.coordinates]] : [];
    case "MultiPoint":
      return kind === "points" ? shape.coordinates.map((position) => [position]) : [];
    case "LineString":
      return kind === "lines" ? [shape.coordinates] : [];
    case "MultiLineString":
      return kind === "lines" ? shape.coordinates : [];
    case "Polygon":
      return kind === "polygons" ? shape.coordinates : [];
    case "MultiPolygon":
      return kind === "polygons" ? shape.coordinates.flat() : [];
    case "GeometryCollection":
      return shape.geometries.flatMap((member) => partsOf(member, kind));
    default:
      throw damaged("a geometry is of no known type");
  }
}

/** Programs write an empty point as NaN or as −1.8e308. */
function isLocated(position: Position): boolean {
  if (typeof position[0] !== "number" || typeof position[1] !== "number") throw damaged("a coordinate is not a number");
  return Math.abs(position[0]) < 1e15 && Math.abs(position[1]) < 1e15;
}

function usableParts(shape: Shape, kind: GeometryKind): Part[] {
  const parts = partsOf(shape, kind).filter((part) => part.length >= FEWEST_VERTICES[kind]);
  if (kind === "points") return parts.filter((part) => isLocated(part[0]));
  return parts.every((part) => part.every(isLocated)) ? parts : [];
}

/** A layer holds one kind of shape. Of a file with several, the `layer` option picks one; else the commonest is read. */
export function chooseKind(reading: Reading, shapes: readonly Shape[], byOption: boolean): GeometryKind {
  const counts = KINDS.map((kind) => shapes.reduce((sum, shape) => sum + Math.sign(partsOf(shape, kind).length), 0));
  const present = KINDS.filter((_, i) => counts[i] > 0);
  const commonest = KINDS[counts.indexOf(Math.max(...counts))];
  if (present.length < 2) return commonest;
  if (byOption) {
    const chosen = reading.chooseLayer(present, [commonest]) as GeometryKind;
    if (reading.source.layer !== undefined) return chosen;
  }
  const others = present.filter((kind) => kind !== commonest).join(" and ");
  const advice = byOption
    ? ` Set the option "layer" to "${present.find((kind) => kind !== commonest)}" to read those.`
    : "";
  reading.warn(`the file mixes kinds of geometry. Its ${commonest} were read, and its ${others} left out.${advice}`);
  return commonest;
}

/** A layer of the shapes of one kind. `columns` have a row for each shape; each point of a MultiPoint gets a copy. */
export function layerOfShapes(
  reading: Reading,
  kind: GeometryKind,
  shapes: readonly Shape[],
  columns: readonly Column[],
  crs: Crs | null,
): VectorData {
  const rows: number[] = [];
  let empty = 0;
  function* features(): Generator<Part[]> {
    for (let row = 0; row < shapes.length; row++) {
      const parts = usableParts(shapes[row], kind);
      if (parts.length === 0) empty += Number(KINDS.every((other) => usableParts(shapes[row], other).length === 0));
      else
        for (const feature of kind === "points" && parts.length > 1 ? parts.map((part) => [part]) : [parts]) {
          rows.push(row);
          yield feature;
        }
    }
  }
  const geometry = geometryOf(kind, features());
  if (empty > 0) reading.warn(`left out ${counted(empty, "feature")} with no geometry.`);
  const unchanged = rows.length === shapes.length && rows.every((row, i) => row === i);
  return finishVector(reading, geometry, unchanged ? columns : pickRows(columns, rows), crs);
}

export function requireShapes(shapes: readonly Shape[]): void {
  if (!shapes.some(Boolean)) throw new UserError("empty-file", "The file is empty of points, lines and polygons.");
}
