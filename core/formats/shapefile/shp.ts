import { parseShp } from "shpjs";
import type { GeometryKind } from "../../geometry/geometry";
import { damaged, truncated, unsupported } from "../faults";
import { viewOf } from "../reading";
import { requireTableSize } from "../table/columns";
import type { Shape } from "../vector/features";
import { SHAPE_TYPES, SHP_FILE_CODE, SHP_HEADER_BYTES } from "./shp-layout";

const MULTI_PATCH = 31;

/** Checks that a record holds all that it claims to, since shpjs would read on past it or stop without a word. */
function checkRecord(record: DataView, type: number, number: number): void {
  const fault = () => damaged(`shape ${number} does not fit its record`);
  if (record.byteLength === 0 || record.getInt32(0, true) === 0) return;
  if (record.getInt32(0, true) % 10 !== type) throw damaged(`shape ${number} is not of the file's type`);
  if (record.byteLength < (type === SHAPE_TYPES.points ? 20 : 40)) throw fault();
  if (type === SHAPE_TYPES.points) return;
  if (type === SHAPE_TYPES.multiPoints) {
    if (40 + 16 * record.getUint32(36, true) > record.byteLength) throw fault();
    return;
  }
  const [parts, vertices] = [record.getUint32(36, true), record.getUint32(40, true)];
  if (44 + 4 * parts + 16 * vertices > record.byteLength) throw fault();
  for (let part = 0, previous = 0; part < parts; part++) {
    const start = record.getUint32(44 + 4 * part, true);
    if (start < previous || start > vertices || (part === 0 && start > 0)) throw fault();
    previous = start;
  }
}

/** Editors that change a shape in place leave dead space in the .shp, which only the .shx shows. This closes it up. */
function inIndexOrder(shp: Uint8Array, shx: Uint8Array): Uint8Array {
  const [index, view] = [viewOf(shx), viewOf(shp)];
  if (shx.length < SHP_HEADER_BYTES || 2 * index.getUint32(24) !== shx.length) return shp;
  const sizeAt = (at: number) => 8 + 2 * index.getUint32(at + 4);
  let [length, inOrder] = [SHP_HEADER_BYTES, true];
  for (let at = SHP_HEADER_BYTES; at + 8 <= shx.length; at += 8) {
    const start = 2 * index.getUint32(at);
    // An index that disagrees with the shapes is no guide to them.
    if (start + sizeAt(at) > shp.length || 8 + 2 * view.getUint32(start + 4) !== sizeAt(at)) return shp;
    inOrder &&= start === length;
    length += sizeAt(at);
  }
  if (inOrder || length > shp.length) return shp;
  const packed = shp.slice(0, length);
  for (let at = SHP_HEADER_BYTES, to = at; at + 8 <= shx.length; to += sizeAt(at), at += 8)
    packed.set(shp.subarray(2 * index.getUint32(at), 2 * index.getUint32(at) + sizeAt(at)), to);
  return packed;
}

/** The shapes of a .shp, with null for those that have no geometry. */
export function readShapes(file: Uint8Array, shx: Uint8Array | null): { kind: GeometryKind; shapes: Shape[] } {
  if (file.length < SHP_HEADER_BYTES) throw truncated("the .shp", file.length, SHP_HEADER_BYTES);
  const header = viewOf(file);
  if (header.getInt32(0) !== SHP_FILE_CODE) throw damaged("it does not begin as a shapefile does");
  const [length, fullType] = [2 * header.getUint32(24), header.getInt32(32, true)];
  if (file.length < length) throw truncated("the .shp", file.length, length);
  if (fullType === MULTI_PATCH) throw unsupported("3D multipatch shapes", "Save their footprints as polygons.");
  // Types with Z or M begin just as the plain ones do.
  const type = fullType % 10;
  if (!Object.values<number>(SHAPE_TYPES).includes(type))
    throw damaged(`its shapes are of no known type (${fullType})`);

  const whole = new Uint8Array(file.subarray(0, Math.max(length, SHP_HEADER_BYTES)));
  const view = viewOf(shx ? inIndexOrder(whole, shx) : whole);
  let count = 0;
  for (let at = SHP_HEADER_BYTES; at < view.byteLength;) {
    const end = at + 8 > view.byteLength ? at + 8 : at + 8 + 2 * view.getUint32(at + 4);
    if (end > view.byteLength) throw truncated("the .shp", view.byteLength, end);
    checkRecord(new DataView(view.buffer, at + 8, end - at - 8), type, ++count);
    at = end;
  }
  requireTableSize(count, 1);

  // shpjs guesses at holes from boxes and may drop rings, so it is told that polygons are lines.
  view.setInt32(32, type === SHAPE_TYPES.polygons ? SHAPE_TYPES.lines : type, true);
  const shapes = parseShp(view);
  if (type !== SHAPE_TYPES.polygons) return { kind: type === SHAPE_TYPES.lines ? "lines" : "points", shapes };
  const asPolygon = (shape: Shape): Shape => {
    if (shape?.type === "LineString") return { type: "Polygon", coordinates: [shape.coordinates] };
    return shape?.type === "MultiLineString" ? { type: "Polygon", coordinates: shape.coordinates } : null;
  };
  return { kind: "polygons", shapes: shapes.map(asPolygon) };
}
