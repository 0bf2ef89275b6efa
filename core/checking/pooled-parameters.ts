import { dot } from "../numerics/summaries";
import type { PoissonModel } from "../poisson/model";
import { intensityAt } from "../poisson/prediction";
import { buildQuadrature } from "../quadrature/build";
import { valuesAt } from "../surfaces/surface";
import { leverageSurface } from "./sensitivity";

/**
 * How many of a multitype model's coefficients are spent on its types together. The others only tell the types apart,
 * and take nothing from a test of the total counts. They divide as the leverage of the total does from that of all.
 */
export async function pooledParameters(model: PoissonModel, unitLength: number): Promise<number> {
  const { designs, ground, details, df, state } = model;
  const { sites, weights } = await buildQuadrature({ region: ground, details, unitLength }, 0);
  const integral = (values: Float64Array) =>
    dot(
      weights,
      values.map((value) => value || 0),
    );
  const { total, derivative } = await intensityAt(designs, state.estimate, sites);
  let pooled = 0;
  for (const root of state.estimate.varianceRoot)
    pooled += integral(derivative(root).map((slope, i) => slope ** 2 / total[i]));
  // A penalised fit has no variance, so each type is taken to have its share.
  const share = pooled / integral(await valuesAt(leverageSurface(model), sites)) || 1 / designs.length;
  return Math.round(df * share);
}
