import type { ModelParts } from "../models/model";
import type { Role } from "../workspace/product";

export const ROLE_NAMES: Readonly<Record<Role, string>> = {
  points: "a point layer",
  lines: "a line layer",
  polygons: "a polygon layer",
  raster: "a raster",
  surface: "a surface",
  region: "a polygon layer or a true/false surface",
  model: "a fitted model",
};

/** What an operation says of a parameter, beyond its type. It appears in the parameter's JSON Schema. */
export interface ParameterMeta {
  readonly title: string;
  readonly description?: string;
  /** "length" and "area" stand for the analysis unit and its square. */
  readonly unit?: string;
  /** The text names a layer or result that has one of these roles. "x" and "y" count as surfaces. */
  readonly accepts?: readonly Role[];
  /** With `accepts: ["model"]`, the only families that will do. */
  readonly families?: readonly string[];
  /** What a dialog fills in at first. By default a model or its map, where a model is accepted, and else evidence. */
  readonly prefill?: "anything" | "categories" | "nothing";
  /** The text is parsed as this. */
  readonly language?: "expression" | "formula";
  /** The text names a field or category of the layer that this other parameter names, or is an expression over fields. */
  readonly fieldOf?: string;
  /** The text names such a part of the model that the parameter "model" names. */
  readonly part?: keyof ModelParts;
  /** The text is the path of a file to write, with one of these extensions. */
  readonly saveAs?: readonly string[];
  /** It matters only while each of these other parameters has one of these values. Dialogs hide it until then. */
  readonly when?: Readonly<Record<string, readonly string[]>>;
  /** Dialogs fold it away at first. */
  readonly advanced?: boolean;
}

/** The part of JSON Schema that zod writes for our parameters. */
export interface ParameterSchema extends Partial<ParameterMeta> {
  readonly type?: "string" | "number" | "integer" | "boolean" | "array" | "object" | "null";
  readonly default?: unknown;
  readonly const?: unknown;
  readonly enum?: readonly (string | number)[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
  readonly items?: ParameterSchema | false;
  readonly prefixItems?: readonly ParameterSchema[];
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly anyOf?: readonly ParameterSchema[];
  readonly oneOf?: readonly ParameterSchema[];
  readonly properties?: Readonly<Record<string, ParameterSchema>>;
  readonly additionalProperties?: ParameterSchema | boolean;
  readonly required?: readonly string[];
}

/** An operation as plain data, from which the toolbox, dialogs and command-line help derive. */
export interface OperationInfo {
  readonly id: string;
  readonly title: string;
  readonly group: string;
  readonly help: string;
  readonly keywords: readonly string[];
  readonly writesFile: boolean;
  readonly readsArchive: boolean;
  readonly params: ParameterSchema;
}
