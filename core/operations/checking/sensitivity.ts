import { z } from "zod";
import {
  bySize,
  dfbetasOf,
  dfbetasSurface,
  influenceOf,
  leadingPoints,
  leverageSurface,
  placeName,
  pointName,
} from "../../checking/sensitivity";
import { pickFeatures, pickRows } from "../../data/pick-features";
import { UserError } from "../../errors";
import { modelUnits } from "../../models/units";
import { rangeOf, sum } from "../../numerics/summaries";
import { standardErrorsOf } from "../../poisson/estimate";
import { solvesPoissonScore } from "../../poisson/methods";
import { poissonModel, type PoissonModel } from "../../poisson/model";
import { formatNumber, formatPercent } from "../../presentation/format";
import type { Chart } from "../../presentation/types";
import { buildQuadrature } from "../../quadrature/build";
import { suggestion } from "../../suggest";
import { clipSurface } from "../../surfaces/region";
import { valuesAt } from "../../surfaces/surface";
import { vectorProduct } from "../../workspace/layer-product";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { coefficientParameter } from "../parameters";
import { CHECKING, poissonModelParameter } from "./parameters";

const params = z.strictObject({ model: poissonModelParameter });

/** Of the points used, counted from 1 as in the layer's table. */
const rowsOf = ({ pattern }: PoissonModel): number[] => Array.from(pattern.features, (feature) => feature + 1);

function pointChart(title: string, model: PoissonModel, values: Float64Array): Chart {
  const marks = [{ type: "points", name: title, x: rowsOf(model), y: [...values] } as const];
  return { type: "xy", title: `${title} of each point`, x: { title: `Row of ${model.points}` }, y: { title }, marks };
}

async function fitted(context: StepContext, name: string): Promise<PoissonModel> {
  const model = await poissonModel(context, name);
  if (!solvesPoissonScore(model.state.settings, model.state.formula)) {
    const message =
      `Leverage and influence are known only for a fit by maximum likelihood, and "${name}" was fitted by another method. ` +
      'Fit the same formula with "ppm" and its default method, with no penalty, and check that.';
    throw new UserError("wrong-method", message, { parameter: "model" });
  }
  if (model.df > 0) return model;
  throw new UserError(
    "no-coefficients",
    `"${name}" has no coefficients, so nothing can sway it. Add a term or an intercept.`,
  );
}

export const leverage = defineOperation({
  id: "leverage",
  title: "Leverage map",
  group: CHECKING,
  help:
    "Maps how strongly the fitted intensity at each place would respond to a deposit found there. High leverage " +
    "marks unusual ground, where the model rests on little and new data would teach it most.",
  keywords: ["leverage.ppm", "hat values", "sensitivity"],
  params,
  suggestName: ({ model }) => model && `${model}_leverage`,
  async run({ model: name }, context) {
    const model = await fitted(context, name);
    const { ground: region, details, state } = model;
    const { frame } = context;
    const network = model.network === undefined ? undefined : (await context.vector(model.network, "lines")).geometry;
    const { sites, weights } = await buildQuadrature({ region, network, details, unitLength: frame.unitLength });
    const values = await valuesAt(leverageSurface(model), sites);
    // ∫λZZᵀ is the inverse of V, so the leverage integrates to the number of coefficients that have an estimate.
    // Of a smooth's, only the effective number count.
    const { varianceRoot, smooths = [] } = state.estimate;
    const mean = (varianceRoot.length - sum(smooths.map(({ maxDf, edf }) => maxDf - edf))) / sum(weights);
    const high = sum(weights.filter((_, i) => values[i] > 2 * mean)) / sum(weights);
    const peak = values.indexOf(rangeOf(values)[1]);
    const summary = [
      `The leverage of "${name}" averages ${formatNumber(mean, 3)} ${modelUnits(model, frame).intensity}, and is more than twice that on ${formatPercent(high, 2)} of the ground.`,
      `It reaches about ${formatNumber(values[peak] / mean, 2)} times the average near ${placeName(sites.xy[2 * peak], sites.xy[2 * peak + 1], frame)}: ` +
        "a new point there would raise the local intensity most.",
    ];
    return { fields: { mean }, presentation: { summary }, state: null };
  },
  async product({ model: name }, _state, context) {
    const model = await poissonModel(context, name);
    return { surface: clipSurface(leverageSurface(model), model.ground), extent: model.ground.box };
  },
});

export const influence = defineOperation({
  id: "influence",
  title: "Influence of each point",
  group: CHECKING,
  help:
    "Measures how much the fit would change without each point, like Cook's distance. A deposit on unlikely ground " +
    "has great influence: check its location. The result is a point layer with the field influence.",
  keywords: ["influence.ppm", "Cook's distance", "outliers"],
  params,
  suggestName: ({ model }) => model && `${model}_influence`,
  async run({ model: name }, context) {
    const model = await fitted(context, name);
    const values = await influenceOf(model);
    const [most] = bySize(values);
    const summary = [
      `The most influential point is ${pointName(model.pattern, most)} of "${model.points}", with ${formatPercent(values[most] / sum(values), 2)} ` +
        `of all the influence, where an equal share is ${formatPercent(1 / values.length, 2)}.`,
      `Without it, no coefficient would move by more than about ${formatNumber(Math.sqrt(values[most] * model.df), 2)} standard errors.`,
    ];
    const tables = [leadingPoints("Most influential points", model.pattern, { Influence: values }, context.frame)];
    const presentation = { summary, tables, charts: [pointChart("Influence", model, values)] };
    return { fields: { values, rows: rowsOf(model) }, presentation, state: { version: 1, values } };
  },
  async product({ model }, { values }, context) {
    const { vector, features } = (await poissonModel(context, model)).pattern;
    const others = pickRows(vector.columns, [...features]).filter(({ name }) => name !== "influence");
    const geometry = pickFeatures(vector.geometry, [...features]);
    return vectorProduct({ ...vector, geometry, columns: [{ name: "influence", type: "number", values }, ...others] });
  },
});

async function coefficientOf(
  { model: name, coefficient }: { model: string; coefficient: string },
  context: StepContext,
) {
  const model = await poissonModel(context, name);
  const index = model.names.indexOf(coefficient);
  const detail = { parameter: "coefficient", choices: model.names };
  if (index < 0) {
    const message = `"${name}" has no coefficient "${coefficient}". ${suggestion(coefficient, model.names)}`;
    throw new UserError("unknown-coefficient", message, detail);
  }
  if (Number.isNaN(model.estimates[index])) {
    const message = `The coefficient "${coefficient}" of "${name}" has no estimate, as the model's warnings explain. Choose another.`;
    throw new UserError("no-estimate", message, detail);
  }
  return { model, index };
}

export const dfbetas = defineOperation({
  id: "dfbetas",
  title: "Effect of each point on a coefficient",
  group: CHECKING,
  help:
    "Gives roughly how far each point raises one coefficient's estimate, and maps how far each unit of ground " +
    "without points does. It shows whether a conclusion rests on a few deposits.",
  keywords: ["dfbetas.ppm", "dfbeta", "sensitivity", "outliers"],
  params: params.extend({
    coefficient: coefficientParameter(),
  }),
  suggestName: ({ coefficient }) => coefficient && `${coefficient}_dfbetas`,
  check: coefficientOf,
  async run(request, context) {
    const { model, index } = await coefficientOf(request, context);
    const [values] = await dfbetasOf(model, [index]);
    const se = standardErrorsOf(model.state.estimate)[index];
    const [most] = bySize(values);
    const estimate = model.estimates[index];
    const summary = [
      `The point that sways "${request.coefficient}" most is ${pointName(model.pattern, most)} of "${model.points}". Without it the estimate ` +
        `would go from ${formatNumber(estimate)} to about ${formatNumber(estimate - values[most])}, a move of ${formatNumber(Math.abs(values[most]) / se, 2)} standard errors.`,
    ];
    const columns = { "Raises it by": values, "In standard errors": values.map((value) => value / se) };
    const tables = [
      leadingPoints(`Points that sway ${request.coefficient} most`, model.pattern, columns, context.frame),
    ];
    const presentation = { summary, tables, charts: [pointChart("Effect", model, values)] };
    return { fields: { values, rows: rowsOf(model) }, presentation, state: null };
  },
  async product(request, _state, context) {
    const { model, index } = await coefficientOf(request, context);
    return { surface: clipSurface(dfbetasSurface(model, index), model.ground), extent: model.ground.box };
  },
});
