import { z } from "zod";
import { columnCalled } from "../../data/column-called";
import { UserError } from "../../errors";
import { asCategories, attributeSurface } from "../../evidence/attribute-surface";
import { fieldValues } from "../../expression/field-expression";
import { boundsOf } from "../../geometry/box";
import { rangeOf } from "../../numerics/summaries";
import { counted, formatNumber } from "../../presentation/format";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, reference } from "../parameters";
import { GROUP } from "./parameters";

const params = z.strictObject({
  input: reference(["polygons"], { title: "Polygons" }),
  field: described(z.string().min(1), { title: "Field", fieldOf: "input" }),
  categorical: described(z.boolean().optional(), {
    title: "Categorical",
    description:
      "By default text is, and numbers are not. Say yes for numbers that are codes, such as those of map units.",
  }),
});

async function readField({ input, field, categorical }: z.output<typeof params>, context: StepContext) {
  const { geometry, columns } = await context.vector(input, "polygons");
  const column = columnCalled(input, columns, field, "field");
  if (column.type === "number")
    return { geometry, ...(categorical ? asCategories(fieldValues(column)) : fieldValues(column)) };
  if (categorical !== false) return { geometry, ...fieldValues(column) };
  const values = Float64Array.from(column.values, (text) => (text?.trim() ? Number(text) : NaN));
  const word = column.values.find((text, i) => text?.trim() && Number.isNaN(values[i]));
  if (!word) return { geometry, scale: { type: "number" } as const, values };
  const message = `The field "${field}" of "${input}" holds text such as "${word}", so it can only be categorical.`;
  throw new UserError("not-numeric", message, { parameter: "categorical" });
}

export const attribute = defineOperation({
  id: "attribute",
  title: "Polygon field as a surface",
  group: GROUP,
  help:
    "Turns a field of a polygon layer, such as rock type or age, into evidence. The edges stay exact: nothing is " +
    "rasterised. There is no value outside the polygons or where the field is empty. The later polygon wins an overlap.",
  keywords: ["rasterize", "rasterise", "geology", "lithology", "polygon to raster", "map units"],
  params,
  suggestName: ({ field }) => field,
  check: readField,
  async run(given, context) {
    const { scale, values } = await readField(given, context);
    const subject = `The field "${given.field}" of "${given.input}"`;
    const empty = values.filter(Number.isNaN).length;
    if (empty === values.length)
      throw new UserError("no-values", `${subject} is empty in every polygon. Choose another.`, { parameter: "field" });
    const gaps =
      empty > 0 ? [`It is empty in ${empty} of the ${counted(values.length, "polygon")}, which have no value.`] : [];
    if (scale.type !== "category") {
      const [least, greatest] = rangeOf(values).map((value) => formatNumber(value));
      const summary = [`${subject} runs from ${least} to ${greatest}.`, ...gaps];
      return { fields: { categories: null }, presentation: { summary }, state: null };
    }
    const { categories } = scale;
    const counts = categories.map(() => 0);
    for (const index of values) if (index >= 0) counts[index]++;
    const columns = [{ title: "Category" }, { title: "Polygons" }];
    return {
      fields: { categories },
      presentation: {
        summary: [`${subject} has ${counted(categories.length, "category", "categories")}.`, ...gaps],
        tables: [{ title: "Categories", columns, rows: categories.map((name, i) => [name, counts[i]]) }],
      },
      state: null,
    };
  },
  async product(given, _state, context) {
    const { geometry, ...field } = await readField(given, context);
    return { surface: attributeSurface(geometry, field), extent: boundsOf(geometry.xy) };
  },
});
