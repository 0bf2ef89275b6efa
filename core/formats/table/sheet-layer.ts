import type { VectorData } from "../../data/dataset";
import type { Reading } from "../reading";
import { chooseKind, layerOfShapes } from "../vector/features";
import { fromWkt, WKT_START } from "../vector/well-known";
import { findHeader, HEADER_ROWS, isBlank, likeliestHeader, type Row } from "./header";
import { chooseDecimal, columnsOfRows, pointsOfSheet, SAMPLE_ROWS, statedCrs, type Sheet } from "./point-table";
import type { Entry } from "./columns";

const shapeOfEntry = (entry: Entry) =>
  typeof entry === "string" && WKT_START.test(entry.trim()) ? fromWkt(entry.trim()) : null;

/** The first shape that a table gives as well-known text, as QGIS and databases write them, and its column. */
export function findShapeColumn(rows: readonly Row[]): { column: number; isPoint: boolean } | undefined {
  for (const row of rows.slice(1, HEADER_ROWS)) {
    const column = row.findIndex(shapeOfEntry);
    if (column >= 0) return { column, isPoint: shapeOfEntry(row[column])?.type === "Point" };
  }
  return undefined;
}

/** A table as a layer: points from two columns of coordinates, or any shapes from one of well-known text. */
export async function layerOfSheet(reading: Reading, sheet: Sheet): Promise<VectorData> {
  const { source } = reading;
  const found = source.x === undefined && source.y === undefined ? findShapeColumn(sheet.rows) : undefined;
  if (!found || (found.isPoint && findHeader(sheet.rows, source))) return pointsOfSheet(reading, sheet);

  const headerRow = (reading.found.options.headerRow = source.headerRow ?? likeliestHeader(sheet.rows) + 1);
  const headings = sheet.rows[headerRow - 1] ?? [];
  const body = [...sheet.rows.keys()].filter((row) => row >= headerRow && !sheet.rows[row].every(isBlank));
  for (const row of body) sheet.checkRow?.(row, headings);
  const rows = body.map((row) => sheet.rows[row]);
  const shapes = rows.map((row) => shapeOfEntry(row[found.column]));
  const others = (row: Row) => row.toSpliced(found.column, 1);
  const decimal = (reading.found.options.decimal = chooseDecimal(
    reading,
    sheet,
    rows.slice(0, SAMPLE_ROWS).map(others),
  ));
  const columns = columnsOfRows(reading, others(headings), rows.map(others), decimal);
  const layer = layerOfShapes(reading, chooseKind(reading, shapes, false), shapes, columns, await statedCrs(reading));
  return { ...layer, origin: "table" };
}
