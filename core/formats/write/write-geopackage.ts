import { WGS84 } from "../../crs/transform";
import { wktOf } from "../../crs/write-wkt";
import type { Column, VectorData } from "../../data/dataset";
import { UserError } from "../../errors";
import { boundsOf } from "../../geometry/box";
import { featureCount, type Geometry } from "../../geometry/geometry";
import type { SqlValue } from "../../host";
import { quotedList } from "../../presentation/format";
import { sqlName } from "../vector/sql-name";
import { shapeOf } from "../vector/shapes-of";
import { toWkb } from "../vector/well-known";
import { fitNames, isDates, isWhole } from "./field-names";
import type { Output } from "./output";

const GEOMETRY_TYPES = { points: "POINT", lines: "MULTILINESTRING", polygons: "MULTIPOLYGON" };
const NO_CRS = -1;
const OWN_CRS = 100_000;
/** SQLite binds at most 32,766 values to a statement. */
const VALUES_PER_INSERT = 4000;

// The tables that OGC's GeoPackage standard (version 1.2) requires.
const SCHEMA = [
  "PRAGMA application_id = 0x47504B47",
  "PRAGMA user_version = 10200",
  `CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY,
    organization TEXT NOT NULL, organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT)`,
  `CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id))`,
  `CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),
    column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
    srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id), z TINYINT NOT NULL, m TINYINT NOT NULL,
    PRIMARY KEY (table_name, column_name))`,
];

/** "GP", version 0, flags, the CRS and (but for points) the envelope, then the well-known binary. */
function blobOf(geometry: Geometry, feature: number, srs: number): Uint8Array {
  const { kind, xy, partStarts, featureStarts } = geometry;
  const blob = toWkb(shapeOf(geometry, feature, true), kind === "points" ? 8 : 40);
  const view = new DataView(blob.buffer);
  blob.set([0x47, 0x50, 0, kind === "points" ? 1 : 3]);
  view.setInt32(4, srs, true);
  const box = boundsOf(xy, partStarts[featureStarts[feature]], partStarts[featureStarts[feature + 1]]);
  if (kind !== "points") [0, 2, 1, 3].forEach((side, i) => view.setFloat64(8 + 8 * i, box[side], true));
  return blob;
}

function sqlType(column: Column): string {
  if (column.type === "number") return isWhole(column.values) ? "INTEGER" : "REAL";
  return isDates(column.values) ? "DATE" : "TEXT";
}

/** An export replaces the whole file, which must not cost the user other layers. */
async function requireNoOtherLayers({ host, path, fileName }: Output, table: string): Promise<void> {
  if (!(await host.open(path))?.size) return;
  let others: string[];
  try {
    const database = host.database(path);
    try {
      others = database
        .query("SELECT table_name FROM gpkg_contents WHERE table_name <> ?", [table])
        .map((row) => String(row.table_name));
    } finally {
      database.close();
    }
  } catch {
    return;
  }
  if (others.length === 0) return;
  const message = `"${fileName}" holds other layers (${quotedList(others.slice(0, 5))}), which an export would wipe out. Choose another name.`;
  throw new UserError("overwrites-layers", message, { parameter: "path" });
}

export async function writeGeoPackage(output: Output, { geometry, columns, crs }: VectorData): Promise<void> {
  const table = output.stem.replace(/^(?=gpkg|sqlite_|$)/i, "layer_");
  await requireNoOtherLayers(output, table);
  const srs = crs ? (crs.code ? Number(crs.code.replace("EPSG:", "")) : OWN_CRS) : NO_CRS;
  const systems: SqlValue[][] = [
    ["Undefined Cartesian SRS", NO_CRS, "NONE", NO_CRS, "undefined"],
    ["Undefined geographic SRS", 0, "NONE", 0, "undefined"],
    ["WGS 84 geodetic", 4326, "EPSG", 4326, await wktOf(WGS84)],
    ...(crs && srs !== 4326 ? [[crs.name, srs, crs.code ? "EPSG" : "NONE", srs, await wktOf(crs)]] : []),
  ];
  const names = fitNames(
    columns.map(({ name }) => name),
    255,
  );
  // Our own two columns give way to the user's names.
  const [key, shape] = fitNames(
    ["fid", "geom"],
    255,
    names.map((name) => name.toLowerCase()),
  );
  const count = featureCount(geometry);

  const database = output.host.database();
  const insert = (into: string, rows: readonly (readonly SqlValue[])[]) =>
    database.query(
      `INSERT INTO ${into} VALUES ${rows.map((row) => `(${row.map(() => "?").join()})`).join()}`,
      rows.flat(),
    );
  try {
    for (const statement of SCHEMA) database.query(statement);
    insert(
      "gpkg_spatial_ref_sys",
      systems.map((system) => [...system, null]),
    );
    const extent = boundsOf(geometry.xy).map((side) => (count > 0 ? side : null));
    insert("gpkg_contents", [[table, "features", table, "", new Date().toISOString(), ...extent, srs]]);
    insert("gpkg_geometry_columns", [[table, shape, GEOMETRY_TYPES[geometry.kind], srs, 0, 0]]);
    const fields = columns.map((column, i) => `, ${sqlName(names[i])} ${sqlType(column)}`).join("");
    database.query(
      `CREATE TABLE ${sqlName(table)} (${key} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, ${shape} ${GEOMETRY_TYPES[geometry.kind]}${fields})`,
    );
    const batch = Math.ceil(VALUES_PER_INSERT / (columns.length + 2));
    for (let first = 0; first < count; first += batch) {
      const rows = Array.from({ length: Math.min(batch, count - first) }, (_, i) => first + i);
      insert(
        sqlName(table),
        rows.map((row) => [row + 1, blobOf(geometry, row, srs), ...columns.map(({ values }) => values[row])]),
      );
    }
    await output.write(output.fileName, database.serialize());
  } finally {
    database.close();
  }
  output.outdate(...["wal", "shm", "journal"].map((suffix) => `${output.fileName}-${suffix}`));
}
