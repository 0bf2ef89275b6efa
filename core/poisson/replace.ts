// Other values for a model's covariates, checked against what the model was fitted to.
import { UserError } from "../errors";
import { constantSurface } from "../expression/operand";
import { suggestion } from "../suggest";
import { categoriesOf, deriveSurface, type Surface, type ValueScale } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";

export type TypedValue = string | number | boolean;

const KINDS = { number: "numerical", boolean: "true/false", category: "categorical" };

export function covariateCalled(covariates: ReadonlyMap<string, Surface>, name: string, parameter: string): Surface {
  const surface = covariates.get(name);
  if (surface) return surface;
  const choices = [...covariates.keys()];
  const advice = choices.length > 0 ? suggestion(name, choices) : "It has none at all.";
  throw new UserError("unknown-covariate", `The model has no covariate "${name}". ${advice}`, { parameter, choices });
}

/** A number, true or false, or a category, as a surface of this scale holds it. NaN if it is none of its values. */
function codeOf(scale: ValueScale, value: TypedValue): number {
  if (scale.type === "number") return typeof value === "number" ? value : NaN;
  if (scale.type === "boolean" && (value === 0 || value === 1)) return value;
  const spelt = scale.type === "boolean" || typeof value === "boolean" ? String(value).toUpperCase() : String(value);
  const index = categoriesOf(scale)?.indexOf(spelt) ?? -1;
  return index < 0 ? NaN : index;
}

export function requireValue(name: string, scale: ValueScale, value: TypedValue, parameter: string): number {
  const code = codeOf(scale, value);
  if (!Number.isNaN(code)) return code;
  const advice =
    scale.type === "category"
      ? suggestion(String(value), scale.categories)
      : `Give ${scale.type === "number" ? "a number" : "true or false"}.`;
  const message = `"${name}" is ${KINDS[scale.type]}, and ${JSON.stringify(value)} is not one of its values. ${advice}`;
  throw new UserError("bad-value", message, { parameter });
}

/** Categories are matched by name, as two rasters may code them differently. */
function likeOriginal(name: string, { scale }: Surface, otherName: string, other: Surface, context: StepContext) {
  if (scale.type !== other.scale.type && !(scale.type === "number" && other.scale.type === "boolean")) {
    const message = `"${name}" is ${KINDS[scale.type]}, so the ${KINDS[other.scale.type]} "${otherName}" cannot replace it.`;
    throw new UserError("wrong-kind", message, { parameter: "replace" });
  }
  if (other.scale.type !== "category") return scale.type === other.scale.type ? other : { ...other, scale };
  const table = other.scale.categories.map((category) => codeOf(scale, category));
  const unknown = other.scale.categories.filter((_, i) => Number.isNaN(table[i]));
  if (unknown.length > 0) {
    context.warn(
      `"${otherName}" has categories that "${name}" lacks, such as "${unknown[0]}". The prediction is missing there.`,
    );
  }
  return deriveSurface([other], scale, (codes) => codes.map((code) => table[code] ?? NaN));
}

/** A text is one of the covariate's categories if it can be, and otherwise names another covariate. */
export async function replacements(
  covariates: ReadonlyMap<string, Surface>,
  replace: Readonly<Record<string, TypedValue>>,
  context: StepContext,
): Promise<Map<string, Surface>> {
  const changes = new Map<string, Surface>();
  for (const [name, value] of Object.entries(replace)) {
    const original = covariateCalled(covariates, name, "replace");
    const { scale } = original;
    const isName = typeof value === "string" && Number.isNaN(codeOf(scale, value));
    if (isName && (scale.type !== "category" || context.has(value))) {
      changes.set(name, likeOriginal(name, original, value, await context.surface(value), context));
    } else changes.set(name, constantSurface(requireValue(name, scale, value, "replace"), scale));
  }
  return changes;
}
