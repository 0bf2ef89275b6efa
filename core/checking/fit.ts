import { readIntensity } from "../simulation/intensity";
import type { StepContext } from "../workspace/step-context";
import { onGroundOf, readPoints, type Subject } from "./subject";

/** A layer of points against a constant intensity, or a model with its own points and ground. */
export async function readSubject(context: StepContext, given: { points?: string; model?: string }): Promise<Subject> {
  if (given.model === undefined) {
    return {
      ...(await readPoints(context, given.points ?? "")),
      intensity: null,
      df: 1,
      label: "a constant intensity",
    };
  }
  const { points } = await context.model(given.model);
  const intensity = await readIntensity(context, given.model);
  const ground = await onGroundOf(context, await readPoints(context, points), intensity);
  return { ...ground, intensity: intensity.surface, df: null, label: intensity.label };
}
