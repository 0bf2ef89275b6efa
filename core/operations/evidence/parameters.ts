// What the operations that prepare evidence share.
import { z } from "zod";
import type { VectorData } from "../../data/dataset";
import { requireDistinct } from "../../distinct";
import { UserError } from "../../errors";
import type { GeometryKind } from "../../geometry/geometry";
import type { Surface } from "../../surfaces/surface";
import { numericSurface } from "../../workspace/kinds";
import type { StepContext } from "../../workspace/step-context";
import { covariateParameter, described } from "../parameters";

export const GROUP = "Evidence";

export function inputsParameter(description: string): z.ZodArray<z.ZodString> {
  return described(z.array(covariateParameter()).min(2), { title: "Layers", description });
}

export async function numericInputs(names: readonly string[], context: StepContext): Promise<Surface[]> {
  requireDistinct(names, "inputs");
  const advice = 'Leave it out, or make a true/false surface of one category with "calculate".';
  const surfaces: Surface[] = [];
  for (const name of names) surfaces.push(await numericSurface(context, name, "inputs", advice));
  return surfaces;
}

/** Exactly one of these settings must be given. They are keyed by their names. */
export function requireOneOf(settings: Readonly<Record<string, unknown>>): void {
  const names = Object.keys(settings);
  const given = names.filter((name) => settings[name] !== undefined);
  if (given.length === 1) return;
  const choices = names.map((name) => `"${name}"`).join(" or ");
  const message = `Give ${choices}${given.length > 1 ? ", but only one of them" : ""}.`;
  throw new UserError("bad-parameter", message, { parameter: given.at(-1) ?? names[0] });
}

export async function someFeatures(
  context: StepContext,
  name: string,
  parameter: string,
  ...kinds: GeometryKind[]
): Promise<VectorData> {
  const vector = await context.vector(name, ...kinds);
  if (vector.geometry.xy.length > 0) return vector;
  throw new UserError("no-features", `"${name}" has no features. Choose a layer that has some.`, { parameter });
}
