import type { Crs } from "../../crs/types";
import type { Column, VectorData } from "../../data/dataset";
import type { Geometry } from "../../geometry/geometry";
import { countRepeats } from "../../geometry/repeats";
import { counted } from "../../presentation/format";
import type { Reading } from "../reading";
import { USUAL_FILLS } from "../usual-fills";

/** Taken as an assay, one −9999 would swamp every mean and interpolation. */
function withoutFill(reading: Reading, column: Column): Column {
  if (column.type !== "number") return column;
  let lowest = Infinity;
  for (let row = 0; row < column.values.length; row++) if (column.values[row] < lowest) lowest = column.values[row];
  if (!USUAL_FILLS.includes(lowest)) return column;
  const count = column.values.filter((value) => value === lowest).length;
  reading.warn(`"${column.name}" holds ${lowest} in ${counted(count, "row")}, which was taken as missing.`);
  return { ...column, values: column.values.map((value) => (value === lowest ? NaN : value)) };
}

/** The last step of every vector reader. */
export function finishVector(
  reading: Reading,
  geometry: Geometry,
  columns: readonly Column[],
  crs: Crs | null,
): VectorData {
  const repeats = geometry.kind === "points" ? countRepeats(geometry.xy) : 0;
  if (repeats > 0)
    reading.warn(
      `kept ${counted(repeats, "duplicate point")} at the location of another. Each counts as a point of its own: if they record one deposit, remove them.`,
    );
  const cleaned = columns.map((column) => withoutFill(reading, column));
  return { type: "vector", geometry, columns: cleaned, crs, warnings: reading.warnings };
}
