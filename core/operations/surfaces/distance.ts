import { z } from "zod";
import { UserError } from "../../errors";
import { featureCount } from "../../geometry/geometry";
import { counted } from "../../presentation/format";
import { distanceSurface } from "../../surfaces/distance-surface";
import { defineOperation } from "../operation";
import { reference } from "../parameters";

const FEATURE_NAMES = { points: "point", lines: "line", polygons: "polygon" };

export const distance = defineOperation({
  id: "distance",
  title: "Distance to features",
  group: "Evidence",
  help:
    "Makes a surface of the exact distance to the nearest point, line or polygon, such as the nearest fault. " +
    "It is 0 inside a polygon. Features beyond the study area count too.",
  keywords: ["proximity", "distfun", "distmap", "euclidean", "nearest", "faults"],
  params: z.strictObject({
    to: reference(["lines", "points", "polygons"], { title: "Features", description: "The layer to measure to." }),
  }),
  suggestName: ({ to }) => to && `d_${to}`,
  async run({ to }, context) {
    const { geometry } = await context.vector(to);
    if (geometry.xy.length === 0) {
      throw new UserError("no-features", `"${to}" has no features to measure to. Choose a layer that has some.`, {
        parameter: "to",
      });
    }
    const [count, noun] = [featureCount(geometry), FEATURE_NAMES[geometry.kind]];
    const features = count === 1 ? `the ${noun}` : `the nearest of the ${counted(count, noun)}`;
    const unit = context.frame.unit ? `, in ${context.frame.unit},` : "";
    return {
      fields: {},
      presentation: { summary: [`The distance${unit} to ${features} of "${to}".`] },
      state: null,
    };
  },
  async product({ to }, _state, context) {
    return { surface: distanceSurface((await context.vector(to)).geometry, context.frame) };
  },
});
