import { z } from "zod";
import { modelSubject } from "../../checking/read-subject";
import { defaultSigma, fieldProduct, residualField, type FieldState } from "../../checking/residual-field";
import { residualsOf, residualSums, standardDeviationsOf, type ResidualSums } from "../../checking/residual-sums";
import { placeName } from "../../checking/sensitivity";
import { integrate } from "../../checking/subject";
import { quadrats } from "../../checking/tiles";
import { counted, formatNumber, withUnit } from "../../presentation/format";
import { lengthUnit } from "../../presentation/units";
import { insideFlags, intersectRegions } from "../../surfaces/region";
import { keepPoints } from "../../workspace/pattern";
import { defineOperation } from "../operation";
import { lengthParameter, modelParameter, regionParameter } from "../parameters";
import { CHECKING, residualType } from "./parameters";

export const residuals = defineOperation({
  id: "residuals",
  title: "Residual map",
  group: CHECKING,
  help:
    "Maps the points less what the model expects, smoothed: positive where it predicts too few, and negative where " +
    "too many. A pattern in the map points to evidence that the model lacks. It also gives the total over a region.",
  keywords: ["diagnose.ppm", "smoothed residuals", "Pearson", "misfit"],
  params: z.strictObject({
    model: modelParameter(),
    type: residualType,
    sigma: lengthParameter({
      title: "Smoothing",
      description: "The kernel's standard deviation. By default an eighth of the study area's shorter side.",
    }).optional(),
    region: regionParameter({ title: "Total over", description: "By default all the model's ground." }),
  }),
  suggestName: ({ model }) => model && `${model}_residuals`,
  async run({ model, type, region: given, ...request }, context) {
    const { frame } = context;
    const subject = await modelSubject(context, model);
    const sigma = request.sigma ?? defaultSigma((await context.studyArea()).box, frame);
    const region = given === undefined ? subject.region : intersectRegions(subject.region, await context.region(given));
    const part = {
      ...subject,
      region,
      pattern: keepPoints(subject.pattern, await insideFlags(region, subject.pattern.sites)),
    };
    const whole = quadrats(subject.region.box, 1, 1);
    const sums = await integrate<ResidualSums>(context, part, whole, {
      aim: "0.01 of a standard deviation",
      compute: (quadrature) => residualSums(part, type, whole, quadrature),
      change: (coarse, fine) =>
        Math.abs(fine.expected[0] - coarse.expected[0]) / (0.01 * Math.sqrt(fine.squares[0])) || 0,
    });
    const [[total], [sd]] = [residualsOf(sums), standardDeviationsOf(sums)];
    const { state, chart, highest, lowest } = await residualField(context, subject, type, sigma);

    const where =
      given === undefined ? "On all its ground" : `In ${typeof given === "string" ? `"${given}"` : "the box"}`;
    // Where the model fits the total by construction, what is left of its variance is the integration's error.
    const free = sd > 0.1 * Math.sqrt(sums.squares[0]);
    const size = free ? `, which is ${formatNumber(Math.abs(total) / sd, 2)} standard deviations` : "";
    const summary = [
      type === "raw"
        ? `${where}, "${model}" expects ${formatNumber(sums.expected[0])} and there ${sums.observed[0] === 1 ? "is" : "are"} ` +
          `${counted(sums.observed[0], "point")}${free ? `: a residual of ${formatNumber(total, 3)}${size}` : ""}.`
        : `${where}, the Pearson residual of "${model}" is ${formatNumber(total, 3)}${size}.`,
    ];
    if (highest.value > lowest.value) {
      summary.push(
        `Smoothed over ${withUnit(sigma, lengthUnit(frame), 3)}, the model falls shortest near ` +
          `${placeName(highest.x, highest.y, frame)}, and overshoots most near ${placeName(lowest.x, lowest.y, frame)}.`,
      );
    }
    return { fields: { total, sigma }, presentation: { summary, charts: [chart] }, state };
  },
  async product({ model }, state: FieldState, context) {
    return fieldProduct(await modelSubject(context, model), state, context.frame);
  },
});
