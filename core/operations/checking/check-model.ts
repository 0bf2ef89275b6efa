import { z } from "zod";
import { lurkingChart, lurkingCurve, stepsOver } from "../../checking/lurking-curve";
import { partialChart, partialResiduals } from "../../checking/partial-residuals";
import { modelSubject } from "../../checking/read-subject";
import { defaultSigma, fieldProduct, residualField, type FieldState } from "../../checking/residual-field";
import { clustering, covariateFit, influentialPoints, regional, type Finding } from "../../checking/review/findings";
import { describeVerdict, judge, verdictTable } from "../../checking/review/verdict";
import { whereKnown, type Subject } from "../../checking/subject";
import { evenSteps, rangeOf } from "../../numerics/summaries";
import type { Chart } from "../../presentation/types";
import { lawOf, readIntensity } from "../../simulation/intensity";
import { valuesAt, type Surface } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { covariateParameter, described, modelParameter, seedParameter } from "../parameters";
import { CHECKING } from "./parameters";

const CURVE_STEPS = 256;

/** The shape that a covariate of the model should have, or the cumulative residual against one that it lacks. */
async function chartOf(
  context: StepContext,
  subject: Subject,
  name: string,
  covariate: Surface,
): Promise<Chart | undefined> {
  const { model, pattern } = subject;
  const [least, greatest] = rangeOf(await valuesAt(covariate, pattern.sites));
  if (!model || covariate.scale.type !== "number" || !(least < greatest && Number.isFinite(greatest - least))) return;
  if (!model.covariates.has(name)) {
    const steps = await stepsOver(context, subject, covariate);
    return lurkingChart(await lurkingCurve(context, subject, covariate, "raw", steps), name, covariate, "raw");
  }
  const z = evenSteps(least, greatest, CURVE_STEPS);
  return partialChart(await partialResiduals(context, subject, model, { name, covariate, z }), name, covariate);
}

export const checkModel = defineOperation({
  id: "checkModel",
  title: "Check a model",
  group: CHECKING,
  help:
    "Runs the main diagnostics and says what they mean and what to try: clustering that the model does not explain, " +
    "regional misfit, the form of each covariate's effect, and influential points. Its map is of the smoothed residuals.",
  keywords: ["diagnostics", "diagnose.ppm", "goodness of fit", "validate", "residuals"],
  params: z.strictObject({
    model: modelParameter(),
    covariates: described(z.array(covariateParameter()).max(50).optional(), {
      title: "Other evidence",
      description: "Covariates that the model leaves out, to see whether it should not.",
    }),
    nsim: described(z.number().int().min(19).max(9999).optional(), {
      title: "Simulations",
      description: "For the test of clustering. By default 199, or more if there are over ten tests.",
      advanced: true,
    }),
    seed: seedParameter(),
  }),
  suggestName: ({ model }) => model && `${model}_check`,
  async run({ model: name, covariates = [], seed, ...request }, context) {
    const subject = await modelSubject(context, name);
    const { model, pattern, region } = subject;
    const evidence = (await context.model(name)).covariates;
    const own = [...(evidence?.keys() ?? [])].filter((each) => !model?.evidence.markNames.includes(each));
    const names = [...new Set([...own, ...covariates])];
    const findings: (Finding | null)[] = [];
    for (const [k, each] of names.entries()) {
      context.progress((0.4 * k) / names.length, `Checking ${each}`);
      const covariate = evidence?.get(each) ?? (await context.surface(each));
      // A formula may fill a covariate's gaps, so the model's own can be missing on its ground too.
      const known = await whereKnown(context, subject, each, covariate, own.includes(each));
      findings.push({
        ...(await covariateFit(context, known, each, covariate, own.includes(each))),
        chart: await chartOf(context, known, each, covariate),
      });
    }
    context.progress(0.4, "Mapping the residuals");
    findings.unshift(await regional(context, subject));
    const field = await residualField(context, subject, "raw", defaultSigma(region.box, context.frame) / 2);
    if (pattern.features.length > 1) {
      // With too few simulations, even the least p-value would not survive the allowance for many tests.
      const tests = findings.filter((finding) => !Number.isNaN(finding?.p)).length + 1;
      const nsim = request.nsim ?? 200 * Math.ceil(tests / 10) - 1;
      const law = await lawOf(await readIntensity(context, name), region);
      findings.unshift(await clustering(context, subject, law, { nsim, seed, from: 0.5 }));
    }
    if (model) findings.push(await influentialPoints(model, context.frame));

    const judged = judge(findings.filter((finding) => finding !== null));
    const summary = describeVerdict(name, judged, pattern.features.length);
    if (!model)
      summary.push(`The tests cannot allow for all that "${name}" has fitted, so they err towards accepting it.`);
    const checks = judged.map(({ check, covariate, p, status, clustered }) => ({
      check,
      covariate,
      p,
      status,
      clustered,
    }));
    return {
      fields: { checks, failed: judged.filter(({ status }) => status === "fails").length },
      presentation: {
        summary,
        tables: [verdictTable(judged), ...judged.flatMap(({ table }) => table ?? [])],
        charts: [field.chart, ...judged.flatMap(({ chart }) => chart ?? [])],
      },
      state: field.state,
    };
  },
  async product({ model }, state: FieldState, context) {
    return fieldProduct(await modelSubject(context, model), state, context.frame);
  },
});
