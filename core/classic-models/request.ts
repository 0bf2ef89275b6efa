import { UserError } from "../errors";
import type { PredictionRequest } from "../models/model";
import { replacements } from "../poisson/replace";
import { quotedList } from "../presentation/format";
import type { Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";

/**
 * Refuses what a model does not have, and gives the surfaces to predict from: its covariates, in order, with any that
 * the request replaces. `subject` is such as "A forest".
 */
export async function inputsFor(
  subject: string,
  types: readonly string[],
  covariates: ReadonlyMap<string, Surface>,
  request: PredictionRequest,
  context: StepContext,
): Promise<Map<string, Surface>> {
  if (!types.includes(request.type)) {
    const message = `${subject} cannot map "${request.type}". Choose ${quotedList(types, "or")}.`;
    throw new UserError("bad-parameter", message, { parameter: "type" });
  }
  const unused = request.mark !== undefined ? "mark" : request.relative ? "relative" : null;
  if (unused)
    throw new UserError("bad-parameter", `${subject} has no use for "${unused}". Leave it out.`, { parameter: unused });
  return new Map([...covariates, ...(await replacements(covariates, request.replace ?? {}, context))]);
}

export async function surfacesNamed(names: readonly string[], context: StepContext): Promise<Map<string, Surface>> {
  const surfaces = new Map<string, Surface>();
  for (const name of names) surfaces.set(name, await context.surface(name));
  return surfaces;
}
