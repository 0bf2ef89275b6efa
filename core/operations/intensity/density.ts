import { z } from "zod";
import { EDGE_CORRECTIONS, chooseSigma, correctedSites, kernelIntensity } from "../../nonparametric/kernel-intensity";
import { readWeights } from "../../nonparametric/study";
import { sum } from "../../numerics/summaries";
import { counted, formatNumber, withUnit } from "../../presentation/format";
import { intensityUnit, lengthUnit } from "../../presentation/units";
import { readPattern } from "../../workspace/pattern";
import { defineOperation } from "../operation";
import { described, pointsParameter } from "../parameters";
import { GROUP, adjustParameter, describeSigma, sigmaParameter, weightsParameter } from "./study-parameters";

const CORRECTIONS = {
  uniform: "Near the edge it is raised to make up for the ground beyond.",
  diggle: "Each point's kernel is scaled to lie wholly inside the study area, so the map's integral is the total.",
  none: "It has no edge correction, so it is too low near the edge of the study area.",
};

export const density = defineOperation({
  id: "density",
  title: "Kernel intensity map",
  group: GROUP,
  help:
    "Smooths points into a map of their intensity, using their locations alone. It shows where known deposits " +
    "concentrate, and makes a baseline from control points or from a record of search effort.",
  keywords: ["heatmap", "kernel density", "KDE", "smooth", "hot spot", "bw.ppl"],
  params: z.strictObject({
    points: pointsParameter(),
    sigma: sigmaParameter,
    edge: described(z.enum(EDGE_CORRECTIONS).default("uniform"), {
      title: "Edge correction",
      description: "Uniform is unbiased for a constant intensity. Diggle's keeps the total number of points.",
    }),
    weights: weightsParameter,
    adjust: adjustParameter,
  }),
  suggestName: ({ points }) => points && `${points}_density`,
  async run({ points, sigma: choice, edge, weights: field, adjust = 1 }, context) {
    const { frame } = context;
    const { pattern, weights } = await readWeights(context, await readPattern(context, points), field);
    const chosen = await chooseSigma(choice, pattern, edge, context);
    const sigma = [adjust * chosen[0], adjust * chosen[1]] as const;
    const sites = await correctedSites({ xy: pattern.sites.xy, weights }, await context.studyArea(), sigma, edge);
    const inUnits = sigma.map((each) => each / frame.unitLength);
    const weighted = field ? `, weighted by "${field}" (${formatNumber(sum(weights))} in all)` : "";
    const summary = [
      `The intensity of ${counted(weights.length, "point")} of "${points}"${weighted}, ${intensityUnit(frame)}, smoothed ` +
        `with a bandwidth of ${describeSigma(inUnits, frame)}${typeof choice === "string" ? ` (rule "${choice}")` : ""}.`,
      `Features narrower than about ${withUnit(2 * Math.min(...inUnits), lengthUnit(frame), 2)} are smoothed away. ${CORRECTIONS[edge]}`,
    ];
    return {
      fields: { sigma: inUnits, count: weights.length },
      presentation: { summary },
      state: { version: 1, sites, sigma },
    };
  },
  async product({ edge }, { sites, sigma }, context) {
    const studyArea = await context.studyArea();
    const surface = kernelIntensity(sites, studyArea, sigma, edge, context.frame.unitLength);
    return { surface, extent: studyArea.box, intensity: true };
  },
});
