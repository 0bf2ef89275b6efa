import { z } from "zod";
import { UserError } from "../../errors";
import type { Model } from "../../models/model";
import { described, reference } from "../parameters";

export const GROUP = "Validation and targets";

export const mapParameter = reference(["model", "surface"], {
  title: "Map",
  description: "A model, or any surface of numbers.",
});

export const blockSizeParameter = described(z.number().positive().optional(), {
  title: "Block size",
  unit: "length",
  description: "Make it larger than a camp of deposits. By default about a sixth of the way across the study area.",
});

/** The points that were given, or else the model's. */
export function pointsToJudgeBy(given: string | undefined, name: string, model: Model | undefined): string {
  const points = given ?? model?.points;
  if (points) return points;
  const message = `"${name}" was not fitted to any points, so give the "points" to judge it by.`;
  throw new UserError("bad-parameter", message, { parameter: "points" });
}

export const quickParameter = described(z.boolean().default(false), {
  title: "Quick",
  description: "Judges on one sample of 90,000 places, which leaves an error of about 0.001 in an AUC.",
  advanced: true,
});
