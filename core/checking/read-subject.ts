import { isPoissonModel } from "../poisson/model";
import { readIntensity } from "../simulation/intensity";
import type { StepContext } from "../workspace/step-context";
import { onGroundOf, readPoints, type Subject } from "./subject";

/** A model with the points and the ground that it used. */
export async function modelSubject(context: StepContext, name: string): Promise<Subject> {
  const model = await context.model(name);
  const label = `"${name}"`;
  if (isPoissonModel(model)) {
    return { pattern: model.pattern, region: model.ground, intensity: model.intensity, df: model.df, label, model };
  }
  const intensity = await readIntensity(context, name);
  const ground = await onGroundOf(context, await readPoints(context, model.points), intensity);
  return { ...ground, intensity: intensity.surface, df: null, label };
}

/** A model, or else a layer of points against a constant intensity. */
export async function readSubject(context: StepContext, given: { points?: string; model?: string }): Promise<Subject> {
  if (given.model !== undefined) return modelSubject(context, given.model);
  return { ...(await readPoints(context, given.points ?? "")), intensity: null, df: 1, label: "a constant intensity" };
}
