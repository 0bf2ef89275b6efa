import { UserError } from "../errors";
import { parseTerms } from "./proj-string";
import { crsOfParts, findDatum, loadRegistry } from "./registry";
import type { Crs } from "./types";
import { unitTerms } from "./wkt";

/** A UTM zone, in metres unless it says otherwise. */
export interface Zone {
  readonly number: number;
  readonly south: boolean;
  readonly metresPerUnit?: number;
}

/** ENVI's and Arc/Info's names for datums that EPSG and Esri call otherwise. */
const DATUM_NAMES: readonly (readonly [RegExp, string])[] = [
  [/north america.? 1927|^nas_/i, "NAD27"],
  [/north america.? 1983|^nar_/i, "NAD83"],
  [/australian geodetic 1966|^aua$/i, "AGD66"],
  [/australian geodetic 1984|^aug$/i, "AGD84"],
  [/european 1950|^eur_/i, "ED50"],
  [/^wge$/i, "WGS84"],
];

export function unknownProjection(name: string): UserError {
  return new UserError("unknown-crs", `Its projection, "${name.slice(0, 60)}", is not known.`, { parameter: "crs" });
}

/** The size of the unit that a grid's header names. Plain feet are the US survey's, as those programs have it. */
export function metresPerNamedUnit(name = "metres"): number {
  if (/^(met|natural)/i.test(name)) return 1;
  if (/f(ee|oo)t/i.test(name)) return /^i/i.test(name) ? 0.3048 : 1200 / 3937;
  if (/^k/i.test(name)) return 1000;
  throw unknownProjection(`in units of ${name}`);
}

/** Degrees or a UTM zone on a datum that is given only by name, as in the headers of older grid formats. */
export async function namedCrs(datumName: string, zone?: Zone): Promise<Crs> {
  const registry = await loadRegistry();
  const datumCode = findDatum(registry, [DATUM_NAMES.find(([pattern]) => pattern.test(datumName))?.[1] ?? datumName]);
  const datum = registry.datums[datumCode ?? ""];
  if (!datum)
    throw new UserError("unknown-crs", `Its datum, "${datumName.slice(0, 60)}", is not known.`, { parameter: "crs" });
  const base = { ellipsoid: datum, datumName: datum.name, datumCode };
  if (!zone) return crsOfParts(registry, { ...base, name: datum.name, projection: { proj: "longlat" } });
  if (!(Number.isInteger(zone.number) && zone.number >= 1 && zone.number <= 60))
    throw unknownProjection(`UTM zone ${zone.number}`);
  const projection = {
    ...parseTerms(`proj=utm zone=${zone.number}${zone.south ? " south" : ""}`),
    ...unitTerms(zone.metresPerUnit ?? 1),
  };
  return crsOfParts(registry, {
    ...base,
    name: `${datum.name} / UTM zone ${zone.number}${zone.south ? "S" : "N"}`,
    projection,
  });
}

/** Arc/Info's form of .prj, with a keyword to a line, which ArcGIS still writes beside grids. */
export function crsOfArcInfo(text: string): Promise<Crs> {
  const word = (key: string) => new RegExp(`^${key}[ \\t]+(\\S+)`, "im").exec(text)?.[1];
  const [projection = "", datum = word("Spheroid") ?? "none"] = [word("Projection"), word("Datum")];
  if (/^geographic$/i.test(projection) && /^dd$/i.test(word("Units") ?? "dd")) return namedCrs(datum);
  const [zone, xShift, yShift] = ["Zone", "Xshift", "Yshift"].map((key) => Number(word(key) ?? 0));
  if (!/^utm$/i.test(projection) || xShift !== 0 || (yShift !== 0 && yShift !== 1e7))
    throw unknownProjection(projection);
  return namedCrs(datum, {
    number: Math.abs(zone),
    south: zone < 0 || yShift > 0,
    metresPerUnit: metresPerNamedUnit(word("Units")),
  });
}
