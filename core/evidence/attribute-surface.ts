import { pickFeatures } from "../data/pick-features";
import type { FieldValues } from "../expression/field-expression";
import { featureCount, type Geometry } from "../geometry/geometry";
import { polygonIndexOf } from "../geometry/polygon-index";
import { distinctSorted } from "../numerics/sorted";
import { roomForValues } from "../surfaces/passing-sites";
import type { Surface } from "../surfaces/surface";
import { lookUpClasses } from "./classes";

/** Numbers as categories, named by the numbers and in their order. */
export function asCategories({ values }: FieldValues): FieldValues {
  const distinct = distinctSorted(values.filter((value) => !Number.isNaN(value)));
  const indices = new Map(Array.from(distinct, (value, i) => [value, i]));
  const scale = { type: "category", categories: Array.from(distinct, String) } as const;
  return { scale, values: values.map((value) => indices.get(value) ?? NaN) };
}

/** The value of the last polygon that holds a location. */
export function attributeSurface(polygons: Geometry, { scale, values }: FieldValues): Surface {
  const lastFirst = Array.from({ length: featureCount(polygons) }, (_, i) => i).reverse();
  const table = Float64Array.from(values).reverse();
  let reversed: Geometry | undefined;
  return {
    scale,
    details: [{ type: "edges", polygons }],
    async evaluate(sites) {
      reversed ??= pickFeatures(polygons, lastFirst);
      const features = roomForValues(sites);
      features.set(polygonIndexOf(reversed).firstFeatures(sites.anchors ?? sites.xy));
      return lookUpClasses(features, table, features);
    },
  };
}
