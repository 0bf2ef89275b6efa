// Parameters that the nonparametric estimates share.
import { z } from "zod";
import type { Frame } from "../../crs/types";
import { requireDistinct } from "../../distinct";
import { UserError } from "../../errors";
import { BANDWIDTH_RULES } from "../../nonparametric/choose-bandwidth";
import { SIGMA_RULES } from "../../nonparametric/kernel-intensity";
import type { Named } from "../../nonparametric/study";
import { withUnit } from "../../presentation/format";
import { lengthUnit } from "../../presentation/units";
import type { StepContext } from "../../workspace/step-context";
import {
  covariateParameter,
  described,
  lengthParameter,
  levelParameter,
  modelParameter,
  pointsParameter,
  reference,
  regionParameter,
} from "../parameters";

export const GROUP = "Intensity";

export const sourceParameters = {
  points: pointsParameter().optional(),
  model: modelParameter({
    description:
      "In place of points: a fitted model, whose intensity is then the baseline. ρ shows what it has missed.",
    advanced: true,
  }).optional(),
};

export const weightsParameter = described(z.string().min(1).optional(), {
  title: "Weights",
  description: "A numeric field of the points, such as tonnage, or a surface. By default each point counts once.",
  fieldOf: "points",
  advanced: true,
});

export const groundParameters = {
  baseline: covariateParameter({
    title: "Baseline",
    description: "A known factor of the intensity, such as search effort or another map. ρ is then relative to it.",
    advanced: true,
  }).optional(),
  subset: regionParameter({ title: "Subset", description: "Use only this part of the study area.", advanced: true }),
  network: reference(["lines"], {
    title: "Line network",
    description:
      "For points that can only lie on lines, such as streams or traverses. Intensity is then per unit length.",
    advanced: true,
  }).optional(),
};

export const confidenceParameters = {
  confidence: levelParameter(),
  positiveCI: described(z.boolean().optional(), {
    title: "Positive limits",
    description: "Find the limits on the log scale, so that they stay above zero. The default for local likelihood.",
    advanced: true,
  }),
};

export const edgeRestrictParameter = described(z.boolean().default(false), {
  title: "Restrict to known distances",
  description: "For a distance: leave out ground that is nearer to the study area's edge than to any mapped feature.",
  advanced: true,
});

export const bandwidthSchema = z.union([
  described(z.enum(BANDWIDTH_RULES), { title: "Rule" }),
  described(z.number().positive(), { title: "Number" }),
]);

export const adjustParameter = described(z.number().positive().optional(), {
  title: "Bandwidth factor",
  description: "Multiplies the bandwidths: above 1 is smoother.",
  advanced: true,
});

export const positivePair = z.tuple([z.number().positive(), z.number().positive()]);

export const sigmaParameter = described(
  z
    .union([
      described(z.enum(SIGMA_RULES), { title: "Rule" }),
      lengthParameter({ title: "Distance" }),
      described(positivePair, { title: "For x and y", unit: "length" }),
    ])
    .default("scott"),
  {
    title: "Bandwidth in space",
    description:
      "The kernel's standard deviation, or a rule: scott (broad trends), ppl (likelihood cross-validation, which " +
      "follows clusters) or CvL (Cronie and van Lieshout).",
  },
);

export function describeSigma([x, y]: readonly number[], frame: Frame): string {
  const [east, north] = [x, y].map((each) => withUnit(each, lengthUnit(frame), 3));
  return x === y ? east : `${east} east–west and ${north} north–south`;
}

export function readCovariates(names: readonly string[], context: StepContext): Promise<Named[]> {
  requireDistinct(names, "covariates");
  return Promise.all(names.map(async (name) => ({ name, surface: await context.surface(name) })));
}

export function requireNumerical({ name, surface }: Named, parameter: string): void {
  if (surface.scale.type === "number") return;
  const message =
    `"${name}" is categorical, but this needs a numerical covariate. Use "rhohat" for its intensity in each ` +
    'category, or "rhoSeparable" to combine it with others.';
  throw new UserError("wrong-kind", message, { parameter });
}
