import { z } from "zod";
import { UserError } from "../../errors";
import { parseFormula } from "../../formula/parse-formula";
import { joinSearches, keepParameters, parametersOf } from "../../irregular/parameters";
import { poissonModel } from "../../poisson/model";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described } from "../parameters";
import { fitParameters, overParameter, pixelParameters, startParameter, unlessKept } from "./fit-parameters";
import { checkRequest, fitRequest, modelProduct, pointsOf, ppmRequest, requestOf } from "./fitting";
import { GROUP, formulaParameter, modelLevelParameter, poissonParameter } from "./parameters";

export const ppm = defineOperation({
  id: "ppm",
  title: "Poisson model",
  group: GROUP,
  help:
    "Fits the intensity of deposits to several kinds of evidence at once, by maximum likelihood. Each term of the " +
    "formula multiplies the intensity. The result says how strong and how sure each effect is, and can be mapped.",
  keywords: ["fit", "regression", "loglinear", "point process model", "formula", "glm", "prospectivity", "maxent"],
  params: z.strictObject(fitParameters),
  suggestName: ({ points }) => (points ? `${points}_model` : "model"),
  check: (params, context) => checkRequest(ppmRequest(params), context),
  run: (params, context) => fitRequest(ppmRequest(params), context),
  product: modelProduct,
});

/** The settings that a model can be without. */
const DROPPABLE = [
  "subset",
  "marks",
  "network",
  "quadrature",
  "controls",
  "prior",
  "penalty",
  "cellSize",
  "splitBy",
  "sampleEmpty",
] as const;

const folded = <Schema extends z.ZodType>(schema: Schema, title: string) =>
  described(schema, { title, advanced: true });

const updateParameters = z.strictObject({
  model: poissonParameter(),
  ...fitParameters,
  formula: formulaParameter({
    title: "Formula",
    description: 'A "." stands for that side of the old formula, as in . ~ . + magnetics.',
  }).optional(),
  contrasts: unlessKept(fitParameters.contrasts),
  method: unlessKept(fitParameters.method),
  seed: unlessKept(fitParameters.seed),
  level: modelLevelParameter(),
  cellSize: folded(pixelParameters.cellSize, "Cell size of a pixel regression").optional(),
  link: folded(unlessKept(pixelParameters.link), "Link of a pixel regression"),
  splitBy: folded(pixelParameters.splitBy.unwrap(), "Split its cells by").optional(),
  sampleEmpty: pixelParameters.sampleEmpty,
  over: folded(overParameter, "Values to try for irregular parameters").optional(),
  start: folded(startParameter, "First values of irregular parameters").optional(),
  without: described(z.array(z.enum(DROPPABLE)).optional(), {
    title: "Settings to drop",
    description: "Without its quadrature or cellSize, a model is fitted on the accurate quadrature.",
    advanced: true,
  }),
});

async function updateRequest(params: z.output<typeof updateParameters>, context: StepContext) {
  const { model, formula, covariates, points, without = [], ...changes } = params;
  const old = (await poissonModel(context, model)).state;
  const parsed =
    formula === undefined
      ? { formula: old.formula, sources: new Map(), doubts: [] }
      : parseFormula(formula, { dot: covariates ?? old.formula });
  const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
  const dropped = new Set<string>(without);
  if (dropped.has("cellSize")) for (const key of Object.keys(pixelParameters)) dropped.add(key);
  if (changes.method !== undefined && changes.method !== "VBlogi") dropped.add("prior");
  const kept = { ...old.settings, ...Object.fromEntries([...dropped].map((key) => [key, undefined])) };
  const search = joinSearches([keepParameters(old.settings, parametersOf(old.settings, parsed.formula)), changes]);
  try {
    return requestOf(parsed, { ...kept, ...given, ...search, points: pointsOf(points, parsed, old.settings.points) });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const inherited = DROPPABLE.find((key) => !(key in given) && error.detail.parameter?.split(".")[0] === key);
    if (!inherited) throw error;
    const message = `${error.message} It comes from "${model}", so list "${inherited}" in "without".`;
    throw new UserError(error.code, message, { parameter: "without" });
  }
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
