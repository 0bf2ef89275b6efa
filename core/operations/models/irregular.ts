// Models with parameters that are not loglinear.
import { z } from "zod";
import { UserError } from "../../errors";
import { freeConstants } from "../../expression/constants";
import { parameterNames } from "../../irregular/parameters";
import { nearestName } from "../../suggest";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { fitParameters, overParameter, startParameter, type FitParameters } from "./fit-parameters";
import { checkRequest, fitRequest, modelProduct, ppmRequest, type Request } from "./fitting";
import { GROUP, formulaParameter } from "./parameters";

const ADVICE = {
  over: (name: string) => `give it values to try in "over", such as ${name}: 1, 2, 5, 10`,
  start: (name: string) => `give it a first value in "start", such as ${name}: 1`,
};

/** A name that is no covariate is more likely a parameter that was forgotten than a layer, here. */
async function checkedRequest(params: FitParameters, parameter: keyof typeof ADVICE, context: StepContext) {
  const request: Request = ppmRequest(params);
  const names = parameterNames(request.settings);
  const [free] = freeConstants(params.formula, (name) => context.has(name) || names.includes(name));
  try {
    await checkRequest(request, context);
  } catch (error) {
    if (!(error instanceof UserError) || free === undefined || !error.message.includes(`"${free}"`)) throw error;
    const layers = [...context.layers(), ...context.steps()].map(({ name }) => name);
    const nearest = free.length > 2 ? nearestName(free, layers) : undefined;
    const message =
      `"${free}" is no covariate, and has no value in "${parameter}". If it is a number to estimate, ` +
      `${ADVICE[parameter](free)}.${nearest ? ` Or did you mean "${nearest}"?` : ""}`;
    throw new UserError("no-start", message, { parameter });
  }
  if (names.length > 0) return request;
  const message = `There is no irregular parameter. Put a name such as r in a term, and ${ADVICE[parameter]("r")}.`;
  throw new UserError("no-start", message, { parameter });
}

const suggestName = ({ points }: { points?: string }) => (points ? `${points}_model` : "model");

export const profilepl = defineOperation({
  id: "profilepl",
  title: "Poisson model with a profile likelihood",
  group: GROUP,
  help:
    "Estimates a number inside a term, such as the width r of the favourable zone in I(dfault < r). The model is " +
    "fitted at each value that you list, and the most likely is kept. The profile shows how sharply the points pick it.",
  keywords: ["irregular parameter", "threshold", "changepoint", "buffer distance", "cut-off", "grid search"],
  params: z.strictObject({
    ...fitParameters,
    formula: formulaParameter({ title: "Formula", description: "With a name for each number, as in ~ I(dfault < r)." }),
    over: overParameter,
  }),
  suggestName,
  check: (params, context) => checkedRequest(params, "over", context),
  run: async (params, context) => fitRequest(await checkedRequest(params, "over", context), context),
  product: modelProduct,
});

export const ippm = defineOperation({
  id: "ippm",
  title: "Poisson model with irregular parameters",
  group: GROUP,
  help:
    "Estimates numbers inside the terms, such as the power p in I(dfault^p) or the reach of a halo, with their " +
    "standard errors. Newton's method climbs from the values that you give. The terms must change smoothly with them.",
  keywords: ["irregular parameter", "nonlinear", "Newton", "decay", "raised incidence", "halo"],
  params: z.strictObject({
    ...fitParameters,
    formula: formulaParameter({ title: "Formula", description: "With a name for each number, as in ~ I(dfault^p)." }),
    start: startParameter,
  }),
  suggestName,
  check: (params, context) => checkedRequest(params, "start", context),
  run: async (params, context) => fitRequest(await checkedRequest(params, "start", context), context),
  product: modelProduct,
});
