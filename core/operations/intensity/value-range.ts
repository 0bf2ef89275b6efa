import { z } from "zod";
import { UserError } from "../../errors";
import { readSetting, readStudy } from "../../nonparametric/study";
import { groundOn, warnOfGround } from "../../nonparametric/study-ground";
import { unitsOf } from "../../nonparametric/units";
import { sum } from "../../numerics/summaries";
import { counted, formatNumber, formatPercent, withUnit } from "../../presentation/format";
import { converge } from "../../quadrature/converge";
import { jumpsAt } from "../../surfaces/jumps";
import { clipSurface } from "../../surfaces/region";
import { deriveSurface, unitOf, valuesAt } from "../../surfaces/surface";
import { defineOperation } from "../operation";
import { covariateParameter, described } from "../parameters";
import {
  GROUP,
  edgeRestrictParameter,
  groundParameters,
  readCovariates,
  requireNumerical,
  sourceParameters,
} from "./study-parameters";

/** The acceptable error of the area, as a share of it. Of a sliver, it is that of `SLIVER` of the ground. */
const TOLERANCE = 0.01;
const SLIVER = 0.05;

function totalWithin(values: Float64Array, weights: Float64Array | null, from: number, to: number): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) if (values[i] >= from && values[i] <= to) total += weights ? weights[i] : 1;
  return total;
}

export const valueRange = defineOperation({
  id: "valueRange",
  title: "Ground in a range of values",
  group: GROUP,
  help:
    "Marks the ground where a covariate lies in a range, ends included, and gives its share of the area and of the " +
    "deposits. The result is a true/false surface, to use as evidence or as a region.",
  keywords: ["brush", "threshold", "buffer", "capture", "share", "rho"],
  params: z.strictObject({
    points: sourceParameters.points,
    covariate: covariateParameter(),
    from: described(z.number(), { title: "From" }),
    to: described(z.number(), { title: "To" }),
    model: sourceParameters.model,
    subset: groundParameters.subset,
    network: groundParameters.network,
    edgeRestrict: edgeRestrictParameter,
  }),
  suggestName: ({ covariate }) => covariate && `${covariate}_range`,
  async run(given, context) {
    const { from, to } = given;
    if (from > to)
      throw new UserError("bad-parameter", `"from" (${from}) must not be above "to" (${to}).`, { parameter: "from" });
    const [covariate] = await readCovariates([given.covariate], context);
    requireNumerical(covariate, "covariate");
    const { name, surface } = covariate;
    const study = await readStudy(given, [covariate], context);
    const converged = await converge<{ area: number; whole: number }>(study.request, {
      async compute(all) {
        const { sites, weights } = (await groundOn(study, all)).quadrature;
        return { area: totalWithin(await valuesAt(surface, sites), weights, from, to), whole: sum(weights) };
      },
      change: (coarse, fine) =>
        Math.abs(coarse.area - fine.area) / Math.max(fine.area, SLIVER * fine.whole) / TOLERANCE,
    });
    await warnOfGround(study, converged, { aim: `${formatPercent(TOLERANCE)} of the area` }, context);
    const { area, whole } = converged.value;
    const count = totalWithin(await valuesAt(surface, study.pattern.sites), null, from, to);
    const [areaShare, pointShare] = [area / whole, count / study.weights.length];
    const ratio = area > 0 ? pointShare / areaShare : NaN;
    const { measure, size } = unitsOf(study, context.frame);
    const summary = [
      `"${name}" is from ${formatNumber(from)} to ${withUnit(to, unitOf(surface))} on ${formatPercent(areaShare)} of the ` +
        `${measure} (${withUnit(area, size)}), which holds ${formatPercent(pointShare)} of "${study.points}" (${counted(count, "point")})` +
        (area > 0 ? `: ${formatNumber(ratio, 2)} times the average intensity.` : "."),
    ];
    return { fields: { area, areaShare, count, pointShare, ratio }, presentation: { summary }, state: null };
  },
  async product(given, _state, context) {
    const { from, to } = given;
    const covariates = await readCovariates([given.covariate], context);
    const { region } = await readSetting(given, covariates, context);
    const [{ surface }] = covariates;
    const within = (values: Float64Array) =>
      values.map((value) => (Number.isNaN(value) ? NaN : Number(value >= from && value <= to)));
    const marked = deriveSurface([surface], { type: "boolean" }, within, jumpsAt(surface, [from, to]));
    return { surface: clipSurface(marked, region), extent: region.box };
  },
});
