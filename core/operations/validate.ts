import { z } from "zod";
import { ROLE_NAMES, type ParameterSchema } from "../api/operation-info";
import { UserError } from "../errors";
import { quotedList } from "../presentation/format";
import { suggestion } from "../suggest";
import { surfaceAdvice, wrongKind } from "../workspace/kinds";
import { rolesOf } from "../workspace/product";
import type { StepContext } from "../workspace/step-context";
import type { Operation } from "./operation";

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: "text in quotes",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list in [ ]",
  tuple: "a list in [ ]",
  object: "an object in { }",
  record: "an object in { }",
};

const jsonSchemas = new WeakMap<z.ZodType, ParameterSchema>();

export function jsonSchemaOf(schema: z.ZodType): ParameterSchema {
  const known =
    jsonSchemas.get(schema) ?? (z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }) as ParameterSchema);
  jsonSchemas.set(schema, known);
  return known;
}

/** The keys that the object at `path` may have. */
function keysAt(schema: ParameterSchema, [key, ...rest]: Path): string[] {
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices)
    return [...new Set(choices.flatMap((choice) => keysAt(choice, key === undefined ? [] : [key, ...rest])))];
  if (key === undefined) return Object.keys(schema.properties ?? {});
  const inner = schema.properties?.[String(key)] ?? (schema.items || schema.additionalProperties);
  return typeof inner === "object" ? keysAt(inner, rest) : [];
}

const valueAt = (input: unknown, path: Path): unknown =>
  path.reduce((value, key) => (value as Record<PropertyKey, unknown> | null | undefined)?.[key], input);

const isMismatch = ({ code, path }: Issue): boolean =>
  path.length === 0 && (code === "invalid_type" || code === "invalid_value");

/** The issue to report: a misspelt key before the gap that it leaves, and within a union the choice that fits best. */
function mainIssue(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  if (issue.code !== "invalid_union") return issue;
  const [nearest] = issue.errors.filter((choice) => !choice.some(isMismatch)).sort((a, b) => a.length - b.length);
  if (!nearest) return issue;
  const inner = mainIssue(nearest);
  return { ...inner, path: [...issue.path, ...inner.path] };
}

function requirement(issue: Issue): string | null {
  switch (issue.code) {
    case "invalid_type":
      return `be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case "invalid_value":
      return `be ${quotedList(issue.values.map(String), "or")}`;
    case "invalid_union":
      if ("options" in issue && Array.isArray(issue.options))
        return `be ${quotedList(issue.options.map(String), "or")}`;
      return [...new Set(issue.errors.flatMap((choice) => requirement(choice[0]) ?? []))].join(", or ") || null;
    case "too_small":
      if (issue.origin === "string") return "not be empty";
      if (issue.origin === "array") return `list at least ${issue.minimum}`;
      return `be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}`;
    case "too_big":
      if (issue.origin === "array") return `list at most ${issue.maximum}`;
      return `be ${issue.inclusive ? "at most" : "below"} ${issue.maximum}`;
    default:
      return null;
  }
}

/** One plain sentence for what zod found wrong with `input`. `owner` is such as "The recipe". */
export function explainIssue(issues: readonly Issue[], schema: z.ZodType, input: unknown, owner: string): string {
  const issue = mainIssue(issues);
  const steps = issue.path.map((key) => (typeof key === "number" ? `item ${key + 1}` : `"${String(key)}"`));
  const place = steps.reverse().join(" of ") || owner;
  const subject = place[0].toUpperCase() + place.slice(1);
  if (issue.code === "unrecognized_keys") {
    const [key] = issue.keys;
    return `${subject} has no setting "${key}". ${suggestion(key, keysAt(jsonSchemaOf(schema), issue.path))}`;
  }
  const [value, needed] = [valueAt(input, issue.path), requirement(issue)];
  if (!needed) return issue.code === "custom" ? issue.message : `${subject}: ${issue.message}.`;
  if (value === undefined) return `${owner} needs ${place}.`;
  if (value === null && typeof issue.path.at(-1) === "number") return `${subject} is empty. Fill it in, or remove it.`;
  const shown = JSON.stringify(value);
  return `${subject} must ${needed}, but is ${shown.length > 60 ? `${shown.slice(0, 60)}…` : shown}.`;
}

export function parseParameters(
  operation: Operation,
  params: Readonly<Record<string, unknown>>,
): Record<string, unknown> {
  const parsed = operation.params.safeParse(params, { jitless: true });
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  const [parameter] = mainIssue(issues).path;
  const message = explainIssue(issues, operation.params, params, `The operation "${operation.id}"`);
  throw new UserError("bad-parameter", message, typeof parameter === "string" ? { parameter } : {});
}

/** The parameters that can only name a layer or result, each with a check of its kind. */
export function namedReferences(
  operation: Operation,
  params: Readonly<Record<string, unknown>>,
): { parameter: string; check(context: StepContext): Promise<void> }[] {
  return Object.entries(jsonSchemaOf(operation.params).properties ?? {}).flatMap(([parameter, { accepts, anyOf }]) => {
    const name = params[parameter];
    if (!accepts || anyOf || typeof name !== "string") return [];
    const check = async (context: StepContext) => {
      const product = await context.product(name);
      if (rolesOf(product).some((role) => accepts.includes(role))) return;
      const advice = accepts.includes("surface") ? surfaceAdvice(product) : undefined;
      throw wrongKind(name, product, accepts.map((role) => ROLE_NAMES[role]).join(" or "), advice);
    };
    return [{ parameter, check }];
  });
}
