import { z } from "zod";
import { coxModel } from "../../cox/model";
import { pickFeatures, pickRows } from "../../data/pick-features";
import { UserError } from "../../errors";
import { variance } from "../../numerics/summaries";
import { counted, formatNumber } from "../../presentation/format";
import { suggestion } from "../../suggest";
import { vectorProduct } from "../../workspace/layer-product";
import type { StepContext } from "../../workspace/step-context";
import { GROUP } from "../models/parameters";
import { defineOperation } from "../operation";
import { described, modelParameter } from "../parameters";

const params = z.strictObject({
  model: modelParameter({ families: ["cox"], description: "A Cox model with responses." }),
  response: described(z.string().min(1).optional(), { title: "Response", description: "Needed if there are several." }),
});

async function read({ model, response: name }: z.output<typeof params>, context: StepContext) {
  const { data, responses, doubt } = (await coxModel(context, model)).state;
  const names = data.responses.map((each) => each.name);
  const k = name === undefined && names.length === 1 ? 0 : names.indexOf(name ?? "");
  if (k < 0) {
    const fault = name === undefined ? `Name one "response" of "${model}".` : `"${model}" has no response "${name}".`;
    const detail = { parameter: "response", choices: names };
    throw new UserError("unknown-response", `${fault} ${suggestion(name ?? "", names)}`, detail);
  }
  if (doubt) context.warn(doubt);
  const response = data.responses[k];
  const { predictor, shared, own } = responses[k];
  const isLog = response.family === "poisson";
  const fitted = predictor.mean.map((mean, i) => (isLog ? Math.exp(mean + predictor.sd[i] ** 2 / 2) : mean));
  const fittedSd = predictor.sd.map((sd, i) => (isLog ? fitted[i] * Math.sqrt(Math.expm1(sd * sd)) : sd));
  return {
    response,
    values: { observed: response.values, fitted, fittedSd, shared, effect: own.mean, effectSd: own.sd },
  };
}

export const markEffects = defineOperation({
  id: "markEffects",
  title: "Mark effects",
  group: GROUP,
  help:
    "Makes a point layer of one response of a Cox model, such as deposit size: each point's fitted value, the part that " +
    "the shared fields give it, and its own effect. A trend in the own effects shows something that the model lacks.",
  keywords: ["residuals", "marks", "grade", "tonnage", "joint model", "Cox"],
  params,
  suggestName: ({ model, response = "mark" }) => model && `${model}_${response}`,
  check: read,
  async run(request, context) {
    const { response, values } = await read(request, context);
    const [shared, own] = [values.shared, values.effect].map((part) => formatNumber(Math.sqrt(variance(part)), 3));
    const summary = [
      `"${response.value}" at ${counted(response.values.length, "point")} of "${response.points}". Among them, the shared ` +
        `effects have an sd of ${shared} and the points' own effects of ${own}${response.family === "poisson" ? ", on the log scale" : ""}.`,
    ];
    return { fields: values, presentation: { summary }, state: null };
  },
  async product(request, _state, context) {
    const { response, values } = await read(request, context);
    const points = await context.vector(response.points, "points");
    const features = Array.from(response.features);
    const added = Object.entries(values).map(([name, column]) => ({ name, type: "number", values: column }) as const);
    const columns = [
      ...added,
      ...pickRows(points.columns, features).filter(({ name }) => !Object.hasOwn(values, name)),
    ];
    return vectorProduct({ ...points, geometry: pickFeatures(points.geometry, features), columns });
  },
});
