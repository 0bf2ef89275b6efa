import type { StepContext } from "../workspace/step-context";

/** Whether a surface is known to be something other than a number of points per unit of area. Of a file, nothing is. */
export async function isNoIntensity(name: string, context: StepContext): Promise<boolean> {
  const step = context.step(name);
  const { model, intensity, network } = await context.product(name);
  if (!step || model) return false;
  const { type, relative } = step.params;
  if (step.op === "predict") return !intensity || type === "se" || relative === true || network !== undefined;
  // Whatever else is made from a model, such as its leverage or residuals, is about the model.
  const unrecorded = context.branch().context();
  const inputs = await Promise.all(step.inputs.map((input) => unrecorded.product(input)));
  return step.op === "distance" || inputs.some((input) => input.model);
}

/** The operations whose `weights` are of the points. Those of "ppm" are its quadrature's. */
const WEIGH_POINTS = ["density", "rhohat", "rho2hat", "rhoSeparable"];

/** The weights, such as tonnage, whose total a model or a map gives in place of a number of points. */
export function weightsBehind(name: string, context: StepContext): string | undefined {
  const step = context.step(name);
  if (step?.op === "predict") return weightsBehind(String(step.params.model), context);
  const weights = step && WEIGH_POINTS.includes(step.op) ? step.params.weights : undefined;
  return typeof weights === "string" ? weights : undefined;
}

/** For a step that takes a model or a map as a number of points. */
export function warnIfWeighted(name: string, context: StepContext): void {
  const weights = weightsBehind(name, context);
  if (weights === undefined) return;
  context.warn(
    `"${name}" comes from points weighted by "${weights}", so what is called a number of points here is a total of ` +
      'those weights. For numbers of points, estimate it without "weights".',
  );
}
