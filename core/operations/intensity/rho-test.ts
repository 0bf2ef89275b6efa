import { z } from "zod";
import { testCovariate } from "../../nonparametric/covariate-test";
import { fitCurve } from "../../nonparametric/fit-curve";
import { chooseSigma } from "../../nonparametric/kernel-intensity";
import { readStudy } from "../../nonparametric/study";
import { rangeOf } from "../../numerics/summaries";
import { counted, pEquals, withUnit } from "../../presentation/format";
import type { XyChart } from "../../presentation/types";
import { unitOf } from "../../surfaces/surface";
import { defineOperation } from "../operation";
import { covariateParameter, described, pointsParameter, seedParameter } from "../parameters";
import {
  GROUP,
  bandwidthSchema,
  describeSigma,
  groundParameters,
  readCovariates,
  requireNumerical,
  sigmaParameter,
} from "./study-parameters";

const BINS = 30;
const LEVEL = 0.05;

function histogram(simulated: Float64Array, statistic: number): XyChart {
  const width = (1.05 * Math.max(rangeOf(simulated)[1], statistic)) / BINS;
  const counts = new Array<number>(BINS).fill(0);
  for (const each of simulated) counts[Math.floor(each / width)]++;
  return {
    type: "xy",
    title: "The statistic if the covariate explained everything",
    x: { title: "Statistic T" },
    y: { title: "Patterns" },
    marks: [
      { type: "bars", name: "Simulated", x: counts.map((_, bin) => (bin + 0.5) * width), y: counts },
      { type: "rule", name: "Observed", axis: "x", at: statistic },
    ],
  };
}

export const rhoTest = defineOperation({
  id: "rhoTest",
  title: "Test whether one covariate is enough",
  group: GROUP,
  help:
    "Tests whether the intensity of deposits depends on one covariate alone, by comparing the map of its ρ curve with " +
    "a kernel map of the deposits. A small p-value means that other evidence matters too, or that the deposits cluster.",
  keywords: ["Borrajo", "goodness of fit", "bootstrap", "Monte Carlo", "rho"],
  params: z.strictObject({
    points: pointsParameter(),
    covariate: covariateParameter(),
    sigma: sigmaParameter,
    bw: described(bandwidthSchema.default("bootstrap"), {
      title: "Bandwidth of the curve",
      description: "In the covariate's units, or a rule.",
    }),
    nsim: described(z.number().int().min(19).max(100_000).default(199), { title: "Simulations" }),
    subset: groundParameters.subset,
    seed: seedParameter(),
  }),
  suggestName: ({ covariate }) => covariate && `test_${covariate}`,
  async run(given, context) {
    const { points, covariate: name, nsim, seed } = given;
    const [covariate] = await readCovariates([name], context);
    requireNumerical(covariate, "covariate");
    const study = await readStudy(given, [covariate], context);
    const fit = await fitCurve(study, { smoother: "kernel", method: "reweight", bw: given.bw }, context);
    const bandwidth = fit.kernel?.bandwidth ?? NaN;
    const inMapUnits = await chooseSigma(given.sigma, study.pattern, "uniform", context);
    const { statistic, simulated, p } = await testCovariate(
      study,
      fit,
      { bandwidth, sigma: inMapUnits, nsim, seed },
      context,
    );
    const sigma = inMapUnits.map((each) => each / context.frame.unitLength);
    const verdict =
      p <= LEVEL
        ? `"${name}" alone does not explain where "${points}" lies (${pEquals(p)}). Other evidence matters too, or the points cluster.`
        : `There is no clear sign that anything but "${name}" shapes the intensity of "${points}" (${pEquals(p)}). That does not prove it.`;
    const method =
      `${Math.round(p * (nsim + 1)) - 1} of ${counted(nsim, "Poisson pattern")} drawn from the curve strayed at least as far from it ` +
      `as the data. The bandwidths were ${describeSigma(sigma, context.frame)} in space, and ${withUnit(bandwidth, unitOf(covariate.surface), 3)} for the curve.`;
    return {
      fields: { statistic, p, sigma, bandwidth, nsim, simulated },
      presentation: { summary: [verdict, method], charts: [histogram(simulated, statistic)] },
      state: null,
    };
  },
});
