// Geometry as OGC's well-known text and well-known binary.
import { damaged, unsupported } from "../faults";
import type { Shape } from "./features";
import type { SimpleShape } from "./shapes-of";

type Nested = number[] | Nested[];

/** In the order of their binary codes, from 1. */
const TYPES = [
  "Point",
  "LineString",
  "Polygon",
  "MultiPoint",
  "MultiLineString",
  "MultiPolygon",
  "GeometryCollection",
] as const;
const DEPTHS = [0, 1, 2, 1, 2, 3];
const MOST_NESTING = 8;

const isPosition = (value: Nested): value is number[] => typeof value[0] === "number";
const depthOf = (value: Nested): number => (isPosition(value) ? 0 : 1 + depthOf(value[0]));

export function toWkt({ type, coordinates }: SimpleShape): string {
  const text = (value: Nested): string => (isPosition(value) ? value.join(" ") : `(${value.map(text).join(",")})`);
  return `${type.toUpperCase()} ${text(type === "Point" ? [coordinates] : coordinates)}`;
}

export const WKT_START = /^(?:SRID=\d+;)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON))\s*(?:ZM?|M)?\s*(?=\(|EMPTY)/i;

/** Null for an empty shape, and for text that is not one. Z and M are dropped. */
export function fromWkt(text: string): Shape {
  const start = WKT_START.exec(text);
  const index = TYPES.findIndex((name) => name.toUpperCase() === start?.[1].toUpperCase());
  const body = text.slice(start?.[0].length);
  if (!start || /\({5}/.test(body.replace(/\s/g, ""))) return null;
  const position = (numbers: string) =>
    numbers.trim() ? `[${numbers.trim().split(/\s+/).slice(0, 2).map(Number).join(",")}]` : "";
  try {
    const parsed = JSON.parse(
      body
        .replace(/[^(),]+/g, position)
        .replaceAll("(", "[")
        .replaceAll(")", "]"),
    ) as Nested[];
    // The points of a MULTIPOINT may each be in brackets.
    const coordinates =
      index === 0 ? parsed[0] : index === 3 && depthOf(parsed) === 2 ? (parsed as Nested[][]).flat() : parsed;
    const regular = (value: Nested, depth: number): boolean =>
      depth === 0
        ? isPosition(value) && value.length === 2
        : !isPosition(value) && value.every((inner) => regular(inner, depth - 1));
    return regular(coordinates, DEPTHS[index]) ? ({ type: TYPES[index], coordinates } as Shape) : null;
  } catch {
    return null;
  }
}

/** Little-endian, after `reserved` bytes that the caller fills. */
export function toWkb({ type, coordinates }: SimpleShape, reserved: number): Uint8Array {
  const sizeOf = (value: Nested): number =>
    isPosition(value) ? 16 : value.reduce((sum, inner) => sum + sizeOf(inner), 4);
  const multi = type.startsWith("Multi");
  const view = new DataView(new ArrayBuffer(reserved + 5 + sizeOf(coordinates) + (multi ? 5 * coordinates.length : 0)));
  let at = reserved;
  const put = (value: Nested, code?: number): void => {
    if (code) {
      view.setUint8(at, 1);
      view.setUint32(at + 1, code, true);
      at += 5;
    }
    if (isPosition(value)) {
      view.setFloat64(at, value[0], true);
      view.setFloat64(at + 8, value[1], true);
      at += 16;
      return;
    }
    view.setUint32(at, value.length, true);
    at += 4;
    for (const inner of value) put(inner, code && code > 3 ? code - 3 : undefined);
  };
  put(coordinates, TYPES.indexOf(type) + 1);
  return new Uint8Array(view.buffer);
}

/** Reads ISO's form and PostGIS's. Z and M are dropped. */
export function fromWkb(view: DataView, start: number): Shape {
  let at = start;
  const read = (depth: number): NonNullable<Shape> => {
    const little = view.getUint8(at) === 1;
    const code = view.getUint32(at + 1, little);
    at += code & 0x20000000 ? 9 : 5;
    const [kind, extra] = [(code & 0xffff) % 1000, Math.floor((code & 0xffff) / 1000)];
    const dimensions = 2 + Math.ceil(extra / 2) + (code >>> 31) + ((code >>> 30) & 1);
    const list = <Item>(item: () => Item): Item[] => {
      const count = view.getUint32(at, little);
      at += 4;
      if (4 * count > view.byteLength - at || depth > MOST_NESTING) throw damaged("a geometry is cut short");
      return Array.from({ length: count }, item);
    };
    const position = () => {
      at += 8 * dimensions;
      return [view.getFloat64(at - 8 * dimensions, little), view.getFloat64(at - 8 * dimensions + 8, little)];
    };
    if (kind === 1) return { type: "Point", coordinates: position() };
    if (kind === 2) return { type: "LineString", coordinates: list(position) };
    if (kind === 3) return { type: "Polygon", coordinates: list(() => list(position)) };
    // ArcGIS writes compound curves (9), curve polygons (10) and their collections even where all is straight.
    if (kind === 9) {
      const pieces = list(() => read(depth + 1));
      return {
        type: "LineString",
        coordinates: pieces.flatMap((piece) => (piece.type === "LineString" ? piece.coordinates : [])),
      };
    }
    if (kind === 10) {
      const rings = list(() => read(depth + 1));
      return {
        type: "Polygon",
        coordinates: rings.map((ring) => (ring.type === "LineString" ? ring.coordinates : [])),
      };
    }
    if ([4, 5, 6, 7, 11, 12].includes(kind))
      return { type: "GeometryCollection", geometries: list(() => read(depth + 1)) };
    throw unsupported(
      kind === 8 ? "circular arcs" : `geometries of type ${kind}`,
      "Convert them to straight segments first.",
    );
  };
  return read(0);
}
