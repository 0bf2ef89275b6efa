// The kinds of parameter that the operations on models share.
import { z } from "zod";
import type { ParameterMeta } from "../../api/operation-info";
import { described, levelParameter, modelParameter } from "../parameters";

type Meta = Partial<ParameterMeta>;
type TypedValue = z.ZodUnion<[z.ZodString, z.ZodNumber, z.ZodBoolean]>;

export const GROUP = "Models";

export function formulaParameter(meta: ParameterMeta): z.ZodString {
  return described(z.string(), { language: "formula", ...meta });
}

export function poissonParameter(meta?: Meta): z.ZodString {
  return modelParameter({ families: ["poisson"], ...meta });
}

export function modelLevelParameter(): z.ZodOptional<z.ZodNumber> {
  const meta = { title: "Confidence level", description: "By default the model's.", advanced: true };
  return described(levelParameter().unwrap().optional(), meta);
}

/** One of the types of a multitype model. */
export function markParameter(meta?: Meta): z.ZodUnion<[z.ZodString, z.ZodNumber]> {
  const choices: [z.ZodString, z.ZodNumber] = [z.string(), z.number()];
  return described(z.union(choices), { title: "Type of point", part: "mark", ...meta });
}

/** A category, a number, or true or false. */
export function typedValue(): TypedValue {
  return z.union([z.string(), z.number(), z.boolean()]);
}

/** Such values, by covariate. */
export function valuesParameter(meta: ParameterMeta): z.ZodOptional<z.ZodRecord<z.ZodString, TypedValue>> {
  return described(z.record(z.string(), typedValue()).optional(), meta);
}
