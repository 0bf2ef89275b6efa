import { z } from "zod";
import type { ParameterMeta } from "../../api/operation-info";
import { UserError } from "../../errors";
import { described, lengthParameter, modelParameter, pointsParameter, reference } from "../parameters";

export const CHECKING = "Model checking";

/** The most values that a curve may be asked for at. */
const MAX_STEPS = 10_000;

export function intensityParameter(meta: ParameterMeta): z.ZodOptional<z.ZodUnion<[z.ZodString, z.ZodNumber]>> {
  const choices: [z.ZodString, z.ZodNumber] = [
    reference(["model", "surface"], { title: "A model, ρ curve or surface" }),
    described(z.number(), { title: "A constant", description: "Points per square unit of the analysis." }),
  ];
  return described(z.union(choices).optional(), meta);
}

export const poissonModelParameter = modelParameter({ families: ["poisson"], description: "A fitted Poisson model." });

export const residualType = described(z.enum(["raw", "pearson"]).default("raw"), {
  title: "Residuals",
  description: "Raw ones are observed less expected. Pearson's divide by √intensity, so all ground weighs alike.",
});

export const covariateValues = described(z.array(z.number()).min(1).max(MAX_STEPS).optional(), {
  title: "Covariate values",
  description: "By default 256 even steps over its range.",
  advanced: true,
});

/** A test is of `points` against a constant intensity, or of a `model`. */
export const testSubject = {
  points: pointsParameter({ description: "To test them against a constant intensity. Or choose a model." }).optional(),
  model: modelParameter({ description: "To test a fitted model on its own points." }).optional(),
};

export const pairParameters = {
  points: pointsParameter(),
  intensity: intensityParameter({
    title: "Allow for intensity",
    description: "Weights pairs so that only clustering beyond this intensity shows. By default it is constant.",
  }),
  r: described(z.array(z.number().nonnegative()).min(1).max(MAX_STEPS).optional(), {
    title: "Distances",
    description: "By default 513 even steps up to a quarter of the study area's shorter side, or less for many points.",
    unit: "length",
    advanced: true,
  }),
  normPower: described(z.number().min(0).max(2).default(1), {
    title: "Renormalisation",
    description: "With an intensity: the power of the factor that makes Σ 1/intensity over the points equal the area.",
    advanced: true,
  }),
};

export const CORRECTIONS = ["isotropic", "translate", "border", "none"] as const;

export const correctionMeta: ParameterMeta = {
  title: "Edge correction",
  description: "Makes up for the neighbours that lie unseen beyond the edge of the ground.",
  advanced: true,
};

export const pairBandwidth = lengthParameter({
  title: "Bandwidth",
  description: "The standard deviation of the pair correlation's kernel. By default 0.067 over √(mean intensity).",
  advanced: true,
}).optional();

export function checkSubject({ points, model }: { points?: string; model?: string }): void {
  if ((points === undefined) !== (model === undefined)) return;
  const message = 'Give either "points", to test a constant intensity, or "model", to test a fitted one, but not both.';
  throw new UserError("bad-parameter", message, { parameter: "points" });
}

export const pairDistanceParameter = lengthParameter({
  title: "Count pairs within",
  description: "Also gives the mean number of pairs of points that are closer than this.",
  advanced: true,
}).optional();

export const iterationsParameter = described(z.number().int().min(1).max(1e7).optional(), {
  title: "Iterations",
  description:
    "For a Cox model with a nearest-point effect: the Metropolis steps for each pattern. By default 100,000.",
  advanced: true,
});
