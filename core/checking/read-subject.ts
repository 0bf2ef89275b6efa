import { requirePlanar } from "../models/units";
import { solvesPoissonScore } from "../poisson/methods";
import { isPoissonModel } from "../poisson/model";
import { readIntensity } from "../simulation/intensity";
import type { StepContext } from "../workspace/step-context";
import { onGroundOf, readPoints, whereKnown, type Subject } from "./subject";

/** A model with the points and the ground that it used. */
export async function modelSubject(context: StepContext, name: string): Promise<Subject> {
  const model = await context.model(name);
  requirePlanar(name, model);
  const label = `"${name}"`;
  if (isPoissonModel(model) && !model.ranksOnly) {
    const subject = { pattern: model.pattern, region: model.ground, intensity: model.intensity, df: model.df, label };
    if (solvesPoissonScore(model.state.settings, model.state.formula)) return { ...subject, model };
    // Any other fit is judged as a given intensity. That of a pixel regression may be missing at a point.
    return whereKnown(context, subject, name, model.intensity, true);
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
