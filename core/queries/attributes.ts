import type { RequestOf } from "../api/contract";
import type { Column, VectorData } from "../data/dataset";
import { UserError } from "../errors";
import { evaluateOverFields } from "../expression/field-expression";
import { featureCount } from "../geometry/geometry";
import type { Cell } from "../presentation/types";

export function columnOf({ columns }: VectorData, layer: string, field: string): Column {
  const column = columns.find(({ name }) => name === field);
  if (column) return column;
  const choices = columns.map(({ name }) => name);
  throw new UserError("unknown-field", `The layer "${layer}" has no field "${field}".`, {
    parameter: "field",
    choices,
  });
}

/** A feature's value for each field, with null for what is missing. */
export function rowOf({ columns }: VectorData, feature: number): Cell[] {
  return columns.map(({ values }) => (Number.isNaN(values[feature]) ? null : (values[feature] ?? null)));
}

/** The distinct texts as people order them ("B2" before "b10"), and each value's place among them or NaN. */
export function textRanks(values: readonly (string | null)[]): { texts: string[]; ranks: Float64Array } {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const texts = [...new Set(values)].filter((text) => text !== null).sort(compare);
  const rankOf = new Map<string | null, number>(texts.map((text, rank) => [text, rank]));
  return { texts, ranks: new Float64Array(values.length).map((_, i) => rankOf.get(values[i]) ?? NaN) };
}

/**
 * Stable, with missing values last. It sorts the bare keys natively and then finds each feature's place by
 * bisection, which is several times as fast as sorting indices with a comparison function.
 */
function sortFeatures(features: Uint32Array, keys: Float64Array, sign: number): Uint32Array {
  const own = new Float64Array(features.length).map((_, i) => sign * keys[features[i]]);
  const ascending = own.toSorted();
  const ties = new Uint32Array(features.length);
  const sorted = new Uint32Array(features.length);
  for (let i = 0; i < features.length; i++) {
    const key = own[i];
    const missing = Number.isNaN(key);
    let [low, high] = [0, features.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (missing ? !Number.isNaN(ascending[middle]) : ascending[middle] < key) low = middle + 1;
      else high = middle;
    }
    sorted[low + ties[low]++] = features[i];
  }
  return sorted;
}

export async function featureOrder(
  vector: VectorData,
  { name, filter, sort }: RequestOf<"data.order">,
): Promise<Uint32Array> {
  let features = new Uint32Array(featureCount(vector.geometry)).map((_, i) => i);
  if (filter?.trim()) {
    const { scale, values } = await evaluateOverFields(filter, vector, name);
    if (scale.type !== "boolean") {
      const message = `A filter must be true or false for each feature of "${name}". Compare it with something, as in grade > 2.`;
      throw new UserError("not-a-condition", message, { parameter: "filter" });
    }
    features = features.filter((feature) => values[feature] === 1);
  }
  if (!sort) return features;
  const column = columnOf(vector, name, sort.field);
  const keys = column.type === "number" ? column.values : textRanks(column.values).ranks;
  return sortFeatures(features, keys, sort.descending ? -1 : 1);
}
