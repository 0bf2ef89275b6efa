import type { StepContext } from "../workspace/step-context";

/** Whether a surface is known to be something other than a number of points per unit of area. Of a file, nothing is. */
export async function isNoIntensity(name: string, context: StepContext): Promise<boolean> {
  const step = context.step(name);
  const { model, intensity, network } = await context.product(name);
  if (!step || model) return false;
  if (step.op === "predict") return !intensity || step.params.type === "se" || network !== undefined;
  // Whatever else is made from a model, such as its leverage or residuals, is about the model.
  const unrecorded = context.branch().context();
  const inputs = await Promise.all(step.inputs.map((input) => unrecorded.product(input)));
  return step.op === "distance" || inputs.some((input) => input.model);
}
