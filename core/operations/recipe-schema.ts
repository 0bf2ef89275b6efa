import type { OperationInfo, ParameterMeta } from "../api/operation-info";
import { recipeSchema } from "../project/recipe";
import { operationInfos } from "./registry";
import { jsonSchemaOf } from "./validate";

/** What parameters say for dialogs' sake. A strict validator refuses a schema with words that it does not know. */
const OWN_KEYWORDS: Record<Exclude<keyof ParameterMeta, "title" | "description">, true> = {
  unit: true,
  accepts: true,
  families: true,
  prefill: true,
  language: true,
  fieldOf: true,
  part: true,
  saveAs: true,
  when: true,
  advanced: true,
};

function standard(schema: unknown, holdsNames = false): unknown {
  if (Array.isArray(schema)) return schema.map((inner) => standard(inner));
  if (typeof schema !== "object" || schema === null) return schema;
  const entries = Object.entries(schema).flatMap(([key, inner]) => {
    if (holdsNames) return [[key, standard(inner)]];
    if (key === "$schema" || key in OWN_KEYWORDS) return [];
    return [[key, key === "default" ? inner : standard(inner, key === "properties")]];
  });
  return Object.fromEntries(entries);
}

function stepSchema({ title, help, params }: OperationInfo): object {
  return { ...params, title, description: help, properties: { op: true, as: true, ...params.properties } };
}

/** A recipe's form, as JSON Schema 2020-12. What depends on the data, such as the names in a formula, is beyond it. */
export function recipeJsonSchema(): object {
  const operations = operationInfos();
  const step = {
    type: "object",
    required: ["op", "as"],
    properties: {
      op: { description: "The operation.", enum: operations.map(({ id }) => id) },
      as: { description: "The name of its result.", type: "string", minLength: 1 },
    },
    // Unlike a choice among them all, this has a validator report the faults of the one operation meant.
    allOf: operations.map((operation) => ({
      if: { properties: { op: { const: operation.id } }, required: ["op"] },
      then: stepSchema(operation),
    })),
  };
  const recipe = jsonSchemaOf(recipeSchema);
  const whole = { ...recipe, properties: { ...recipe.properties, steps: { type: "array", items: step } } };
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title: "Lodemap recipe",
    ...(standard(whole) as object),
  };
}
