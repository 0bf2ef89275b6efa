import { parseTerms, spelledOut } from "../../crs/proj-string";
import type { Crs } from "../../crs/types";
import { wktOf } from "../../crs/write-wkt";
import { isRotated, type Grid } from "../../geometry/grid";
import { KEY, LINEAR_UNITS, METHODS, MODEL, PIXEL_IS, USER_DEFINED } from "../tiff/geo-key-codes";
import type { TiffField } from "./tiff-directory";

/** A code, some doubles or a text. */
type Key = readonly [key: number, value: number | readonly number[] | string];

const TAG = { pixelScale: 33550, tiePoint: 33922, matrix: 34264, keys: 34735, doubles: 34736, texts: 34737 };
const DEGREE = 9102;

function datumKeys({ datum, definition }: Crs): Key[] {
  const { a, R, rf, pm, towgs84 } = parseTerms(definition);
  const shift: Key[] = datum?.ownShift ? [[KEY.toWgs84, towgs84.split(",").map(Number)]] : [];
  if (datum?.code && rf) return [[KEY.geographicType, datum.code], [KEY.angularUnits, DEGREE], ...shift];
  return [
    ...[KEY.geographicType, KEY.datum, KEY.ellipsoid].map((key): Key => [key, USER_DEFINED]),
    [KEY.geographicCitation, `GCS Name = unknown|Datum = ${datum?.name ?? "unknown"}|`],
    [KEY.angularUnits, DEGREE],
    [KEY.semiMajorAxis, [Number(a ?? R)]],
    rf ? [KEY.inverseFlattening, [Number(rf)]] : [KEY.semiMinorAxis, [Number(a ?? R)]],
    [KEY.primeMeridianLongitude, [Number(pm ?? 0)]],
    ...shift,
  ];
}

async function crsKeys(crs: Crs): Promise<Key[]> {
  const model: Key = [KEY.modelType, crs.geographic ? MODEL.geographic : MODEL.projected];
  if (crs.geographic) return [model, ...datumKeys(crs)];
  if (crs.code) return [model, [KEY.citation, crs.name], [KEY.projectedType, Number(crs.code.replace("EPSG:", ""))]];
  const terms = spelledOut(parseTerms(crs.definition));
  const method = METHODS.find(
    ({ proj, keys }) => proj === terms.proj && (proj !== "lcc" || "lat_2" in keys === "lat_2" in terms),
  );
  const fits = method && !terms.axis && terms.proj !== "stere" && ("k" in method.keys || Number(terms.k ?? 1) === 1);
  // What the keys cannot spell out goes as WKT, in the way of ArcGIS and GDAL.
  if (!fits)
    return [
      [KEY.modelType, USER_DEFINED],
      [KEY.projectedCitation, `ESRI PE String = ${await wktOf(crs)}`],
    ];
  const unit = Object.keys(LINEAR_UNITS).find((code) => LINEAR_UNITS[Number(code)] === crs.metresPerUnit);
  const parameters = Object.entries(method.keys).flatMap(([term, [key]]): Key[] => {
    const value = Number(terms[term] ?? (term === "k" ? 1 : 0));
    return term === "lat_ts" && value === 0 ? [] : [[key, [/^[xy]_0$/.test(term) ? value / crs.metresPerUnit : value]]];
  });
  return [
    model,
    [KEY.citation, crs.name],
    ...datumKeys(crs),
    [KEY.projectedType, USER_DEFINED],
    [KEY.projection, USER_DEFINED],
    [KEY.method, method.code],
    [KEY.linearUnits, Number(unit ?? USER_DEFINED)],
    ...(unit ? [] : [[KEY.linearUnitSize, [crs.metresPerUnit]] as const]),
    ...parameters,
  ];
}

function placementFields(grid: Grid): TiffField[] {
  const t = grid.transform;
  if (isRotated(grid) || t[1] < 0 || t[5] > 0)
    return [[TAG.matrix, "double", [t[1], t[2], 0, t[0], t[4], t[5], 0, t[3], 0, 0, 0, 0, 0, 0, 0, 1]]];
  return [
    [TAG.pixelScale, "double", [t[1], -t[5], 0]],
    [TAG.tiePoint, "double", [0, 0, 0, t[0], t[3], 0]],
  ];
}

/** The fields that make a TIFF a GeoTIFF. */
export async function geoFields(grid: Grid, crs: Crs | null): Promise<TiffField[]> {
  if (!crs) return placementFields(grid);
  const keys: Key[] = [[KEY.rasterType, PIXEL_IS.area], ...(await crsKeys(crs))];
  const directory = [1, 1, 0, keys.length];
  const doubles: number[] = [];
  let texts = "";
  for (const [key, value] of keys.sort((a, b) => a[0] - b[0])) {
    if (typeof value === "number") directory.push(key, 0, 1, value);
    else if (typeof value === "string") {
      const ascii = `${value.replace(/[^ -~]/g, "")}|`;
      directory.push(key, TAG.texts, ascii.length, texts.length);
      texts += ascii;
    } else {
      directory.push(key, TAG.doubles, value.length, doubles.length);
      doubles.push(...value);
    }
  }
  const fields: TiffField[] = [
    [TAG.keys, "short", directory],
    [TAG.doubles, "double", doubles],
    [TAG.texts, "text", texts],
  ];
  return [...placementFields(grid), ...fields.filter(([, , values]) => values.length > 0)];
}
