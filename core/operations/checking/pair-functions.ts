import { z } from "zod";
import { comparePairs, curveChart, curveTable, farthestFrom } from "../../checking/pairs/present";
import { secondOrder, type SecondOrderRequest } from "../../checking/pairs/second-order";
import { poissonCurve, toL } from "../../checking/pairs/summary-function";
import { onGroundOf, readPoints } from "../../checking/subject";
import { counted, withUnit } from "../../presentation/format";
import { lengthUnit } from "../../presentation/units";
import { readIntensity } from "../../simulation/intensity";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described } from "../parameters";
import { CHECKING, CORRECTIONS, correctionMeta, pairBandwidth, pairParameters } from "./parameters";

async function estimate(
  request: SecondOrderRequest & { points: string; intensity?: string | number },
  context: StepContext,
) {
  const { fun, points } = request;
  const intensity = request.intensity === undefined ? undefined : await readIntensity(context, request.intensity);
  const given = await readPoints(context, points);
  const ground = intensity ? await onGroundOf(context, given, intensity) : given;
  const { r, observed, bandwidth, correction } = await secondOrder(context, ground, intensity, request);
  const curves = { fun, r, frame: context.frame };
  const theo = poissonCurve(fun, r);
  const undefinedAt = r.filter((distance, i) => Number.isNaN(observed[i]) && (distance > 0 || fun !== "pcf"));
  if (undefinedAt.length > 0) {
    const from = withUnit(Math.min(...undefinedAt), lengthUnit(context.frame), 3);
    context.warn(
      `The ground is too small for the ${correction} correction from r = ${from}, so there is no estimate there.`,
    );
  }
  const farthest = farthestFrom(curves, observed, theo);
  const whom = `it would if the points were independent${intensity ? `, given ${intensity.label}` : " and evenly spread"}`;
  const summary = [
    `From ${counted(ground.pattern.features.length, "point")} of "${points}".` +
      (farthest === null ? "" : ` ${comparePairs(curves, farthest, observed[farthest], theo[farthest], whom)}`),
    "A curve above the dashed line means clustering, and one below it even spacing. An envelope shows whether that is more than chance.",
  ];
  if (!intensity)
    summary.push(
      "Clustering here may only be ground that is more favourable: choose a model as the intensity to allow for that.",
    );
  const presentation = {
    summary,
    charts: [curveChart(curves, [points, observed], ["Independent points", theo])],
    tables: [curveTable(curves, { Observed: observed, Independent: theo })],
  };
  return { curves, observed, theo, bandwidth, presentation };
}

export const kfunction = defineOperation({
  id: "kfunction",
  title: "K and L functions",
  group: CHECKING,
  help:
    "Counts the neighbours of a typical point within each distance, against what independent points would have. " +
    "With a fitted model as the intensity, it shows the clustering that the model does not explain.",
  keywords: ["Ripley", "Kest", "Lest", "Kinhom", "Linhom", "clustering"],
  params: z.strictObject({
    ...pairParameters,
    correction: described(z.enum(CORRECTIONS).default("isotropic"), correctionMeta),
  }),
  suggestName: ({ points }) => points && `${points}_K`,
  async run(params, context) {
    const { curves, observed, theo, presentation } = await estimate({ ...params, fun: "K" }, context);
    const L = toL(observed);
    const ofL = curveChart({ ...curves, fun: "L" }, [params.points, L], ["Independent points", curves.r]);
    return {
      fields: { r: curves.r, K: observed, L, theo },
      presentation: { ...presentation, charts: [ofL, ...presentation.charts] },
      state: null,
    };
  },
});

export const pcf = defineOperation({
  id: "pcf",
  title: "Pair correlation function",
  group: CHECKING,
  help:
    "Shows how much likelier a second point is at each distance from a first than it would be for independent " +
    "points. Unlike K it does not accumulate, so it shows the size of clusters and the spacing between them.",
  keywords: ["pcfinhom", "g function", "clustering", "spacing"],
  params: z.strictObject({
    ...pairParameters,
    correction: described(z.enum(CORRECTIONS).exclude(["border"]).default("translate"), correctionMeta),
    bandwidth: pairBandwidth,
  }),
  suggestName: ({ points }) => points && `${points}_pcf`,
  async run(params, context) {
    const { curves, observed, bandwidth, presentation } = await estimate({ ...params, fun: "pcf" }, context);
    return { fields: { r: curves.r, g: observed, bandwidth }, presentation, state: null };
  },
});
