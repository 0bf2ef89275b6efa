import type { Geometry, Position } from "geojson";
import { WGS84 } from "../../crs/transform";
import type { VectorData } from "../../data/dataset";
import { damaged } from "../faults";
import { extensionOf } from "../file-names";
import { LIMITS } from "../limits";
import type { Reading } from "../reading";
import { distinctNames, inferColumn, requireTableSize, textColumn } from "../table/columns";
import { validUtf8 } from "../text";
import { childOf, findAll, parseXml, type XmlElement } from "../xml";
import { Zip } from "../zip";
import { chooseKind, layerOfShapes, requireShapes, type Shape } from "./features";

function positionOf(numbers: readonly string[]): Position {
  const position = numbers.slice(0, 2).map((text) => Number(text || NaN));
  if (position.length < 2 || position.some(Number.isNaN))
    throw damaged(`"${numbers.join().slice(0, 40)}" is not a longitude and latitude`);
  return position;
}

/** Tuples are parted by spaces, though some writers put spaces after the commas within them too. */
function positionsIn(element: XmlElement): Position[] {
  const text = (childOf(element, "coordinates")?.text ?? "").replace(/\s+/g, " ").replace(/ ?, ?/g, ",").trim();
  return text ? text.split(" ").map((tuple) => positionOf(tuple.split(","))) : [];
}

function geometriesIn(parent: XmlElement): Geometry[] {
  return parent.children.flatMap((element): Geometry[] => {
    switch (element.name) {
      case "Point":
        return [{ type: "MultiPoint", coordinates: positionsIn(element) }];
      case "LineString":
      case "LinearRing":
        return [{ type: "LineString", coordinates: positionsIn(element) }];
      case "Polygon":
        return [{ type: "Polygon", coordinates: findAll(element, "LinearRing").map(positionsIn) }];
      case "Track":
        return [
          {
            type: "LineString",
            coordinates: findAll(element, "coord").map(({ text }) => positionOf(text.trim().split(/\s+/))),
          },
        ];
      default:
        return /^Multi(Geometry|Track)$/.test(element.name) ? geometriesIn(element) : [];
    }
  });
}

function shapeOfPlacemark(placemark: XmlElement): Shape {
  const geometries = geometriesIn(placemark);
  // A point beside a line or a polygon only anchors its label.
  const outlines = geometries.filter(({ type }) => type !== "MultiPoint");
  return geometries.length > 0
    ? { type: "GeometryCollection", geometries: outlines.length > 0 ? outlines : geometries }
    : null;
}

function extendedData(placemark: XmlElement): Map<string, string> {
  const data = childOf(placemark, "ExtendedData");
  return new Map([
    ...findAll(data, "Data").map((item) => [item.attributes.name ?? "", childOf(item, "value")?.text ?? ""] as const),
    ...findAll(data, "SimpleData").map((item) => [item.attributes.name ?? "", item.text] as const),
  ]);
}

function placemarksOf(reading: Reading, bytes: Uint8Array): XmlElement[] {
  const declared = /^<\?xml[^>]*encoding=["']((?!utf)[\w-]+)/i.exec(
    String.fromCharCode(...bytes.subarray(0, 100)),
  )?.[1];
  const text = reading.decode(bytes, declared && validUtf8(bytes) === null ? declared : undefined);
  return findAll(parseXml(text, "its KML"), "Placemark");
}

async function layerOfPlacemarks(reading: Reading, placemarks: readonly XmlElement[]): Promise<VectorData> {
  const shapes = placemarks.map(shapeOfPlacemark);
  requireShapes(shapes);
  const data = placemarks.map(extendedData);
  const keys = [...new Set(data.flatMap((items) => [...items.keys()]))];
  requireTableSize(placemarks.length, keys.length);
  const names = distinctNames(["name", ...keys]);
  const columns = [
    textColumn(
      "name",
      placemarks.map((placemark) => childOf(placemark, "name")?.text),
    ),
    ...keys.map((key, i) =>
      inferColumn(
        names[i + 1],
        data.map((items) => items.get(key)),
        ".",
        (doubt) => reading.warn(doubt),
      ),
    ),
  ];
  return layerOfShapes(reading, chooseKind(reading, shapes, true), shapes, columns, await reading.crs(() => WGS84));
}

/** The first KML in a KMZ or, where that only links to the others (as GDAL's does), those. */
async function zippedPlacemarks(reading: Reading, zip: Zip): Promise<XmlElement[]> {
  const documents: XmlElement[][] = [];
  for (const name of zip.names.filter((member) => extensionOf(member) === "kml")) {
    documents.push(placemarksOf(reading, (await zip.read(name, LIMITS.xmlBytes)) ?? new Uint8Array()));
    if (documents[0].length > 0) break;
  }
  return documents.flat();
}

/** KML or KMZ. Links to other files are not followed. */
export async function readKml(reading: Reading): Promise<VectorData> {
  const file = await reading.open();
  const zipped = String.fromCharCode(...(await file.read(0, 2))) === "PK";
  const placemarks = zipped
    ? await zippedPlacemarks(reading, await Zip.open(file, reading.host))
    : placemarksOf(reading, await reading.bytes(LIMITS.xmlBytes));
  return layerOfPlacemarks(reading, placemarks);
}
