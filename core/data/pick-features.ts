import type { Geometry } from "../geometry/geometry";
import type { Column } from "./dataset";

/** The columns with just these rows, in this order. */
export function pickRows(columns: readonly Column[], rows: readonly number[]): Column[] {
  return columns.map((column) =>
    column.type === "number"
      ? { ...column, values: Float64Array.from(rows, (row) => column.values[row]) }
      : { ...column, values: rows.map((row) => column.values[row]) },
  );
}

/** The geometry with just these features, in this order. */
export function pickFeatures({ kind, xy, partStarts, featureStarts }: Geometry, features: readonly number[]): Geometry {
  const verticesOf = (f: number) => xy.subarray(2 * partStarts[featureStarts[f]], 2 * partStarts[featureStarts[f + 1]]);
  const picked = new Float64Array(features.reduce((sum, feature) => sum + verticesOf(feature).length, 0));
  const [parts, starts] = [[0], [0]];
  for (const feature of features) {
    picked.set(verticesOf(feature), 2 * parts[parts.length - 1]);
    for (let part = featureStarts[feature]; part < featureStarts[feature + 1]; part++)
      parts.push(parts[parts.length - 1] + partStarts[part + 1] - partStarts[part]);
    starts.push(parts.length - 1);
  }
  return { kind, xy: picked, partStarts: Uint32Array.from(parts), featureStarts: Uint32Array.from(starts) };
}
