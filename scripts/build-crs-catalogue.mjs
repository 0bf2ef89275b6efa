// Writes core/crs/*.generated.json from the EPSG dataset: the systems come from the epsg-index package, and the
// datum shifts and Esri's names from PROJ's database.
//   npm exec -c 'node scripts/build-crs-catalogue.mjs /usr/share/proj/proj.db'
import Database from "better-sqlite3";
import { readFileSync, writeFileSync } from "node:fs";
import proj4 from "proj4";

const database = new Database(process.argv[2], { readonly: true });
const all = (sql, ...parameters) => database.prepare(sql).all(...parameters);
const index = JSON.parse(readFileSync(new URL("../node_modules/epsg-index/all.json", import.meta.url), "utf8"));

const simplify = (name) => name.toLowerCase().replace(/[^a-z0-9]/g, "");
const rounded = (value) => Number(value.toPrecision(9));
const unitFactors = new Map(
  all("select code, conv_factor from unit_of_measure where auth_name = 'EPSG'").map((u) => [u.code, u.conv_factor]),
);
const aliasesOf = (table, code) =>
  all("select alt_name, source from alias_name where table_name = ? and auth_name = 'EPSG' and code = ?", table, code);

const esriName = (table, code) => aliasesOf(table, code).find(({ source }) => source === "ESRI")?.alt_name;

const HELMERT = `
  select h.*, e.name as region, e.west_lon, e.south_lat, e.east_lon, e.north_lat from helmert_transformation h
  join usage u on u.object_table_name = 'helmert_transformation' and u.object_auth_name = 'EPSG' and u.object_code = h.code
  join extent e on e.auth_name = u.extent_auth_name and e.code = u.extent_code
  where h.auth_name = 'EPSG' and not h.deprecated and h.method_code in (9603, 9606, 9607)
    and h.source_crs_code = ? and h.target_crs_code = ? order by h.code`;
const COORDINATE_FRAME = 9607;
// Frames that agree with WGS 84 to a metre or two: WGS 84, ETRS89, GDA94, NAD83, SIRGAS 2000, NZGD2000.
const HUBS = [4326, 4258, 4283, 4269, 4674, 4167];

/** [towgs84, accuracy in metres, west, south, east, north] for each shift, in PROJ's position vector convention. */
function shiftsOf(code) {
  const rows = HUBS.map((hub) => all(HELMERT, code, hub));
  const found = rows.find((shifts) => shifts.length > 0) ?? [];
  // The box of an offshore region often covers the land too, where its shift does not hold.
  const onshore = found.filter(({ region }) => /onshore/.test(region) || !/offshore/.test(region));
  return (onshore.length > 0 ? onshore : found).map((h) => {
    const terms = [h.tx, h.ty, h.tz].map((t) => t * unitFactors.get(h.translation_uom_code));
    if (h.rx !== null) {
      const toSeconds = (unitFactors.get(h.rotation_uom_code) * 648000) / Math.PI;
      const sign = h.method_code === COORDINATE_FRAME ? -1 : 1;
      terms.push(...[h.rx, h.ry, h.rz].map((r) => sign * r * toSeconds));
      terms.push(h.scale_difference * unitFactors.get(h.scale_difference_uom_code) * 1e6);
    }
    return [
      terms.map(rounded).join(","),
      Math.max(1, h.accuracy ?? 99),
      h.west_lon,
      h.south_lat,
      h.east_lon,
      h.north_lat,
    ];
  });
}

// proj4 and PROJ put these kilometres apart.
const DOUBTFUL = /hyperbolic|proj=eqc |proj=cass .*pm=ferro/;

function isSupported({ kind, proj4: definition, unit }) {
  if (!definition || !["CRS-PROJCRS", "CRS-GEOGCRS"].includes(kind)) return false;
  if (kind === "CRS-GEOGCRS" && !/^degree/i.test(unit ?? "")) return false;
  return Boolean(proj4.Proj.projections.get(/\+proj=(\w+)/.exec(definition)[1])) && !DOUBTFUL.test(definition);
}

function baseOf(system) {
  if (system.kind === "CRS-GEOGCRS") return Number(system.code);
  const [known] = all(
    "select geodetic_crs_code c from projected_crs where auth_name = 'EPSG' and code = ?",
    system.code,
  );
  return known?.c ?? Number(/AUTHORITY\["EPSG","(\d+)"\]\],PROJECTION/.exec(system.wkt ?? "")?.[1]);
}

function datumOf(code) {
  const { name, wkt, proj4: definition } = index[code];
  const [row] = all("select datum_code from geodetic_crs where auth_name = 'EPSG' and code = ?", code);
  const [datum] = all("select name from geodetic_datum where auth_name = 'EPSG' and code = ?", row?.datum_code ?? 0);
  const aliases = [...aliasesOf("geodetic_datum", row?.datum_code ?? 0), ...aliasesOf("geodetic_crs", code)];
  const names = [name, datum?.name, /DATUM\["([^"]+)"/.exec(wkt ?? "")?.[1], ...aliases.map((alias) => alias.alt_name)];
  const { a, b, from_greenwich: meridian } = new proj4.Proj(definition.replace(/\+nadgrids=("[^"]*"|\S+)/, ""));
  // A datum counted from Paris or Ferro is shifted as its twin on Greenwich is.
  const twin =
    meridian &&
    Object.values(index).find((other) => other.kind === "CRS-GEOGCRS" && name.startsWith(`${other.name} (`));
  const shifts = shiftsOf(twin ? Number(twin.code) : code);
  const given = /\+towgs84=(\S+)/.exec(definition)?.[1];
  if (shifts.length === 0 && given) shifts.push([given, Math.max(1, index[code].accuracy ?? 99), -180, -90, 180, 90]);
  return {
    name,
    names: [...new Set(names.filter(Boolean).map((text) => simplify(text.replace(/^(D|GCS)_/, ""))))],
    a: Number(a.toPrecision(13)),
    rf: a === b ? 0 : Number((a / (a - b)).toPrecision(12)),
    pm: meridian ? Number(((meridian * 180) / Math.PI).toPrecision(12)) : undefined,
    shifts,
    esri: [
      esriName("geodetic_crs", code) ?? name,
      esriName("geodetic_datum", row?.datum_code ?? 0) ?? datum?.name ?? name,
    ],
  };
}

const DATUM_TERMS = / \+(ellps|datum|towgs84|nadgrids|a|b|rf|f|R|pm|no_defs|type|wktext)(=("[^"]*"|\S+))?(?= |$)/g;
const catalogue = { systems: {}, datums: {}, esriNames: {} };
const areas = {};
const unusualWkt = {};
for (const system of Object.values(index)) {
  if (Number(system.code) > 32767 || !isSupported(system)) continue;
  const base = baseOf(system);
  if (!index[base]?.proj4 || index[base].kind !== "CRS-GEOGCRS") continue;
  catalogue.datums[base] ??= datumOf(base);
  // A projection computed on a sphere, such as Web Mercator, keeps that sphere.
  const sphere = /\+R=\S+|\+a=(\S+) \+b=\1 /.exec(system.proj4)?.[0].trim();
  const projection = [system.proj4.replace(DATUM_TERMS, ""), sphere].filter(Boolean).join(" ");
  const [north, west, south, east] = system.bbox ?? [90, -180, -90, 180];
  catalogue.systems[system.code] = [system.name, base, projection.replaceAll("+", ""), west, south, east, north];
  (areas[(system.area ?? "").replace(/\.$/, "")] ??= []).push(Number(system.code));
  if (/proj=(longlat|utm|tmerc|lcc|aea) /.test(projection) && !/axis=/.test(projection)) continue;
  if (system.wkt) unusualWkt[system.code] = system.wkt.replace(/,EXTENSION\["PROJ4_GRIDS"[^\]]*\]/, "");
  for (const { alt_name: name, source } of aliasesOf("projected_crs", system.code))
    if (source === "ESRI") catalogue.esriNames[simplify(name)] = Number(system.code);
}

const write = (name, value) =>
  writeFileSync(
    new URL(`../core/crs/${name}`, import.meta.url),
    JSON.stringify(value).replace(/([\]}]),"(\d{4,5}|[A-Z])/g, '$1,\n"$2') + "\n",
  );
write("catalogue.generated.json", catalogue);
write("areas.generated.json", areas);
write("wkt.generated.json", unusualWkt);
