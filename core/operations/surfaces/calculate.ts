import { z } from "zod";
import { expressionSurface } from "../../expression/surface-expression";
import { counted } from "../../presentation/format";
import { defineOperation } from "../operation";
import { described } from "../parameters";

export const calculate = defineOperation({
  id: "calculate",
  title: "Calculate a surface",
  group: "Evidence",
  help:
    "Combines rasters, distances and polygon layers by an expression in R's syntax, such as log(dfault + 1) or " +
    "dfault < 5 & greenstone. The layers need not share a grid or a CRS. Where an input is missing, so is the result.",
  keywords: ["raster calculator", "map algebra", "expression", "eval.im", "threshold", "transform"],
  params: z.strictObject({
    expression: described(z.string().min(1), {
      title: "Expression",
      description: 'A name with spaces goes in `backticks`, and a category in "quotes".',
      language: "expression",
    }),
  }),
  suggestName: () => "calculated",
  check: ({ expression }, context) => expressionSurface(expression, context),
  async run({ expression }, context) {
    const { scale } = await expressionSurface(expression, context);
    const values =
      scale.type === "category"
        ? counted(scale.categories.length, "category", "categories")
        : { number: "numbers", boolean: "true and false" }[scale.type];
    return { fields: {}, presentation: { summary: [`A surface of ${values}: ${expression}`] }, state: null };
  },
  product: async ({ expression }, _state, context) => ({ surface: await expressionSurface(expression, context) }),
});
