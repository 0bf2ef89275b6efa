// Reads a parameter's JSON Schema, for dialogs and for the reference.
import type { ParameterSchema } from "./operation-info";

/** How a parameter is edited. */
export type Shape =
  | "union"
  | "choice"
  | "reference"
  | "code"
  | "field"
  | "path"
  | "text"
  | "number"
  | "boolean"
  | "tuple"
  | "numbers"
  | "checklist"
  | "list"
  | "object"
  | "record"
  | "json";

const branchesOf = (schema: ParameterSchema) => schema.anyOf ?? schema.oneOf;

export function constantsOf(schema: ParameterSchema): readonly unknown[] | undefined {
  return schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
}

/** What a parameter says of its text holds for the text inside it too. */
function inheriting(inner: ParameterSchema, { accepts, families, language, fieldOf, saveAs }: ParameterSchema) {
  const saysItself = inner.accepts ?? inner.language ?? inner.fieldOf ?? inner.saveAs;
  return saysItself ? inner : { ...inner, accepts, families, language, fieldOf, saveAs };
}

export function itemSchema(schema: ParameterSchema): ParameterSchema {
  return inheriting(schema.items || {}, schema);
}

/** The forms that a union allows, with nested unions flattened, null left out and all constants as one choice. */
export function alternativesOf(schema: ParameterSchema): ParameterSchema[] {
  const flatten = (one: ParameterSchema): ParameterSchema[] =>
    branchesOf(one)?.flatMap((branch) => flatten(inheriting(branch, one))) ??
    (Array.isArray(one.type) ? one.type.map((type) => ({ ...one, type, title: undefined })) : [one]);
  const branches = flatten(schema).filter(({ type }) => type !== "null");
  const first = branches.findIndex(constantsOf);
  const constants = branches.flatMap((branch) => constantsOf(branch) ?? []) as ParameterSchema["enum"];
  return branches.flatMap((branch, index) => {
    if (index === first) return [{ title: branch.title, enum: constants }];
    return constantsOf(branch) ? [] : [branch];
  });
}

export function shapeOf(schema: ParameterSchema): Shape {
  if (branchesOf(schema) || Array.isArray(schema.type)) return "union";
  if (constantsOf(schema)) return "choice";
  switch (schema.type) {
    case "string":
      if (schema.language) return "code";
      if (schema.accepts) return "reference";
      return schema.fieldOf ? "field" : schema.saveAs ? "path" : "text";
    case "number":
    case "integer":
      return "number";
    case "boolean":
      return "boolean";
    case "array": {
      if (schema.prefixItems) return "tuple";
      const inner = shapeOf(itemSchema(schema));
      if (inner === "number") return "numbers";
      return inner === "reference" || inner === "choice" || inner === "field" ? "checklist" : "list";
    }
    case "object":
      return Object.keys(schema.properties ?? {}).length > 0 ? "object" : "record";
    default:
      return "json";
  }
}

export const isBox = (schema: ParameterSchema): boolean =>
  schema.prefixItems?.length === 4 && schema.prefixItems.every((part) => shapeOf(part) === "number");

/** "cellSize" becomes "Cell size". */
export function titleOf(key: string, schema: ParameterSchema): string {
  const words = key.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase();
  return schema.title ?? words.charAt(0).toUpperCase() + words.slice(1);
}

export function isRequired(parent: ParameterSchema, key: string): boolean {
  return (parent.required?.includes(key) ?? false) && parent.properties?.[key]?.default === undefined;
}
