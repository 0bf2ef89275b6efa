import proj4 from "proj4";
import { UserError } from "../errors";
import { METRES_PER_UNIT, parseTerms, type Terms } from "./proj-string";
import { crsOfCode, crsOfParts, findDatum, simplify, type CrsParts, type Registry } from "./registry";
import type { Crs } from "./types";

/** The fields of proj4's reading of a definition that we use. Angles are in radians, and offsets in metres. */
interface Parsed {
  readonly projName: string;
  readonly names: readonly string[];
  readonly datumCode?: string;
  readonly datum_params?: readonly (number | string)[];
  readonly [parameter: string]: unknown;
}

const ANGLES = { lat_0: "lat0", lon_0: "long0", lat_1: "lat1", lat_2: "lat2", lat_ts: "lat_ts" } as const;
const degrees = (radians: unknown) => Number(((Number(radians) * 180) / Math.PI).toPrecision(14));

/** The projections whose WKT parameters mean just what their proj terms do, each with the angles that it takes. */
const PLAIN_METHODS: Readonly<Record<string, readonly (keyof typeof ANGLES)[]>> = {
  tmerc: ["lat_0", "lon_0"],
  lcc: ["lat_0", "lon_0", "lat_1", "lat_2"],
  aea: ["lat_0", "lon_0", "lat_1", "lat_2"],
  eqdc: ["lat_0", "lon_0", "lat_1", "lat_2"],
  laea: ["lat_0", "lon_0"],
  aeqd: ["lat_0", "lon_0"],
  cass: ["lat_0", "lon_0"],
  poly: ["lat_0", "lon_0"],
  sterea: ["lat_0", "lon_0"],
  sinu: ["lon_0"],
  moll: ["lon_0"],
};

export function unitTerms(metresPerUnit: number): Terms {
  const [units] = Object.entries(METRES_PER_UNIT).find(([, size]) => Math.abs(size / metresPerUnit - 1) < 1e-9) ?? [];
  return units ? { units } : { to_meter: String(metresPerUnit) };
}

function projectionOf(parsed: Parsed, southOriented: boolean): Terms | null {
  if (parsed.names.includes("longlat")) return { proj: "longlat" };
  const proj = parsed.names.includes("etmerc") ? "tmerc" : parsed.names.find((name) => name in PLAIN_METHODS);
  if (!proj || /belgium|michigan|west.?orient/i.test(parsed.projName)) return null;
  // Esri writes the grids of southern Africa, which run west and south, with a negative scale.
  const reversed = southOriented !== Number(parsed.k0) < 0;
  if (reversed && (parsed.x0 || parsed.y0)) return null;
  const angles = PLAIN_METHODS[proj].filter((term) => parsed[ANGLES[term]] !== undefined);
  return {
    proj,
    ...Object.fromEntries(angles.map((term) => [term, String(degrees(parsed[ANGLES[term]]))])),
    ...(reversed && { axis: "wsu" }),
    k: String(Math.abs(Number(parsed.k0 ?? 1))),
    x_0: String(parsed.x0 ?? 0),
    y_0: String(parsed.y0 ?? 0),
    ...unitTerms(Number(parsed.to_meter ?? 1)),
  };
}

/** The node that starts with one of these keywords, up to its closing bracket. */
function node(wkt: string, keywords: string): string | undefined {
  const start = wkt.search(new RegExp(`\\b(${keywords})\\s*\\[`, "i"));
  for (let i = start, depth = 0, quoted = false; start >= 0 && i < wkt.length; i++) {
    if (wkt[i] === '"') quoted = !quoted;
    else if (!quoted && wkt[i] === "[") depth++;
    else if (!quoted && wkt[i] === "]" && --depth === 0) return wkt.slice(start, i + 1);
  }
  return undefined;
}

const nameOf = (text = "") => /"([^"]*)"/.exec(text)?.[1] ?? "";
const numbersOf = (text = "") => text.replace(/^\w+|"[^"]*"/g, "").match(/-?[\d.]+(e[-+]?\d+)?/gi) ?? [];
const codeOf = (text = "") => Number(/(?:AUTHORITY|ID)\s*\[\s*"EPSG"\s*,\s*"?(\d+)"?\s*\]\s*\]$/i.exec(text)?.[1]);

function parse(definition: string): Parsed | null {
  try {
    return new proj4.Proj(definition) as unknown as Parsed;
  } catch {
    return null;
  }
}

/** Reads WKT 1 (OGC's or Esri's) or WKT 2. Of a compound system, it takes the horizontal part. */
export function crsOfWkt(registry: Registry, text: string): Crs {
  const geographic = node(text, "GEOGCS|GEOGCRS|BASEGEOGCRS|GEODCRS|BASEGEODCRS");
  const projected = node(text, "PROJCS|PROJCRS");
  const wkt = projected ?? (/PROJC(R?)S/i.test(text) ? undefined : geographic);
  if (!wkt) throw new UserError("unknown-crs", "The CRS is not in a form that can be read.", { parameter: "crs" });
  const name = nameOf(wkt);
  const towgs84 = numbersOf(node(wkt, "TOWGS84")).join(",") || undefined;
  const plain = wkt.replace(/(Transverse.Mercator).\(?South.Orient(at)?ed\)?/i, "$1");
  const parsed = parse(plain);
  const projection = parsed && projectionOf(parsed, plain !== wkt);
  const angleUnit = Number(numbersOf(node(geographic ?? "", "UNIT|ANGLEUNIT"))[0] ?? Math.PI / 180);
  const inDegrees = Math.abs((angleUnit * 180) / Math.PI - 1) < 1e-6;
  const claimed = codeOf(wkt) || registry.esriNames[simplify(name)];
  if (!projection || !inDegrees) {
    const known = claimed ? crsOfCode(registry, claimed, towgs84) : null;
    if (known) return known;
    const spelledOut = /EXTENSION\s*\[\s*"PROJ4"\s*,\s*"([^"]*)"/.exec(wkt)?.[1];
    if (spelledOut) return { ...crsOfProjString(registry, spelledOut), name };
    const message = `The projection of the CRS "${name}" is not supported. Give the CRS as an EPSG code, if it has one.`;
    throw new UserError("unknown-crs", message, { parameter: "crs" });
  }
  const [a, rf, toMetres = 1] = numbersOf(node(wkt, "SPHEROID|ELLIPSOID")).map(Number);
  const pm = Number(numbersOf(node(wkt, "PRIMEM"))[0] ?? 0);
  if (!(a > 0)) throw new UserError("unknown-crs", `The CRS "${name}" has no ellipsoid.`, { parameter: "crs" });
  const ellipsoid = { a: /LENGTHUNIT/i.test(wkt) ? a * toMetres : a, rf, pm: pm || undefined };
  const datumName = nameOf(node(wkt, "DATUM|ENSEMBLE"));
  const datumCode = registry.datums[codeOf(geographic)]
    ? codeOf(geographic)
    : findDatum(registry, [nameOf(geographic), datumName], ellipsoid);
  const parts: CrsParts = { name: name.replaceAll("_", " "), projection, ellipsoid, datumName, datumCode, towgs84 };
  const crs = crsOfParts(registry, parts, claimed);
  return crs.code ? crs : { ...crs, wkt };
}

/** Reads a proj string such as "+proj=utm +zone=50 +south +ellps=GRS80". */
export function crsOfProjString(registry: Registry, definition: string): Crs {
  const terms = parseTerms(definition);
  const { datum, ellps, a: _a, b: _b, rf: _rf, R: _R, pm: _pm, towgs84: _shift, ...rest } = terms;
  const { nadgrids, no_defs: _noDefs, type: _type, wktext: _wktext, ...projection } = rest;
  const parsed = parse(definition.replace(/\+nadgrids=\S+/, ""));
  if (!parsed) throw new UserError("unknown-crs", `The CRS "${definition}" cannot be read.`, { parameter: "crs" });
  const [a, b] = [Number(parsed.a), Number(parsed.b)];
  const pm = parsed.from_greenwich ? degrees(parsed.from_greenwich) : undefined;
  const ellipsoid = { a, rf: a === b ? 0 : Number((a / (a - b)).toPrecision(12)), pm };
  if (nadgrids === "@null" && a === b) {
    const wgs84 = { ellipsoid: { a: 6378137, rf: 298.257223563 }, datumName: "WGS 84", datumCode: 4326 };
    return crsOfParts(registry, { ...wgs84, name: "Custom", projection: { ...projection, a: `${a}`, b: `${b}` } });
  }
  const datumCode = datum ? findDatum(registry, [datum], ellipsoid) : null;
  const towgs84 = terms.towgs84 ?? (datumCode ? undefined : parsed.datum_params?.join(","));
  const datumName = datum ?? `unnamed, on the ${ellps ?? "given"} ellipsoid`;
  return crsOfParts(registry, { name: "Custom", projection, ellipsoid, datumName, datumCode, towgs84 });
}
