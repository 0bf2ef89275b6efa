import { z } from "zod";
import { CONTRASTS } from "../../formula/contrasts";
import { parseFormula } from "../../formula/parse-formula";
import { poissonModel } from "../../poisson/model";
import type { StepContext } from "../../workspace/step-context";
import { groundParameters } from "../intensity/study-parameters";
import { defineOperation } from "../operation";
import { covariateParameter, described, levelParameter, pointsParameter, regionParameter } from "../parameters";
import { checkRequest, fitRequest, modelProduct, pointsOf, requestOf } from "./fitting";
import { GROUP, formulaParameter, modelLevelParameter, poissonParameter } from "./parameters";

const tileCount = z.number().int().min(1).max(2000);

const contrastsMeta = {
  title: "Contrasts",
  description: "How categories are coded. With treatment contrasts, each is compared with the first.",
  advanced: true,
};

const sharedParameters = {
  points: pointsParameter({ description: 'The known deposits. The formula may name them before its "~".' }).optional(),
  marks: described(z.string().min(1).optional(), {
    title: "Types",
    description: "A field that sorts the points into types. The formula can use it as a categorical covariate.",
    fieldOf: "points",
    advanced: true,
  }),
  subset: regionParameter({ title: "Fit within", advanced: true }),
  network: groundParameters.network,
  covariates: described(z.array(covariateParameter()).min(1).optional(), {
    title: 'Covariates for "."',
    description: 'What a "." in the formula stands for, in order.',
    advanced: true,
  }),
  quadrature: described(
    z
      .strictObject({
        nd: described(z.union([tileCount, z.tuple([tileCount, tileCount])]), { title: "Tiles along each side" }),
      })
      .optional(),
    {
      title: "Coarse quadrature",
      description: "Only to reproduce spatstat's numbers. By default the integral is refined until it is accurate.",
      advanced: true,
    },
  ),
};

const ppmParameters = z.strictObject({
  formula: formulaParameter({ title: "Formula", description: "In R's notation, such as ~ dfault + greenstone." }),
  ...sharedParameters,
  contrasts: described(z.enum(CONTRASTS).default("treatment"), contrastsMeta),
  level: levelParameter(),
});

function ppmRequest({ formula, covariates, points, ...settings }: z.output<typeof ppmParameters>) {
  const parsed = parseFormula(formula, { dot: covariates });
  return requestOf(parsed, { ...settings, points: pointsOf(points, parsed) });
}

export const ppm = defineOperation({
  id: "ppm",
  title: "Poisson model",
  group: GROUP,
  help:
    "Fits the intensity of deposits to several kinds of evidence at once, by maximum likelihood. Each term of the " +
    "formula multiplies the intensity. The result says how strong and how sure each effect is, and can be mapped.",
  keywords: ["fit", "regression", "loglinear", "point process model", "formula", "glm", "prospectivity", "maxent"],
  params: ppmParameters,
  suggestName: ({ points }) => (points ? `${points}_model` : "model"),
  check: (params, context) => checkRequest(ppmRequest(params), context),
  run: (params, context) => fitRequest(ppmRequest(params), context),
  product: modelProduct,
});

const updateParameters = z.strictObject({
  model: poissonParameter(),
  formula: formulaParameter({
    title: "Formula",
    description: 'A "." stands for that side of the old formula, as in . ~ . + magnetics.',
  }).optional(),
  ...sharedParameters,
  contrasts: described(z.enum(CONTRASTS).optional(), contrastsMeta),
  level: modelLevelParameter(),
});

async function updateRequest(params: z.output<typeof updateParameters>, context: StepContext) {
  const { model, formula, covariates, points, ...changes } = params;
  const old = (await poissonModel(context, model)).state;
  const parsed =
    formula === undefined
      ? { formula: old.formula, sources: new Map(), doubts: [] }
      : parseFormula(formula, { dot: covariates ?? old.formula });
  const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
  return requestOf(parsed, { ...old.settings, ...given, points: pointsOf(points, parsed, old.settings.points) });
}

export const update = defineOperation({
  id: "update",
  title: "Change a model",
  group: GROUP,
  help: "Fits a Poisson model again with terms added or removed, or with other points or settings. The rest is kept.",
  keywords: ["refit", "add term", "remove term"],
  params: updateParameters,
  suggestName: ({ model }) => model && `${model}_changed`,
  check: async (params, context) => checkRequest(await updateRequest(params, context), context),
  run: async (params, context) => fitRequest(await updateRequest(params, context), context),
  product: modelProduct,
});
