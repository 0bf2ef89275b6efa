import { parseTerms, spelledOut, type Terms } from "../../crs/proj-string";
import { crsOfCode, crsOfParts, findDatum, loadRegistry, type CrsParts, type Registry } from "../../crs/registry";
import type { Crs } from "../../crs/types";
import { unitTerms } from "../../crs/wkt";
import { UserError } from "../../errors";
import { numbersOf, textOf, type TiffImage } from "./directories";
import { KEY, LINEAR_UNITS, METHODS, MODEL, USER_DEFINED } from "./geo-key-codes";

/** A GeoTIFF's keys, by number. */
export type GeoKeys = ReadonlyMap<number, string | readonly number[]>;

/** The semi-major axis and inverse flattening of EPSG's commoner ellipsoids, for files that give only the code. */
const ELLIPSOIDS: Readonly<Record<number, readonly [number, number]>> = {
  7001: [6377563.396, 299.3249646],
  7003: [6378160, 298.25],
  7004: [6377397.155, 299.1528128],
  7008: [6378206.4, 294.978698214],
  7012: [6378249.145, 293.465],
  7019: [6378137, 298.257222101],
  7022: [6378388, 297],
  7024: [6378245, 298.3],
  7030: [6378137, 298.257223563],
};

export async function readGeoKeys({ tags }: TiffImage): Promise<GeoKeys> {
  const directory = await numbersOf(tags, "GeoKeyDirectory");
  const doubles = Array.from(await numbersOf(tags, "GeoDoubleParams"));
  const text = (await textOf(tags, "GeoAsciiParams")) ?? "";
  const keys = new Map<number, string | number[]>();
  for (let at = 4; at + 3 < directory.length && at <= 4 * directory[3]; at += 4) {
    const [key, place, count, value] = [directory[at], directory[at + 1], directory[at + 2], directory[at + 3]];
    keys.set(
      key,
      place === 0 ? [value] : place === 34736 ? doubles.slice(value, value + count) : text.slice(value, value + count),
    );
  }
  return keys;
}

export function keyNumber(keys: GeoKeys, ...candidates: readonly number[]): number | undefined {
  const found = candidates.map((key) => keys.get(key)).find((value) => typeof value === "object");
  return found?.[0];
}

const keyText = (keys: GeoKeys, key: number) => String(keys.get(key) ?? "").replace(/[|\0]+$/, "");
const isCode = (value = 0) => value > 0 && value < USER_DEFINED;
const unknown = (what: string) => new UserError("unknown-crs", `Its CRS has ${what}.`, { parameter: "crs" });

function datumOf(registry: Registry, keys: GeoKeys): Omit<CrsParts, "name" | "projection"> {
  const shift = keys.get(KEY.toWgs84);
  const towgs84 = typeof shift === "object" ? shift.join(",") : undefined;
  // The older datums are numbered 2000 above their geographic systems.
  const codes = [keyNumber(keys, KEY.geographicType), (keyNumber(keys, KEY.datum) ?? 0) - 2000];
  for (const datumCode of codes) {
    const known = registry.datums[datumCode ?? ""];
    if (known && datumCode) return { ellipsoid: known, datumName: known.name, datumCode, towgs84 };
  }
  const coded = ELLIPSOIDS[keyNumber(keys, KEY.ellipsoid) ?? 0] as readonly number[] | undefined;
  const a = keyNumber(keys, KEY.semiMajorAxis) ?? coded?.[0];
  const b = keyNumber(keys, KEY.semiMinorAxis);
  if (!a) throw unknown("no known datum or ellipsoid");
  const rf = keyNumber(keys, KEY.inverseFlattening) ?? (b && b !== a ? a / (a - b) : b ? 0 : (coded?.[1] ?? 0));
  const ellipsoid = { a, rf, pm: keyNumber(keys, KEY.primeMeridianLongitude) || undefined };
  const citation = keyText(keys, KEY.geographicCitation);
  const names = [/Datum = ([^|]*)/.exec(citation)?.[1], /GCS Name = ([^|]*)/.exec(citation)?.[1], citation];
  const given = names.filter((name) => name !== undefined);
  return { ellipsoid, datumName: given[0] || "unnamed", datumCode: findDatum(registry, given, ellipsoid), towgs84 };
}

function projectionOf(keys: GeoKeys, metresPerUnit: number): Terms | null {
  // EPSG numbers the UTM projections from 16001 in the north and 16101 in the south, and Australia's from 17348 and 17448.
  const [, series, zone] = /^(160|161|173|174)(0[1-9]|[1-5]\d|60)$/.exec(String(keyNumber(keys, KEY.projection))) ?? [];
  if (zone) return spelledOut(parseTerms(`proj=utm zone=${Number(zone)}${series === "160" ? "" : " south"}`));
  const method = METHODS.find(({ code }) => code === keyNumber(keys, KEY.method));
  if (!method) return null;
  const terms: Record<string, string> = { proj: method.proj };
  for (const [term, candidates] of Object.entries(method.keys)) {
    const value = keyNumber(keys, ...candidates);
    if (value !== undefined) terms[term] = String(term === "x_0" || term === "y_0" ? value * metresPerUnit : value);
  }
  if (method.proj === "lcc") terms.lat_1 ??= terms.lat_0 ?? "0";
  // A polar stereographic's "origin" is its latitude of true scale.
  if (method.proj === "stere") terms.lat_0 = Number(terms.lat_ts) < 0 ? "-90" : "90";
  return terms;
}

/** The CRS that the keys state, or WKT to be read; null if they state none. */
export async function crsOfGeoKeys(keys: GeoKeys): Promise<Crs | string | null> {
  const [model, code] = [keyNumber(keys, KEY.modelType), keyNumber(keys, KEY.projectedType)];
  const citation = `${keyText(keys, KEY.projectedCitation)}|${keyText(keys, KEY.citation)}`;
  const esriWkt = /ESRI PE String = (.*\])/s.exec(citation)?.[1];
  const spelledProjection = keys.has(KEY.method) || isCode(keyNumber(keys, KEY.projection));
  const projected = model !== MODEL.geographic && (isCode(code) || spelledProjection);
  const geographic =
    (model ?? MODEL.geographic) === MODEL.geographic &&
    [KEY.geographicType, KEY.datum, KEY.semiMajorAxis].some((key) => keys.has(key));
  if (esriWkt && !(projected && isCode(code))) return esriWkt;
  if (!projected && !geographic) return null;

  const registry = await loadRegistry();
  if (!projected) {
    const angleUnit = keyNumber(keys, KEY.angularUnits) ?? 9102;
    if (![9102, 9122, USER_DEFINED].includes(angleUnit)) throw unknown("angles that are not degrees");
    const datum = datumOf(registry, keys);
    return crsOfParts(
      registry,
      { ...datum, name: datum.datumName, projection: { proj: "longlat" } },
      datum.datumCode ?? undefined,
    );
  }
  const unitSize = keyNumber(keys, KEY.linearUnitSize) ?? LINEAR_UNITS[keyNumber(keys, KEY.linearUnits) ?? 0];
  const coded = code && isCode(code) ? crsOfCode(registry, code) : null;
  if (!coded && !unitSize && keys.has(KEY.linearUnits)) throw unknown("a unit of length that is not known");
  if (coded && (!unitSize || Math.abs(unitSize / coded.metresPerUnit - 1) < 1e-7)) return coded;
  const name =
    citation
      .replace(/PCS Name = /, "")
      .split("|")
      .find((part) => part && part !== "unknown") ?? "Custom";
  // A file may keep a system's code and yet measure in other units.
  const system = coded ? registry.systems[code ?? ""] : undefined;
  const projection = system ? parseTerms(system[2]) : projectionOf(keys, unitSize ?? 1);
  if (!projection && esriWkt) return esriWkt;
  if (!projection)
    throw unknown(isCode(code) ? `the code ${code}, which is not known` : "a projection that is not supported");
  const { units: _units, to_meter: _size, ...terms } = projection;
  const datum = datumOf(registry, system ? new Map([[KEY.geographicType, [system[1]]]]) : keys);
  return crsOfParts(registry, { ...datum, name, projection: { ...terms, ...unitTerms(unitSize ?? 1) } });
}
