import { parseTerms, spelledOut, type Terms } from "./proj-string";
import { loadRegistry } from "./registry";
import type { Crs } from "./types";

const ESRI_METHODS: Readonly<Record<string, string | undefined>> = {
  tmerc: "Transverse_Mercator",
  lcc: "Lambert_Conformal_Conic",
  aea: "Albers",
  laea: "Lambert_Azimuthal_Equal_Area",
  aeqd: "Azimuthal_Equidistant",
  eqdc: "Equidistant_Conic",
  cass: "Cassini",
  poly: "Polyconic",
  sterea: "Double_Stereographic",
};

const quoted = (name: string) => `"${name.replace(/["\s]+/g, " ").replaceAll("°", "")}"`;

function projectionWkt(terms: Terms, { metresPerUnit, definition }: Crs): string {
  const unit = `UNIT[${metresPerUnit === 1 ? '"Meter"' : quoted({ ft: "Foot", "us-ft": "Foot_US" }[terms.units] ?? "unit")},${metresPerUnit}]`;
  const method = terms.axis || terms.R ? undefined : ESRI_METHODS[terms.proj];
  // GDAL's way with a projection that has no name in WKT.
  if (!method) return `PROJECTION["custom_proj4"],${unit},EXTENSION["PROJ4",${quoted(definition)}]`;
  const oneParallel = terms.proj === "lcc" && (terms.lat_2 === undefined || Number(terms.k ?? 1) !== 1);
  const parameters = {
    False_Easting: Number(terms.x_0 ?? 0) / metresPerUnit,
    False_Northing: Number(terms.y_0 ?? 0) / metresPerUnit,
    Central_Meridian: terms.lon_0 ?? 0,
    Standard_Parallel_1: /lcc|aea|eqdc/.test(terms.proj) && terms.proj !== "laea" ? terms.lat_1 : undefined,
    Standard_Parallel_2: terms.lat_2,
    Scale_Factor: oneParallel || /tmerc|cass|sterea/.test(terms.proj) ? (terms.k ?? 1) : undefined,
    Latitude_Of_Origin: terms.lat_0 ?? 0,
  };
  const listed = Object.entries(parameters).flatMap(([name, value]) =>
    value === undefined ? [] : `PARAMETER["${name}",${Number(Number(value).toPrecision(15))}]`,
  );
  return [`PROJECTION["${method}"]`, ...listed, unit].join(",");
}

/** The CRS as WKT 1 with Esri's names, which both ArcGIS and GDAL read. */
export async function wktOf(crs: Crs): Promise<string> {
  if (crs.wkt) return crs.wkt;
  const terms = spelledOut(parseTerms(crs.definition));
  const code = crs.code?.replace("EPSG:", "");
  if (code && (terms.axis || !/^(longlat|tmerc|lcc|aea)$/.test(terms.proj))) {
    const unusual = JSON.parse((await import("./wkt.generated.json?raw")).default) as Record<
      string,
      string | undefined
    >;
    if (unusual[code]) return unusual[code];
  }
  const known = (await loadRegistry()).datums[crs.datum?.code ?? ""];
  const [system, datum] = known?.esri ?? ["GCS_unknown", crs.datum?.name ?? "D_unknown"];
  const spheroid = `SPHEROID["unnamed",${terms.a ?? terms.R},${terms.rf ?? 0}]`;
  const shift = crs.datum?.ownShift ? `,TOWGS84[${terms.towgs84}]` : "";
  const meridian = terms.pm ? `PRIMEM["unnamed",${terms.pm}]` : 'PRIMEM["Greenwich",0]';
  const base = `DATUM[${quoted(datum)},${spheroid}${shift}],${meridian},UNIT["Degree",0.0174532925199433]`;
  const authority = code ? `,AUTHORITY["EPSG","${code}"]` : "";
  if (crs.geographic) return `GEOGCS[${quoted(system)},${base}${authority}]`;
  return `PROJCS[${quoted(crs.name)},GEOGCS[${quoted(system)},${base}],${projectionWkt(terms, crs)}${authority}]`;
}
