import type { Column, VectorData } from "../data/dataset";
import { featureCount } from "../geometry/geometry";
import { suggestion } from "../suggest";
import type { Surface, ValueScale } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { BUILT_IN_NAMES, compile, variableNodes } from "./compile";
import { NUMBER, categorise, surfaceOf } from "./operand";
import { errorAt, parse } from "./parse";
import { covariateScope } from "./surface-expression";

const COORDINATES = ["x", "y"];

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

/** `covariates` may be named too, where the layer is of points and has no field of that name. */
async function evaluate(
  text: string,
  { geometry, columns }: VectorData,
  layerName: string,
  warn: (message: string) => void,
  covariates?: StepContext,
): Promise<FieldValues> {
  const syntax = parse(text);
  const variables = new Map<string, Surface>();
  for (const node of variableNodes(syntax)) {
    const column = columns.find(({ name }) => name === node.name);
    if (column) {
      const { scale, values } = fieldValues(column);
      variables.set(node.name, { scale, details: [], evaluate: async () => values });
    } else if (covariates && (covariates.has(node.name) || COORDINATES.includes(node.name))) {
      for (const [name, surface] of (await covariateScope(text, [node], covariates)).variables)
        variables.set(name, surface);
    } else if (!BUILT_IN_NAMES.has(node.name)) {
      const names = columns.map(({ name }) => name);
      const advice = `${suggestion(node.name, names)} Text goes in "quotes".`;
      throw errorAt(text, node, "unknown-field", `"${layerName}" has no field "${node.name}". ${advice}`);
    }
  }
  // Each feature plays the part of a site, whose location only covariates read.
  const scope = { text, variables, warn };
  const surface = surfaceOf(compile(syntax, scope), scope);
  const xy = covariates ? geometry.xy : new Float64Array(2 * featureCount(geometry));
  return { scale: surface.scale, values: await surface.evaluate({ xy }) };
}

/** Evaluates an expression over a layer's fields, for every feature. */
export function evaluateOverFields(
  text: string,
  vector: VectorData,
  layerName: string,
  warn: (message: string) => void = () => undefined,
): Promise<FieldValues> {
  return evaluate(text, vector, layerName, warn);
}

/** The same, but for points it may also name the project's covariates, which are read at each point. */
export function evaluateOverFeatures(
  text: string,
  vector: VectorData,
  layerName: string,
  context: StepContext,
): Promise<FieldValues> {
  const covariates = vector.geometry.kind === "points" ? context : undefined;
  return evaluate(text, vector, layerName, (message) => context.warn(message), covariates);
}
