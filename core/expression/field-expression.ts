import type { Column, VectorData } from "../data/dataset";
import { featureCount } from "../geometry/geometry";
import { suggestion } from "../suggest";
import type { Surface, ValueScale } from "../surfaces/surface";
import { BUILT_IN_NAMES, compile, variableNodes } from "./compile";
import { NUMBER, categorise, surfaceOf } from "./operand";
import { errorAt, parse } from "./parse";

/** One value per feature. Text is held as indices into the scale's categories. */
export interface FieldValues {
  readonly scale: ValueScale;
  readonly values: Float64Array;
}

const categorised = new WeakMap<Column, FieldValues>();

export function fieldValues(column: Column): FieldValues {
  if (column.type === "number") return { scale: NUMBER, values: column.values };
  const values = categorised.get(column) ?? categorise(column.values);
  categorised.set(column, values);
  return values;
}

/** Evaluates an expression over a layer's fields, for every feature. */
export async function evaluateOverFields(
  text: string,
  { geometry, columns }: VectorData,
  layerName: string,
  warn: (message: string) => void = () => undefined,
): Promise<FieldValues> {
  const syntax = parse(text);
  const variables = new Map<string, Surface>();
  for (const node of variableNodes(syntax)) {
    const column = columns.find(({ name }) => name === node.name);
    if (column) {
      const { scale, values } = fieldValues(column);
      variables.set(node.name, { scale, details: [], evaluate: async () => values });
    } else if (!BUILT_IN_NAMES.has(node.name)) {
      const names = columns.map(({ name }) => name);
      const advice = `${suggestion(node.name, names)} Text goes in "quotes".`;
      throw errorAt(text, node, "unknown-field", `"${layerName}" has no field "${node.name}". ${advice}`);
    }
  }
  // Each feature plays the part of a site, whose location nothing reads.
  const scope = { text, variables, warn };
  const surface = surfaceOf(compile(syntax, scope), scope);
  return { scale: surface.scale, values: await surface.evaluate({ xy: new Float64Array(2 * featureCount(geometry)) }) };
}
