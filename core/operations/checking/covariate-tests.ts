import { z } from "zod";
import { bermanZ1, bermanZ2, covariateLaw, lawChart } from "../../checking/covariate-law";
import { readSubject } from "../../checking/read-subject";
import { numericalCovariate, whereKnown } from "../../checking/subject";
import { testUniformity } from "../../checking/uniformity";
import { evidence } from "../../checking/wording";
import { normalCdf, twoSidedNormalP } from "../../numerics/distributions";
import { mean } from "../../numerics/summaries";
import { capitalised, formatNumber, formatPercent, pEquals, withUnit } from "../../presentation/format";
import type { Table } from "../../presentation/types";
import { unitOf } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { covariateParameter, described } from "../parameters";
import { CHECKING, checkSubject, testSubject } from "./parameters";

const TESTS = { ks: "Kolmogorov–Smirnov D", cvm: "Cramér–von Mises ω²", ad: "Anderson–Darling A²" };

interface Request {
  readonly points?: string;
  readonly model?: string;
  readonly covariate: string;
}

async function check(request: Request, context: StepContext): Promise<void> {
  checkSubject(request);
  await numericalCovariate(context, request.covariate);
}

async function compare(request: Request, context: StepContext) {
  checkSubject(request);
  const name = request.covariate;
  const covariate = await numericalCovariate(context, name);
  const subject = await whereKnown(context, await readSubject(context, request), name, covariate);
  const law = await covariateLaw(context, subject, name, covariate);
  const unit = unitOf(covariate);
  const caveats = subject.intensity
    ? [
        "No allowance is made for what the model has fitted, so for a covariate that it uses the test errs towards accepting it.",
      ]
    : [];
  return { law, unit, caveats, label: subject.label, charts: [lawChart(law, name, unit)] };
}

function testTable(rows: readonly (readonly [string, number, number])[]): Table {
  return {
    title: "Tests",
    columns: [{ title: "Test" }, { title: "Statistic" }, { title: "p", format: "p-value" }],
    rows,
  };
}

export const bermanTest = defineOperation({
  id: "bermanTest",
  title: "Berman's tests",
  group: CHECKING,
  help:
    "Tests whether the points lie at higher or lower values of a covariate than a model, or a constant intensity, " +
    "expects: for example nearer to faults. Z1 compares the values themselves, and Z2 their ranks.",
  keywords: ["berman.test", "Z1", "Z2", "association", "dependence on a covariate"],
  params: z.strictObject({
    ...testSubject,
    covariate: covariateParameter(),
    alternative: described(z.enum(["two.sided", "less", "greater"]).default("two.sided"), {
      title: "Alternative",
      description: "The points lie at lower values (less), at higher ones (greater), or either.",
    }),
  }),
  suggestName: ({ covariate }) => covariate && `${covariate}_berman`,
  check,
  async run(request, context) {
    const { alternative, covariate } = request;
    const { law, unit, caveats, label, charts } = await compare(request, context);
    const [Z1, Z2] = [bermanZ1(law), bermanZ2(law)].map((statistic) => ({
      statistic,
      p:
        alternative === "two.sided"
          ? twoSidedNormalP(statistic)
          : normalCdf(alternative === "less" ? statistic : -statistic),
    }));
    const lower = alternative === "two.sided" ? Z2.statistic < 0 : alternative === "less";
    const summary = [
      `${capitalised(evidence(Z2.p))} that the points lie at ${lower ? "lower" : "higher"} values of "${covariate}" than ` +
        `${label} expects (Z2 = ${formatNumber(Z2.statistic, 3)}, ${pEquals(Z2.p)}).`,
      `Its mean at the points is ${withUnit(mean(law.values), unit)}, against ${formatNumber(law.moments[1] / law.moments[0])} ` +
        `expected (Z1 = ${formatNumber(Z1.statistic, 3)}, ${pEquals(Z1.p)}). Z1 is cautious, and the more so the farther the values are from zero.`,
      ...caveats,
    ];
    const tables = [
      testTable([
        ["Z1, on the values", Z1.statistic, Z1.p],
        ["Z2, on their ranks", Z2.statistic, Z2.p],
      ]),
    ];
    return { fields: { Z1, Z2 }, presentation: { summary, tables, charts }, state: null };
  },
});

export const cdfTest = defineOperation({
  id: "cdfTest",
  title: "Distribution (CDF) test",
  group: CHECKING,
  help:
    "Compares the whole distribution of a covariate at the points with what a model, or a constant intensity, " +
    "expects. It finds any kind of dependence, also one that rises and then falls.",
  keywords: ["cdf.test", "Kolmogorov-Smirnov", "Cramer-von Mises", "Anderson-Darling", "goodness of fit"],
  params: z.strictObject({
    ...testSubject,
    covariate: covariateParameter(),
    test: described(z.enum(["ks", "cvm", "ad"]).default("ks"), {
      title: "Test",
      description:
        "Kolmogorov–Smirnov (ks), Cramér–von Mises (cvm), or Anderson–Darling (ad), which weighs the extremes most.",
    }),
  }),
  suggestName: ({ covariate, test = "ks" }) => covariate && `${covariate}_${test}`,
  check,
  async run(request, context) {
    const { law, unit, caveats, label, charts } = await compare(request, context);
    const { values, uniforms } = law;
    const { statistic, p } = testUniformity(uniforms, request.test);
    const gap = (i: number) => Math.abs((i + 0.5) / values.length - uniforms[i]);
    const widest = values.reduce((best, _, i) => (gap(i) > gap(best) ? i : best), 0);
    const share = (values.lastIndexOf(values[widest]) + 1) / values.length;
    const summary = [
      `${capitalised(evidence(p))} that the points depend on "${request.covariate}" in a way that ${label} does not explain ` +
        `(${TESTS[request.test]} = ${formatNumber(statistic, 3)}, ${pEquals(p)}).`,
      `The widest gap is at ${withUnit(values[widest], unit, 3)}: ${formatPercent(share)} of the points lie at or below that, ` +
        `against ${formatPercent(uniforms[widest])} expected.`,
      ...caveats,
    ];
    const tables = [testTable([[TESTS[request.test], statistic, p]])];
    return { fields: { statistic, p }, presentation: { summary, tables, charts }, state: null };
  },
});
