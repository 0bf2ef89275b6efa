import type { Box } from "../geometry/box";
import { parseTerms } from "./proj-string";
import { crsOfParts, loadRegistry } from "./registry";
import { latticeOver, nearestTurn, transformBetween, WGS84 } from "./transform";
import type { Crs } from "./types";

const RADIANS = Math.PI / 180;
/** A UTM zone is chosen, for being familiar, where it keeps every length this true. */
const UTM_TOLERANCE = 0.001;

/** The greatest relative error of a short length, north or east, at these longitudes and latitudes. */
export function scaleError(crs: Crs, degrees: Float64Array): number {
  const toMap = transformBetween(WGS84, crs)?.forward;
  const [a, e2, step] = [6378137, 0.00669438, 1e-4];
  let worst = 0;
  for (let i = 0; toMap && i < degrees.length; i += 2) {
    const [longitude, latitude] = [degrees[i], Math.max(-89.9, Math.min(89.9, degrees[i + 1]))];
    const p = toMap(Float64Array.of(longitude, latitude, longitude + step, latitude, longitude, latitude + step));
    // The ellipsoid's radii of curvature: Snyder (1987), Map Projections: A Working Manual, eqs 4-18 and 4-20.
    const w2 = 1 - e2 * Math.sin(latitude * RADIANS) ** 2;
    const east = (a * Math.cos(latitude * RADIANS)) / Math.sqrt(w2);
    const north = (a * (1 - e2)) / w2 ** 1.5;
    const scale = (to: number, radius: number) =>
      (Math.hypot(p[to] - p[0], p[to + 1] - p[1]) * crs.metresPerUnit) / (radius * step * RADIANS);
    worst = Math.max(worst, Math.abs(scale(2, east) - 1) || 0, Math.abs(scale(4, north) - 1) || 0);
  }
  return worst;
}

/** A projection for ground given in degrees, on the same datum: its UTM zone, or an equal-area one centred on it. */
export async function projectionFor(geographic: Crs, box: Box): Promise<Crs> {
  const registry = await loadRegistry();
  const { a, rf = "0", pm, towgs84 } = parseTerms(geographic.definition);
  const base = {
    ellipsoid: { a: Number(a), rf: Number(rf), pm: pm ? Number(pm) : undefined },
    datumName: geographic.datum?.name ?? geographic.name,
    datumCode: geographic.datum?.code ?? null,
    towgs84: geographic.datum?.ownShift ? towgs84 : undefined,
  };
  const [longitude, latitude] = [nearestTurn((box[0] + box[2]) / 2, 0), (box[1] + box[3]) / 2];
  const zone = Math.min(60, Math.floor((longitude + 180) / 6) + 1);
  const utm = crsOfParts(registry, {
    ...base,
    name: `${base.datumName} / UTM zone ${zone}${latitude < 0 ? "S" : "N"}`,
    projection: parseTerms(`proj=utm zone=${zone}${latitude < 0 ? " south" : ""} units=m`),
  });
  const near = box[2] - box[0] < 12 && Math.abs(latitude) < 80;
  if (near && scaleError(utm, latticeOver(box, 2)) <= UTM_TOLERANCE) return utm;
  const [lon, lat] = [Math.round(10 * longitude) / 10, Math.round(10 * latitude) / 10];
  const centre = `${Math.abs(lat)}°${lat < 0 ? "S" : "N"} ${Math.abs(lon)}°${lon < 0 ? "W" : "E"}`;
  return crsOfParts(registry, {
    ...base,
    name: `${base.datumName} / Lambert azimuthal equal-area at ${centre}`,
    projection: parseTerms(`proj=laea lat_0=${lat} lon_0=${lon} x_0=0 y_0=0 units=m`),
  });
}
