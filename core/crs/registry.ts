import type { Box } from "../geometry/box";
import { formatTerms, metresPerUnitOf, parseTerms, sameProjection, type Terms } from "./proj-string";
import type { Crs, Datum } from "./types";

/** In degrees. Across the antimeridian, west is greater than east. */
type Area = Box;
type SystemEntry = readonly [name: string, datum: number, projection: string, ...Area];
type Shift = readonly [towgs84: string, accuracy: number, ...Area];

export interface Ellipsoid {
  readonly a: number;
  /** The inverse flattening; 0 for a sphere. */
  readonly rf: number;
  /** The prime meridian, in degrees east of Greenwich. */
  readonly pm?: number;
}

interface DatumEntry extends Ellipsoid {
  readonly name: string;
  /** All its names, EPSG's and Esri's, as `simplify` gives them. */
  readonly names: readonly string[];
  readonly shifts: readonly Shift[];
  /** Esri's names for its geographic system and for itself. */
  readonly esri: readonly [string, string];
}

/** The part of the EPSG dataset that scripts/build-crs-catalogue.mjs keeps. */
export interface Registry {
  readonly systems: Readonly<Record<string, SystemEntry | undefined>>;
  /** By the code of their geographic system. */
  readonly datums: Readonly<Record<string, DatumEntry | undefined>>;
  /** Of the projections whose Esri parameters do not translate one for one. */
  readonly esriNames: Readonly<Record<string, number | undefined>>;
}

/** A system as a file spells it out. */
export interface CrsParts {
  readonly name: string;
  readonly projection: Terms;
  readonly ellipsoid: Ellipsoid;
  readonly datumName: string;
  readonly datumCode: number | null;
  readonly towgs84?: string;
}

let loading: Promise<Registry> | undefined;

export function loadRegistry(): Promise<Registry> {
  return (loading ??= import("./catalogue.generated.json?raw").then((text) => JSON.parse(text.default) as Registry));
}

export const simplify = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, "");

const spanOf = (west: number, east: number) => (east < west ? east + 360 - west : east - west);
const isSmall = (towgs84: string) => towgs84.split(",").every((term) => Math.abs(Number(term)) < 2.5);

/** The most accurate shift among those for the location, else the one for the widest region. */
function shiftAt(shifts: readonly Shift[], [longitude, latitude]: readonly number[]): Shift | undefined {
  const size = ([, , west, south, east, north]: Shift) => spanOf(west, east) * (north - south);
  const local = shifts.filter(
    ([, , west, south, east, north]) =>
      latitude >= south && latitude <= north && (longitude - west + 720) % 360 <= spanOf(west, east),
  );
  if (local.length > 0) return local.sort((p, q) => p[1] - q[1] || size(p) - size(q))[0];
  const widest = shifts.toSorted((p, q) => size(q) - size(p)).at(0);
  return widest && [widest[0], Math.max(widest[1], 25), widest[2], widest[3], widest[4], widest[5]];
}

/** A datum's shift to WGS 84 at a location, which may be unknown (NaN). Modern, earth-centred datums need none. */
export function datumShift(
  registry: Registry,
  parts: Pick<CrsParts, "ellipsoid" | "datumName" | "datumCode" | "towgs84">,
  location: readonly number[],
): { towgs84?: string; datum: Datum } {
  const entry = registry.datums[parts.datumCode ?? ""];
  const known = { name: entry?.name ?? parts.datumName, code: parts.datumCode };
  const shifts = entry?.shifts ?? [];
  if (parts.towgs84 && !isSmall(parts.towgs84))
    return { towgs84: parts.towgs84, datum: { ...known, accuracy: 5, ownShift: true } };
  const onModernEllipsoid = parts.ellipsoid.a === 6378137 && Math.abs(parts.ellipsoid.rf - 298.2572) < 1e-3;
  if (onModernEllipsoid && (shifts.length === 0 || shifts.some(([terms]) => isSmall(terms))))
    return { datum: { ...known, accuracy: 0 } };
  const shift = shiftAt(shifts, location);
  return { towgs84: shift?.[0], datum: { ...known, accuracy: shift?.[1] ?? null } };
}

function assemble(registry: Registry, parts: CrsParts, code: string | null, location: readonly number[]): Crs {
  const { projection, ellipsoid } = parts;
  const { towgs84, datum } = datumShift(registry, parts, location);
  const onItsOwnSphere = "R" in projection || "b" in projection;
  const shape = ellipsoid.rf ? { a: ellipsoid.a, rf: ellipsoid.rf } : { a: ellipsoid.a, b: ellipsoid.a };
  return {
    code,
    name: parts.name,
    definition: formatTerms({ ...projection, ...(onItsOwnSphere ? {} : shape), pm: ellipsoid.pm, towgs84 }),
    geographic: projection.proj === "longlat",
    metresPerUnit: metresPerUnitOf(projection),
    datum,
  };
}

export function crsOfCode(registry: Registry, code: number, towgs84?: string): Crs | null {
  const system = registry.systems[code];
  const ellipsoid = system && registry.datums[system[1]];
  if (!system || !ellipsoid) return null;
  const [name, datumCode, projection, west, south, east, north] = system;
  const parts = { name, projection: parseTerms(projection), ellipsoid, datumName: ellipsoid.name, datumCode, towgs84 };
  return assemble(registry, parts, `EPSG:${code}`, [west + spanOf(west, east) / 2, (south + north) / 2]);
}

/** The code of the datum that has one of these names, and this ellipsoid if one is given. */
export function findDatum(registry: Registry, names: readonly string[], ellipsoid?: Ellipsoid): number | null {
  const fits = ({ a, rf, pm = 0 }: Ellipsoid) =>
    !ellipsoid ||
    (Math.abs(a - ellipsoid.a) < 0.5 &&
      Math.abs(rf - ellipsoid.rf) < 0.01 &&
      Math.abs(pm - (ellipsoid.pm ?? 0)) < 1e-4);
  const datums = Object.entries(registry.datums);
  for (const name of names.map((text) => simplify(text.replace(/^(D|GCS)_/i, "")))) {
    const found = datums.filter(([, datum]) => datum?.names.includes(name) && fits(datum));
    const [code] = found.find(([, datum]) => datum?.names[0] === name) ?? found.at(0) ?? [];
    if (code) return Number(code);
  }
  return null;
}

/** The system with these parts: EPSG's, if it has one of the same datum and parameters. */
export function crsOfParts(registry: Registry, parts: CrsParts, claimedCode?: number): Crs {
  const words = new Set(parts.name.toLowerCase().match(/[a-z]+|\d+/g));
  const likeness = ([code, system]: [string, SystemEntry | undefined]) =>
    (Number(code) === claimedCode ? 100 : 0) +
    (system?.[0].toLowerCase().match(/[a-z]+|\d+/g) ?? []).reduce(
      (sum, word) => sum + (words.has(word) ? 1 : -0.01),
      0,
    );
  const matches = Object.entries(registry.systems).filter(
    ([, system]) => system?.[1] === parts.datumCode && sameProjection(parseTerms(system[2]), parts.projection),
  );
  const [code] = matches.sort((p, q) => likeness(q) - likeness(p)).at(0) ?? [];
  return (code && crsOfCode(registry, Number(code), parts.towgs84)) || assemble(registry, parts, null, [NaN, NaN]);
}
