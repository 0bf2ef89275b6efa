import { resolveCrs } from "../../crs/catalogue";
import type { Crs } from "../../crs/types";
import type { VectorData } from "../../data/dataset";
import type { SqlDatabase, SqlValue } from "../../host";
import { damaged, truncated, unsupported } from "../faults";
import { LIMITS } from "../limits";
import { viewOf, type Reading } from "../reading";
import { requireTableSize, textColumn, typedColumn } from "../table/columns";
import { chooseKind, layerOfShapes, type Shape } from "./features";
import { sqlName } from "./sql-name";
import { fromWkb } from "./well-known";

const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const EMPTY_FLAG = 0x10;

async function checkHeader(reading: Reading): Promise<void> {
  const file = await reading.open();
  const head = await file.read(0, 100);
  if (!String.fromCharCode(...head).startsWith("SQLite format 3"))
    throw damaged("it does not begin as a GeoPackage does");
  if (head.length < 100) throw truncated("it", head.length, 100);
  const view = viewOf(head);
  const size = (view.getUint16(16) === 1 ? 65536 : view.getUint16(16)) * view.getUint32(28);
  // The count of pages holds only while the two change counters agree.
  if (view.getUint32(24) === view.getUint32(92) && file.size < size) throw truncated("it", file.size, size);
}

function shapeOfBlob(blob: SqlValue): Shape {
  if (!(blob instanceof Uint8Array) || blob.length === 0) return null;
  const envelope = ENVELOPE_BYTES.at((blob[3] >> 1) & 7);
  if (blob[0] !== 0x47 || blob[1] !== 0x50 || envelope === undefined) throw damaged("a geometry is not a GeoPackage's");
  return blob[3] & EMPTY_FLAG ? null : fromWkb(viewOf(blob), 8 + envelope);
}

async function crsOf(database: SqlDatabase, id: SqlValue): Promise<Crs | string | null> {
  const system = database.query("SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ? AND srs_id > 0", [id]).at(0);
  if (!system) return null;
  const wkt = [system.definition, system.definition_12_063].find(
    (text) => typeof text === "string" && text !== "undefined",
  );
  if (String(system.organization).toUpperCase() !== "EPSG") return wkt ? String(wkt) : null;
  const code = `EPSG:${system.organization_coordsys_id}`;
  return resolveCrs(code).catch(() => (wkt ? String(wkt) : code));
}

async function readTable(reading: Reading, database: SqlDatabase): Promise<VectorData> {
  const hasFeatures = database.query("SELECT 1 FROM sqlite_master WHERE name = 'gpkg_geometry_columns'").length > 0;
  const tables = hasFeatures
    ? database.query("SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns ORDER BY rowid")
    : [];
  if (tables.length === 0)
    throw unsupported("a GeoPackage with no points, lines or polygons", "Save a raster as a GeoTIFF.");
  const names = tables.map((table) => String(table.table_name));
  const name = reading.chooseLayer(names);
  const { column_name: shapeColumn, srs_id: srs } = tables[names.indexOf(name)];

  const all = database.query(`PRAGMA table_info(${sqlName(name)})`);
  const key = all.find(({ pk, type }) => pk === 1 && /int/i.test(String(type)));
  const isShape = (field: (typeof all)[number]) =>
    String(field.name).toLowerCase() === String(shapeColumn).toLowerCase();
  const fields = all.filter((field) => field !== key && !isShape(field) && !/blob/i.test(String(field.type)));
  const [{ count }] = database.query(
    `SELECT count(*) AS count FROM (SELECT 1 FROM ${sqlName(name)} LIMIT ${LIMITS.features + 1})`,
  );
  requireTableSize(Number(count), fields.length);
  const selected = [shapeColumn, ...fields.map((field) => field.name)].map(
    (field, i) => `${sqlName(String(field))} AS c${i}`,
  );
  const rows = database.query(
    `SELECT ${selected.join()} FROM ${sqlName(name)}${key ? ` ORDER BY ${sqlName(String(key.name))}` : ""}`,
  );

  const shapes = rows.map((row) => shapeOfBlob(row.c0));
  const columns = fields.map((field, i) => {
    const entries = rows.map((row) => row[`c${i + 1}`]).map((value) => (value instanceof Uint8Array ? null : value));
    if (/text|char|date/i.test(String(field.type))) return textColumn(String(field.name), entries);
    return typedColumn(String(field.name), entries, (doubt) => reading.warn(doubt));
  });
  const crs = await reading.crs(() => crsOf(database, srs));
  return layerOfShapes(reading, chooseKind(reading, shapes, false), shapes, columns, crs);
}

export async function readGeoPackage(reading: Reading): Promise<VectorData> {
  await checkHeader(reading);
  const database = reading.host.database(reading.source.path);
  try {
    return await readTable(reading, database);
  } finally {
    database.close();
  }
}
