import { z } from "zod";
import { UserError } from "../../errors";
import { warnIfWeighted } from "../../models/no-intensity";
import { requirePlanar } from "../../models/units";
import { siteCount } from "../../surfaces/sites";
import { crossValidateModels } from "../../validation/cross-validate";
import { DEFAULT_FOLDS, blockLayout, measureFolds, polygonLayout, usualBlockSize } from "../../validation/folds";
import { presentLeaderboard } from "../../validation/present-leaderboard";
import { vectorProduct } from "../../workspace/layer-product";
import { readPattern } from "../../workspace/pattern";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, modelParameter, pointsParameter, reference } from "../parameters";
import { GROUP, blockSizeParameter, pointsToJudgeBy, quickParameter } from "./parameters";

const params = z.strictObject({
  models: described(z.array(modelParameter()).min(1), {
    title: "Models",
    description: "All are judged on the same folds.",
  }),
  points: pointsParameter({ description: "The known deposits. By default the first model's." }).optional(),
  folds: described(
    z
      .union([
        described(z.number().int().min(2).max(100), { title: "A number, made of square blocks" }),
        reference(["polygons"], { title: "Polygons, one for each fold" }),
      ])
      .default(DEFAULT_FOLDS),
    { title: "Folds", description: "Each is held out in turn." },
  ),
  blockSize: blockSizeParameter,
  quick: quickParameter,
  draft: described(z.boolean().optional(), {
    title: "Draft fits",
    description:
      "Fits Poisson models without each fold on the coarsest quadrature. That is enough to rank them by AUC.",
    advanced: true,
  }),
});
type Params = z.output<typeof params>;

async function prepare({ models, points: given, folds, blockSize }: Params, context: StepContext) {
  const names = [...new Set(models)];
  const fitted = await Promise.all(names.map((name) => context.model(name)));
  fitted.forEach((model, m) => requirePlanar(names[m], model));
  const points = pointsToJudgeBy(
    given,
    names[0],
    fitted.find((model) => model.points),
  );
  const { sites } = await readPattern(context, points);
  if (typeof folds === "string" && blockSize !== undefined) {
    const message = `The folds are the polygons of "${folds}", so there are no blocks. Leave out "blockSize".`;
    throw new UserError("bad-parameter", message, { parameter: "blockSize" });
  }
  const { box } = await context.studyArea();
  const layout =
    typeof folds === "string"
      ? await polygonLayout(folds, context)
      : blockLayout(box, blockSize ?? (await usualBlockSize(sites, folds, context)), folds, context);
  for (const [m, model] of fitted.entries()) {
    warnIfWeighted(names[m], context);
    if (!model.points || model.points === points) continue;
    context.warn(
      `"${names[m]}" was fitted to "${model.points}" but is judged by "${points}". Its AUC is fair, but its log score ` +
        "also counts any difference in their number against it.",
    );
  }
  return { names, points, sites, layout };
}

export const crossValidate = defineOperation({
  id: "crossValidate",
  title: "Cross-validate models",
  group: GROUP,
  help:
    "Ranks models by how well they find deposits on ground that they have not seen. Each is fitted again without one " +
    "fold of the study area, and judged on that fold. Large blocks stop a model from scoring by remembering the neighbours.",
  keywords: [
    "leaderboard",
    "spatial block cross-validation",
    "held out",
    "compare",
    "AUC",
    "overfit",
    "check",
    "folds",
  ],
  params,
  suggestName: ({ models = [] }) => (models.length === 1 ? `${models[0]}_validation` : "leaderboard"),
  check: prepare,
  async run(given, context) {
    const { names, points, sites, layout } = await prepare(given, context);
    const folds = await measureFolds(layout, sites, context);
    const ranked = await crossValidateModels(names, points, folds, given, context);
    const [count, area] = [folds.points.map(siteCount), folds.areas];
    const inOrder = ranked.toSorted((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
    const fields = {
      folds: { count, area },
      blockSize: folds.blockSize,
      models: Object.fromEntries(inOrder.map(({ name, ...scores }) => [name, scores])),
      ranking: ranked.map(({ name }) => name),
    };
    const state = { version: 1, geometry: folds.outlines, count, area };
    return { fields, presentation: presentLeaderboard(ranked, folds, context.frame), state };
  },
  async product(_params, { geometry, count, area }, { frame }) {
    const columns = Object.entries({ fold: [...count.keys()], count, area }).map(([name, values]) => {
      return { name, type: "number" as const, values: Float64Array.from(values) };
    });
    return vectorProduct({ type: "vector", geometry, columns, crs: frame.crs, warnings: [] });
  },
});
