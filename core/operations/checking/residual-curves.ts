import { z } from "zod";
import { lurkingChart, lurkingCurve, stepsOver } from "../../checking/lurking-curve";
import { partialChart, partialResiduals, VAGUE } from "../../checking/partial-residuals";
import { modelSubject } from "../../checking/read-subject";
import { bySize } from "../../checking/sensitivity";
import { numericalCovariate, whereKnown } from "../../checking/subject";
import { UserError } from "../../errors";
import { rangeOf } from "../../numerics/summaries";
import { poissonModel } from "../../poisson/model";
import { formatNumber, withUnit } from "../../presentation/format";
import { unitOf } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { covariateParameter, described } from "../parameters";
import { CHECKING, covariateValues, poissonModelParameter, residualType } from "./parameters";

/** Where a standard deviation is below this share of the greatest, a ratio to it is mostly noise. */
const LEAST_SD = 0.25;

async function read(
  { model: name, covariate: called, at }: { model: string; covariate: string; at?: number[] },
  context: StepContext,
) {
  const model = await poissonModel(context, name);
  const covariate = await numericalCovariate(context, called);
  const subject = await whereKnown(context, await modelSubject(context, name), called, covariate);
  return { model, covariate, subject, z: at ? Float64Array.from(at) : await stepsOver(context, subject, covariate) };
}

export const lurking = defineOperation({
  id: "lurking",
  title: "Lurking-variable plot",
  group: CHECKING,
  help:
    "Adds up the residuals over the ground where a covariate is below each value. If the model accounts for the " +
    "covariate, the curve stays near zero. Use it on evidence that the model leaves out, and on x and y.",
  keywords: ["cumulative residuals", "omitted variable", "diagnose.ppm"],
  params: z.strictObject({
    model: poissonModelParameter,
    covariate: covariateParameter(),
    type: residualType,
    at: covariateValues,
  }),
  suggestName: ({ covariate }) => covariate && `${covariate}_lurking`,
  check: ({ covariate }, context) => numericalCovariate(context, covariate),
  async run(request, context) {
    const { covariate, subject, z } = await read(request, context);
    const { residual, sd } = await lurkingCurve(context, subject, covariate, request.type, z);
    const least = LEAST_SD * rangeOf(sd)[1];
    const ratios = residual.map((value, i) => (sd[i] > least ? value / sd[i] : 0));
    const [worst] = bySize(ratios);
    const size = Math.abs(ratios[worst]);
    const amount = request.type === "raw" ? `${formatNumber(Math.abs(residual[worst]), 3)} ` : "";
    const summary = [
      `The curve strays farthest where "${request.covariate}" is at most ${withUnit(z[worst], unitOf(covariate), 3)}: that ground has ` +
        `${amount}${residual[worst] > 0 ? "more" : "fewer"} points than "${request.model}" expects, which is ${formatNumber(size, 2)} standard deviations.`,
      size > 3
        ? "That is too far for independent points. Add the covariate to the model, or give it a more flexible form; clustering can also cause it."
        : size > 2
          ? "The band holds for one value at a time, so a good model often leaves it briefly. This is a hint, and no more."
          : "It keeps within the band, so there is no sign that the model misses an effect of this covariate.",
    ];
    const charts = [lurkingChart({ z, residual, sd }, request.covariate, covariate, request.type)];
    return { fields: { z, residual, sd }, presentation: { summary, charts }, state: null };
  },
});

export const parres = defineOperation({
  id: "parres",
  title: "Partial-residual plot",
  group: CHECKING,
  help:
    "Shows the shape that the effect of a covariate should have on log intensity, beside the shape that the model " +
    "gives it. A bend away from the fitted line suggests a transformation, a polynomial or a spline.",
  keywords: ["partial residuals", "component plus residual", "transformation", "functional form"],
  params: z.strictObject({
    model: poissonModelParameter,
    covariate: covariateParameter(),
    bandwidth: described(z.number().positive().optional(), {
      title: "Bandwidth",
      description: "The kernel's standard deviation, in the covariate's unit. By default Silverman's rule.",
    }),
    at: covariateValues,
  }),
  suggestName: ({ covariate }) => covariate && `${covariate}_partial`,
  check: ({ covariate }, context) => numericalCovariate(context, covariate),
  async run(request, context) {
    const name = request.covariate;
    const { model, covariate, subject, z } = await read(request, context);
    if (covariate.scale.type === "boolean") {
      const message = `"${name}" is true or false: with two categories there is no shape to check. Use the quadrat test with "by".`;
      throw new UserError("categorical-covariate", message, { parameter: "covariate" });
    }
    const curve = await partialResiduals(context, subject, model, { name, covariate, z, bandwidth: request.bandwidth });
    const { h, fitted, se, bandwidth } = curve;
    const ratios = h.map((value, i) => (se[i] <= VAGUE / 2 && (value - fitted[i]) / se[i]) || 0);
    const [worst] = bySize(ratios);
    const size = Math.abs(ratios[worst]);
    const used = model.covariates.has(name);
    const summary =
      size === 0
        ? [`There are too few points near these values of "${name}" to judge its shape. A larger bandwidth would help.`]
        : [
            `The data differ most from "${request.model}" where "${name}" is near ${withUnit(z[worst], unitOf(covariate), 3)}: the intensity ` +
              `there is ${formatNumber(h[worst] - fitted[worst] + 1, 2)} times the model's, which is ${formatNumber(size, 2)} standard errors away.`,
            size > 3
              ? `${used ? "Try a more flexible form" : "Try adding it"}, such as bs(${name}, 4), and compare the models by AIC.`
              : `Over a whole curve, chance often gives as much, so ${used ? "the fitted shape will do" : "nothing calls for adding it"}.`,
          ];
    if (model.terms.some(({ covariates }) => covariates.length > 1 && covariates.includes(name))) {
      summary.push(`"${name}" also enters terms with other covariates. Those are not part of the fitted line.`);
    }
    const charts = [partialChart(curve, name, covariate)];
    return { fields: { z, h, fitted, se, bandwidth }, presentation: { summary, charts }, state: null };
  },
});
