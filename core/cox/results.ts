// A fit's posterior summaries, under the names that users know.
import { formulaText } from "../formula/formula";
import type { Marginal, Summary } from "../inla/marginals";
import { mixtureOf } from "../inla/posterior";
import { sum } from "../numerics/summaries";
import { binMidpoints } from "./curves";
import type { CoxFit, Fitted } from "./fit";

export type Named<Value> = readonly (readonly [string, Value])[];

export interface CurveBand {
  readonly z: number[];
  readonly mean: number[];
  readonly sd: number[];
  readonly lo: number[];
  readonly hi: number[];
}

export interface Results {
  readonly coefficients: Named<Marginal>;
  /** Of the same formula with no effects. */
  readonly plain: Named<Marginal>;
  readonly responses: Named<Named<Marginal>>;
  readonly hyperparameters: Named<Marginal>;
  readonly curves: Named<CurveBand>;
  /** The posterior mean of the number of points on the ground used. */
  readonly expected: number;
}

const ALIASED: Marginal = {
  summary: { mode: NaN, mean: NaN, sd: NaN, lo: NaN, median: NaN, hi: NaN },
  density: { x: [], y: [] },
};

function coefficientsOf({ posterior }: Fitted, names: readonly string[], rows: readonly number[]): Named<Marginal> {
  const { modes } = posterior.centre.predictors;
  return rows.map((row, j) => [
    names[j],
    row < 0 ? ALIASED : mixtureOf(posterior, "predictors", row).marginal(modes[row]),
  ]);
}

function curvesOf({ data, assembly, posterior }: Fitted): Named<CurveBand> {
  return data.effects.flatMap(({ name, curve }, k) => {
    if (!curve) return [];
    const z = binMidpoints(curve);
    const bins = z.map((_, bin) => mixtureOf(posterior, "latent", assembly.effects[k].first + bin));
    const [lo, hi] = [0.025, 0.975].map((p) => bins.map((bin) => bin.quantile(p)));
    return [[name, { z, mean: bins.map(({ mean }) => mean), sd: bins.map(({ sd }) => sd), lo, hi }] as const];
  });
}

function expectedTotal({ data: { areas }, posterior }: Fitted): number {
  const totalOf = (means: Float64Array, variances: Float64Array) => {
    let total = 0;
    for (let i = 0; i < areas.length; i++) if (areas[i] > 0) total += Math.exp(means[i] + variances[i] / 2);
    return total;
  };
  return sum(
    posterior.components.map(({ weight, predictors }) => weight * totalOf(predictors.means, predictors.variances)),
  );
}

export function resultsOf(fit: CoxFit): Results {
  const { data, assembly, posterior, plain } = fit;
  return {
    coefficients: coefficientsOf(fit, data.fixed.names, assembly.coefficientRows),
    plain: coefficientsOf(plain, data.fixed.names, plain.assembly.coefficientRows),
    responses: data.responses.map(({ name, fixed }, k) => [
      name,
      coefficientsOf(fit, fixed.names, assembly.responses[k].coefficientRows),
    ]),
    hyperparameters: assembly.model.hyperparameters.map(({ name }, j) => [name, posterior.hyperparameters[j]]),
    curves: curvesOf(fit),
    expected: expectedTotal(fit),
  };
}

const byName = <From, To>(list: Named<From>, convert: (value: From) => To): Record<string, To> =>
  Object.fromEntries(list.map(([name, value]) => [name, convert(value)]));

const summariesOf = (list: Named<Marginal>): Record<string, Summary> => byName(list, ({ summary }) => summary);

/** The result's fields in a recipe's output. */
export function fieldsOf({ data, posterior, plain, evaluations }: CoxFit, results: Results): Record<string, unknown> {
  const { lattice, responses } = data;
  const { dic, waic } = plain.posterior.criteria;
  return {
    formula: formulaText(data.terms, data.points),
    points: data.points,
    grid: [lattice.columns, lattice.rows],
    cell: [lattice.hx, lattice.hy],
    count: sum(data.counts),
    area: sum(data.areas),
    expected: results.expected,
    coefficients: summariesOf(results.coefficients),
    hyperparameters: summariesOf(results.hyperparameters),
    effects: byName(results.curves, (band) => band),
    responses: Object.fromEntries(
      results.responses.map(([name, coefficients], k) => {
        const { points, value, family, values } = responses[k];
        return [name, { points, value, family, count: values.length, coefficients: summariesOf(coefficients) }];
      }),
    ),
    densities: {
      coefficients: byName(results.coefficients, ({ density }) => density),
      hyperparameters: byName(results.hyperparameters, ({ density }) => density),
    },
    logMarginal: posterior.centre.logMarginal,
    ...posterior.criteria,
    converged: posterior.converged,
    poisson: { coefficients: summariesOf(results.plain), ...(responses.length === 0 && { dic, waic }) },
    integration: { points: posterior.components.length, evaluations, variational: posterior.variational },
  };
}
