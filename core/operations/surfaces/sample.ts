import { z } from "zod";
import { mapToTyped, typedToMap } from "../../crs/frame";
import { UserError } from "../../errors";
import { counted } from "../../presentation/format";
import type { Table } from "../../presentation/types";
import { readable, unitOf, valuesAt } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { covariateParameter, described, pointsParameter } from "../parameters";

const params = z.strictObject({
  input: covariateParameter({ title: "Surface", prefill: "anything" }),
  points: pointsParameter({ description: "A layer whose points are the locations." }).optional(),
  locations: described(z.array(z.tuple([z.number(), z.number()])).optional(), {
    title: "Locations",
    description: "Instead of a layer: pairs of x and y in map coordinates.",
  }),
});

/** The locations as the user knows them, and on the map. */
async function locationsOf({ points, locations }: z.output<typeof params>, context: StepContext) {
  if (points !== undefined && !locations) {
    const { xy } = (await context.vector(points, "points")).geometry;
    return { shown: mapToTyped(context.frame, xy), xy };
  }
  if (!locations || points !== undefined) {
    throw new UserError("bad-parameter", 'Give either "points" or "locations" to sample at.', { parameter: "points" });
  }
  const shown = Float64Array.from(locations.flat());
  return { shown, xy: typedToMap(context.frame, shown) };
}

export const sample = defineOperation({
  id: "sample",
  title: "Sample a surface at points",
  group: "Evidence",
  help: "Reads a raster, a distance, a prediction or any other surface at each point of a layer, or at typed locations.",
  keywords: ["extract values", "sample raster values", "point sampling", "lookup"],
  params,
  suggestName: ({ input }) => input && `${input}_sampled`,
  check: locationsOf,
  async run(given, context) {
    const surface = await context.surface(given.input);
    const { shown, xy } = await locationsOf(given, context);
    const values = Array.from(await valuesAt(surface, { xy }), (value) => readable(surface.scale, value));
    const missing = values.filter((value) => value === null).length;
    const table: Table = {
      title: "Values",
      columns: [
        { title: "x", format: "coordinate" },
        { title: "y", format: "coordinate" },
        { title: given.input, unit: unitOf(surface) },
      ],
      rows: values.map((value, i) => [shown[2 * i], shown[2 * i + 1], value]),
    };
    const gaps = missing > 0 ? ` It has no value at ${missing} of them.` : "";
    const summary = [`"${given.input}" at ${counted(values.length, "location")}.${gaps}`];
    return { fields: { values }, presentation: { summary, tables: [table] }, state: null };
  },
});
