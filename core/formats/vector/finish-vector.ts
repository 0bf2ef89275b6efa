import type { Crs } from "../../crs/types";
import type { Column, VectorData } from "../../data/dataset";
import type { Geometry } from "../../geometry/geometry";
import { countRepeats } from "../../geometry/repeats";
import { counted } from "../../presentation/format";
import type { Reading } from "../reading";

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
  return { type: "vector", geometry, columns, crs, warnings: reading.warnings };
}
