import type { ParameterSchema } from "../../core/api/operation-info";
import { alternativesOf, constantsOf, isBox, itemSchema, shapeOf, type Shape } from "../../core/api/parameter-schema";

export type Params = Readonly<Record<string, unknown>>;

export const isRecord = (value: unknown): value is Params =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Whether a value has the form that a schema describes. Limits are left to validation. */
export function fits(schema: ParameterSchema, value: unknown): boolean {
  switch (shapeOf(schema)) {
    case "union":
      return alternativesOf(schema).some((alternative) => fits(alternative, value));
    case "choice":
      return constantsOf(schema)?.includes(value) ?? false;
    case "number":
      return typeof value === "number";
    case "boolean":
      return typeof value === "boolean";
    case "tuple":
      return (
        Array.isArray(value) &&
        value.length === schema.prefixItems?.length &&
        schema.prefixItems.every((part, index) => fits(part, value[index]))
      );
    case "numbers":
    case "checklist":
    case "list":
      return Array.isArray(value) && value.every((entry) => fits(itemSchema(schema), entry));
    case "object":
      return (
        isRecord(value) &&
        Object.entries(value).every(([key, entry]) => schema.properties?.[key] && fits(schema.properties[key], entry))
      );
    case "record":
      return isRecord(value);
    case "json":
      return true;
    default:
      return typeof value === "string";
  }
}

const SHAPE_LABELS: Record<Shape, string> = {
  union: "Other",
  choice: "Preset",
  reference: "Layer",
  code: "Expression",
  field: "Field",
  path: "File",
  text: "Text",
  number: "Number",
  boolean: "Yes or no",
  tuple: "Numbers",
  numbers: "Numbers",
  checklist: "Several",
  list: "List",
  object: "Custom",
  record: "By name",
  json: "Other",
};

/** Names one form of a union. */
export function alternativeLabel(schema: ParameterSchema): string {
  const tag = Object.values(schema.properties ?? {}).find((property) => property.const !== undefined)?.const;
  if (schema.title ?? tag) return schema.title ?? String(tag);
  if (schema.language === "formula" && shapeOf(schema) === "code") return "Formula";
  return isBox(schema) ? "Box" : SHAPE_LABELS[shapeOf(schema)];
}

/** A copy with one key changed, or removed if the value is undefined. */
export function withValue(params: Params, key: string, value: unknown): Params {
  const { [key]: _, ...others } = params;
  return value === undefined ? others : { ...params, [key]: value };
}
