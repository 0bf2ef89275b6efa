// Layers that show the inside of a Poisson model.
import { z } from "zod";
import { UserError } from "../../errors";
import { NUMBER } from "../../expression/operand";
import { addScaled } from "../../fitting/vectors";
import { columnValues, evaluateDesign } from "../../formula/design-values";
import { typeCalled } from "../../poisson/marks";
import { poissonModel, type PoissonModel } from "../../poisson/model";
import { designDetails, logIntensity } from "../../poisson/prediction";

import { suggestion } from "../../suggest";
import { clipSurface } from "../../surfaces/region";
import type { Surface } from "../../surfaces/surface";
import type { Product } from "../../workspace/product";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { coefficientParameter } from "../parameters";
import { GROUP, markParameter, poissonParameter } from "./parameters";

async function studyAreaProduct(surface: Surface, context: StepContext): Promise<Product> {
  const studyArea = await context.studyArea();
  return { surface: clipSurface(surface, studyArea), extent: studyArea.box };
}

export function coefficientCalled({ names }: PoissonModel, name: string): number {
  if (names.includes(name)) return names.indexOf(name);
  const message = `The model has no coefficient "${name}". ${suggestion(name, names)}`;
  throw new UserError("unknown-coefficient", message, { parameter: "coefficient", choices: names });
}

export const modelImage = defineOperation({
  id: "modelImage",
  title: "Map a column of a model",
  group: GROUP,
  help: "Maps the quantity that one coefficient multiplies, such as a spline's basis function or an interaction.",
  keywords: ["model.images", "model.matrix", "design matrix", "canonical covariate"],
  params: z.strictObject({
    model: poissonParameter(),
    coefficient: coefficientParameter(),
    mark: markParameter({ description: "For a model of several types. By default the first." }).optional(),
  }),
  suggestName: ({ model }) => model && `${model}_column`,
  check: async ({ model, coefficient }, context) => coefficientCalled(await poissonModel(context, model), coefficient),
  async run({ model, coefficient }) {
    const summary = [`What the coefficient "${coefficient}" of "${model}" multiplies.`];
    return { fields: {}, presentation: { summary }, state: null };
  },
  async product({ model: name, coefficient, mark }, _state, context) {
    const model = await poissonModel(context, name);
    const { columns } = model.designs[mark === undefined ? 0 : typeCalled(model.state.marks, mark)];
    const design = { columns: [columns[coefficientCalled(model, coefficient)]], offsets: [] };
    const evaluate: Surface["evaluate"] = async (sites) => columnValues(await evaluateDesign(design, sites), 0);
    return studyAreaProduct({ scale: NUMBER, details: designDetails([design]), evaluate }, context);
  },
});

export const relrisk = defineOperation({
  id: "relrisk",
  title: "Relative risk of a type",
  group: GROUP,
  help:
    "For a model of several types of deposit: maps the probability that a deposit found at a place is of one type, " +
    "or that type's intensity over another's.",
  keywords: ["multitype", "marks", "probability", "odds", "deposit type"],
  params: z.strictObject({
    model: poissonParameter(),
    mark: markParameter(),
    relativeTo: markParameter({ title: "Relative to", description: "By default all types together." }).optional(),
  }),
  suggestName: ({ mark }) => (mark === undefined ? undefined : `risk_${mark}`),
  async run({ model, mark, relativeTo }) {
    const meaning =
      relativeTo === undefined
        ? `The probability that a point found at a place is of type "${mark}"`
        : `The intensity of type "${mark}" over that of type "${relativeTo}"`;
    return { fields: {}, presentation: { summary: [`${meaning}, from "${model}".`] }, state: null };
  },
  async product({ model: name, mark, relativeTo }, _state, context) {
    const { designs, details, state } = await poissonModel(context, name);
    const own = typeCalled(state.marks, mark);
    const others = relativeTo === undefined ? [...designs.keys()] : [typeCalled(state.marks, relativeTo, "relativeTo")];
    // From the logarithms, as the ratio is still known where both intensities underflow.
    const evaluate: Surface["evaluate"] = async (sites) => {
      const etaOf = async (type: number) => logIntensity(await evaluateDesign(designs[type], sites), state.estimate);
      const eta = await etaOf(own);
      const inverse = new Float64Array(eta.length);
      for (const type of others) {
        const ratios = (await etaOf(type)).map((value, i) => {
          return type === own && value === -Infinity ? 0 : Math.exp(value - eta[i]);
        });
        addScaled(inverse, 1, ratios);
      }
      return inverse.map((value, i) => (value === 0 && eta[i] === -Infinity ? NaN : 1 / value));
    };
    return studyAreaProduct({ scale: NUMBER, details, evaluate }, context);
  },
});
