import type { Feature, GeoJSON } from "geojson";
import { WGS84 } from "../../crs/transform";
import type { Column, VectorData } from "../../data/dataset";
import { messageOf, UserError } from "../../errors";
import type { Host } from "../../host";
import type { DrawnSource } from "../../project/recipe";
import { unsupported } from "../faults";
import { LIMITS } from "../limits";
import { Reading } from "../reading";
import { requireTableSize, typedColumn, type Entry } from "../table/columns";
import { chooseKind, layerOfShapes, requireShapes, type Shape } from "./features";

/** The `crs` member is from the 2008 specification, and GDAL still writes it. */
type Document = GeoJSON & { crs?: { properties?: { name?: string; code?: number } } };

function featuresOf(document: Document | null): readonly Pick<Feature<Shape>, "geometry" | "properties">[] {
  if (document?.type === "FeatureCollection" && Array.isArray(document.features)) return document.features;
  if (document?.type === "Feature") return [document];
  if (document && document.type !== "FeatureCollection" && ("coordinates" in document || "geometries" in document))
    return [{ geometry: document, properties: null }];
  throw unsupported("this JSON, which is not GeoJSON", "It should be a FeatureCollection, a Feature or a geometry.");
}

function entryOf(value: unknown): Entry {
  if (typeof value === "boolean") return Number(value);
  return typeof value === "object" && value !== null ? JSON.stringify(value) : (value as Entry);
}

function contentOf(
  reading: Reading,
  document: Document | null,
): { shapes: Shape[]; columns: Column[]; stated: string | null } {
  const features = featuresOf(typeof document === "object" ? document : null);
  const names = new Set(features.flatMap(({ properties }) => Object.keys(properties ?? {})));
  requireTableSize(features.length, names.size);
  const columns = [...names].map((name) =>
    typedColumn(
      name,
      features.map(({ properties }) =>
        properties && Object.hasOwn(properties, name) ? entryOf(properties[name]) : null,
      ),
      (doubt) => reading.warn(doubt),
    ),
  );
  const stated = document?.crs?.properties?.name ?? document?.crs?.properties?.code;
  return { shapes: features.map(({ geometry }) => geometry ?? null), columns, stated: stated ? String(stated) : null };
}

function parseJson(text: string): Document | null {
  try {
    // Python writes missing numbers as NaN, which JSON lacks.
    const mended = /[:,[]\s?(NaN|-?Infinity)/.test(text)
      ? text.replace(/"(?:[^"\\]|\\.)*"?|NaN|-?Infinity/g, (token) => (token[0] === '"' ? token : "null"))
      : text;
    return JSON.parse(mended) as Document | null;
  } catch (error) {
    const cause = messageOf(error).slice(0, 120);
    throw new UserError("damaged-file", `The file is truncated or damaged, as it is not valid JSON (${cause}).`);
  }
}

export async function readGeoJson(reading: Reading): Promise<VectorData> {
  const document = parseJson(reading.decode(await reading.bytes(LIMITS.textBytes)));
  const { shapes, columns, stated } = contentOf(reading, document);
  requireShapes(shapes);
  // "crs": null says that none can be assumed.
  const crs = await reading.crs(() => stated ?? (document?.crs === null ? null : WGS84));
  return layerOfShapes(reading, chooseKind(reading, shapes, true), shapes, columns, crs);
}

/** A layer that the project itself holds. It may be empty. */
export async function readDrawing(name: string, source: DrawnSource, host: Host): Promise<VectorData> {
  const reading = new Reading(name, { path: "", crs: source.crs }, host);
  const { shapes, columns, stated } = contentOf(reading, source.geojson as unknown as Document);
  const kind = source.kind ?? chooseKind(reading, shapes, false);
  return { ...layerOfShapes(reading, kind, shapes, columns, await reading.crs(() => stated)), origin: "drawn" };
}
