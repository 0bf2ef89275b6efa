import { z } from "zod";
import { largestChange } from "../../checking/subject";
import { UserError } from "../../errors";
import { isNoIntensity } from "../../models/no-intensity";
import { counted, formatPercent } from "../../presentation/format";
import { intensityUnit } from "../../presentation/units";
import { insideFlags } from "../../surfaces/region";
import { deriveSurface, unitOf } from "../../surfaces/surface";
import { isCostly, pointsFor, readMap } from "../../validation/judged-map";
import { lineageOf } from "../../validation/lineage";
import { formatAuc, presentRoc } from "../../validation/present-roc";
import { aucError, capturedAt, crossingOf, rocCurve, youdenOf } from "../../validation/roc-curve";
import { sweep } from "../../validation/sweep";
import type { Tally } from "../../validation/tally";
import { keepPoints } from "../../workspace/pattern";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, pointsParameter, regionParameter } from "../parameters";
import { GROUP, mapParameter, pointsToJudgeBy, quickParameter } from "./parameters";

/** Of a share of the ground. */
const TOLERANCE = 0.003;
const AUC_TOLERANCE = 0.0005;

const params = z.strictObject({
  input: mapParameter,
  points: pointsParameter({ description: "The known deposits. By default the model's." }).optional(),
  high: described(z.boolean().default(true), {
    title: "High values are favourable",
    description: "Turn it off for a distance, where near is good.",
  }),
  region: regionParameter({ advanced: true }),
  at: described(z.array(z.number().min(0).max(1)).min(1).default([0.01, 0.02, 0.05, 0.1, 0.2, 0.5]), {
    title: "Fractions of the ground",
    description: "Where the share of the points is reported.",
    advanced: true,
  }),
  quick: quickParameter,
});
type Params = z.output<typeof params>;

function examine(tally: Tally, { input, high }: Params, points: string, context: StepContext): void {
  const { count, area, lostCount, lostArea, auc } = tally;
  if (count === 0 || area === 0) {
    const message = `No point of "${points}" lies on ground where "${input}" has a value. Check the region, and that the layers overlap.`;
    throw new UserError("no-points-with-values", message);
  }
  if (lostCount > 0 || lostArea > 1e-6 * area) {
    const share = formatPercent(lostArea / (area + lostArea), 2);
    context.warn(
      `"${input}" is missing at ${counted(lostCount, "point")} and over ${share} of the ground. The curve is of the rest.`,
    );
  }
  // By chance alone the AUC has a variance of at most 1/(12n).
  if (auc < 0.5 - Math.max(0.02, 1.645 / Math.sqrt(12 * count))) {
    context.warn(
      `The AUC is ${formatAuc(auc)}, which is worse than chance: the points favour ${high ? "low" : "high"} values of ` +
        `"${input}". If that is as expected, set "high" to ${!high}.`,
    );
  }
}

export const roc = defineOperation({
  id: "roc",
  title: "ROC and capture curves",
  group: GROUP,
  help:
    "Shows how many of the deposits lie in the most favourable 1 %, 5 %, 10 %… of the ground, by a model or any " +
    "surface, with the AUC and the prediction-area plot. To judge a model on ground that it has not seen, cross-validate it.",
  keywords: ["AUC", "success rate", "prediction-area", "P-A plot", "Youden", "efficiency", "check", "validate"],
  params,
  suggestName: ({ input }) => input && `${input}_roc`,
  check: async ({ input, points }, context) => pointsToJudgeBy(points, input, (await readMap(context, input)).model),
  async run(given, context) {
    const { input, high, at } = given;
    const map = await readMap(context, input);
    const points = pointsToJudgeBy(given.points, input, map.model);
    const region = given.region === undefined ? await context.studyArea() : await context.region(given.region);
    const all = await pointsFor(map, points, context);
    const { sites } = keepPoints(all, await insideFlags(region, all.sites));
    const surface = high ? map.surface : deriveSurface([map.surface], { type: "number" }, (v) => v.map((z) => -z));
    const [tally] = await sweep(
      [{ surface, points: sites }],
      {
        region,
        sample: given.quick ? 1 : undefined,
        costly: isCostly(map.model),
        aim: `${TOLERANCE} of the ground`,
        change: (coarse, fine) =>
          Math.max(
            largestChange(coarse.ranks(), fine.ranks(), () => TOLERANCE),
            Math.abs(coarse.auc - fine.auc) / AUC_TOLERANCE,
          ),
      },
      context,
    );
    examine(tally, given, points, context);

    const [curve, se] = [rocCurve(tally), aucError(tally)];
    const { auc, count } = tally;
    const youden = youdenOf(curve);
    const fields = {
      auc,
      se,
      count,
      area: at,
      captured: at.map((share) => capturedAt(curve, share)),
      youden: { ...youden, threshold: high ? youden.threshold : 0 - youden.threshold },
      crossing: crossingOf(curve),
    };
    const isIntensity = map.model && !map.model.ranksOnly && !(await isNoIntensity(input, context));
    const unit = isIntensity ? intensityUnit(context.frame) : unitOf(map.surface);
    const learnt = (await lineageOf(context, [points])).learners.has(input);
    const presentation = presentRoc(curve, { name: input, unit, points, count, high, auc, se, learnt }, at);
    return { fields, presentation, state: null };
  },
});
