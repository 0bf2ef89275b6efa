// The kinds of parameter that operations share. What they say of themselves shapes dialogs and messages.
import { z } from "zod";
import type { ParameterMeta } from "../api/operation-info";
import { boxSchema } from "../project/recipe";
import type { Role } from "../workspace/product";

type Meta = Partial<ParameterMeta>;

/** Attaches a title, unit and so on. Call it last, after `optional` or `default`. */
export function described<Schema extends z.ZodType>(schema: Schema, meta: ParameterMeta): Schema {
  return schema.meta({ ...schema.meta(), ...meta });
}

/** The name of a layer or an earlier result that has one of these roles. */
export function reference(accepts: readonly Role[], meta: ParameterMeta): z.ZodString {
  return described(z.string().min(1), { ...meta, accepts });
}

export function pointsParameter(meta?: Meta): z.ZodString {
  return reference(["points"], { title: "Points", description: "The known deposits.", ...meta });
}

export function covariateParameter(meta?: Meta): z.ZodString {
  const description = "A raster, a polygon layer, a distance or any other surface, or x or y.";
  return reference(["surface"], { title: "Covariate", description, ...meta });
}

export function modelParameter(meta?: Meta): z.ZodString {
  return reference(["model"], { title: "Model", ...meta });
}

export function coefficientParameter(meta?: Meta): z.ZodString {
  const description = "Its name in the model's table.";
  return described(z.string().min(1), { title: "Coefficient", description, part: "coefficient", ...meta });
}

/** For `context.region`. Left out, it means the study area. */
export function regionParameter(meta?: Meta): z.ZodOptional<z.ZodUnion<[z.ZodString, typeof boxSchema]>> {
  const named = reference(["region"], { title: "Polygons or a true/false surface" });
  const box = described(boxSchema, { title: "Box", description: "xmin, ymin, xmax, ymax in map coordinates." });
  const choices: [z.ZodString, typeof boxSchema] = [named, box];
  return described(z.union(choices).optional(), {
    title: "Region",
    description: "By default the whole study area.",
    ...meta,
  });
}

export function lengthParameter(meta: ParameterMeta): z.ZodNumber {
  return described(z.number().positive(), { unit: "length", ...meta });
}

export function levelParameter(meta?: Meta): z.ZodDefault<z.ZodNumber> {
  return described(z.number().gt(0).lt(1).default(0.95), { title: "Confidence level", advanced: true, ...meta });
}

export function seedParameter(meta?: Meta): z.ZodDefault<z.ZodNumber> {
  const description = "The same seed gives the same result.";
  return described(z.number().int().default(1), { title: "Random seed", description, advanced: true, ...meta });
}
