import type { Box } from "../geometry/box";
import { formatTerms, parseTerms } from "./proj-string";
import { datumShift, loadRegistry } from "./registry";
import { centreInDegrees, sameDatum } from "./transform";
import type { Crs } from "./types";

/** The CRS with the datum shift that suits the ground in `extent`. An old datum has different shifts by region. */
export async function withLocalShift(crs: Crs, extent: Box): Promise<Crs> {
  if (!crs.datum?.code || !crs.datum.accuracy || crs.datum.ownShift) return crs;
  const location = centreInDegrees(crs, extent);
  const registry = await loadRegistry();
  const ellipsoid = registry.datums[crs.datum.code];
  if (!ellipsoid || !location.every(Number.isFinite)) return crs;
  const parts = { ellipsoid, datumName: crs.datum.name, datumCode: crs.datum.code };
  const { towgs84, datum } = datumShift(registry, parts, location);
  return { ...crs, definition: formatTerms({ ...parseTerms(crs.definition), towgs84 }), datum };
}

/** What is doubtful about carrying a layer from one datum to another. */
export function datumWarnings(layer: string, from: Crs, to: Crs): string[] {
  if (!from.datum || !to.datum || sameDatum(from, to)) return [];
  const route = `from the datum ${from.datum.name} to ${to.datum.name}`;
  if (from.datum.accuracy === null || to.datum.accuracy === null)
    return [
      `Layer "${layer}": no shift is known ${route}, so it may lie some hundreds of metres from its true place. ` +
        "Set its CRS to an EPSG code, if it has one.",
    ];
  const metres = Math.ceil(Math.hypot(from.datum.accuracy, to.datum.accuracy));
  return [`Layer "${layer}" was carried ${route} by an approximate shift, good to about ${metres} m.`];
}
