import { z } from "zod";
import { pickFeatures, pickRows } from "../../data/pick-features";
import { UserError } from "../../errors";
import { evaluateOverFeatures } from "../../expression/field-expression";
import { counted } from "../../presentation/format";
import { vectorProduct } from "../../workspace/layer-product";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, reference } from "../parameters";
import { GROUP } from "./parameters";

const params = z.strictObject({
  input: reference(["points", "lines", "polygons"], { title: "Layer" }),
  where: described(z.string().min(1), {
    title: "Keep where",
    description: 'A condition on its fields, such as Status == "Mine" & Au > 1. For points it may name surfaces too.',
    language: "expression",
    fieldOf: "input",
  }),
});

async function choose({ input, where }: z.output<typeof params>, context: StepContext) {
  const vector = await context.vector(input);
  const { scale, values } = await evaluateOverFeatures(where, vector, input, context);
  if (scale.type !== "boolean") {
    const example = scale.type === "number" ? `${where} > 0` : `${where} == "${scale.categories[0] ?? "…"}"`;
    const message = `A filter needs a condition that is true or false, such as ${example}.`;
    throw new UserError("not-a-condition", message, { parameter: "where" });
  }
  return { vector, values, kept: [...values.keys()].filter((feature) => values[feature] === 1) };
}

export const filter = defineOperation({
  id: "filter",
  title: "Filter features",
  group: GROUP,
  help:
    "Makes a layer of the features that meet a condition, such as the deposits of one style or the faults of one " +
    "age. Points can also be chosen by the surfaces under them. A feature whose field is empty is left out.",
  keywords: ["select by attribute", "extract", "subset", "query", "where"],
  params,
  suggestName: ({ input }) => input && `${input}_chosen`,
  check: choose,
  async run(given, context) {
    const { values, kept } = await choose(given, context);
    if (kept.length === 0) {
      context.warn(
        `The filter keeps no features of "${given.input}". Check the condition: text must match in spelling and case.`,
      );
    }
    const summary = [
      `Kept ${kept.length} of the ${counted(values.length, "feature")} of "${given.input}": ${given.where}`,
    ];
    const unknown = values.filter(Number.isNaN).length;
    if (unknown > 0)
      summary.push(`For ${counted(unknown, "feature")} a value was missing, which leaves a feature out.`);
    return { fields: { count: kept.length }, presentation: { summary }, state: null };
  },
  async product(given, _state, context) {
    const { vector, kept } = await choose(given, context);
    const [geometry, columns] = [pickFeatures(vector.geometry, kept), pickRows(vector.columns, kept)];
    return vectorProduct({ ...vector, geometry, columns, warnings: [] });
  },
});
