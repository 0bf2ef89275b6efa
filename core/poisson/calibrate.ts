// Deville and Särndal's (1992) calibration: the least change to a sample's weights that makes it give known totals.
import { blocksOf, changeColumns } from "../fitting/blocks";
import { columnSpace } from "../fitting/column-space";
import { maximise } from "../fitting/newton";
import { addScaled, mix, total } from "../fitting/vectors";
import type { Design } from "../formula/design";
import { combineColumns, evaluateDesign, times, type DesignValues } from "../formula/design-values";
import type { Quadrature } from "../quadrature/quadrature";
import type { Estimate } from "./estimate";
import { poissonLikelihood } from "./likelihood";
import { exponentials, logIntensity } from "./prediction";
import { SiteStore } from "./site-store";
import type { Replicate } from "./sweep";

/** The columns times `shares`, then `shares` itself, then a constant. */
function constraintsOf(values: DesignValues, shares: Float64Array): DesignValues {
  const { sizes, multipliers, products, productOf } = values;
  const ones = new Float64Array(sizes.length).fill(1);
  return {
    ...values,
    multipliers: [...multipliers, ones, ones],
    products: [...products.map((product) => times(product, shares)), shares],
    productOf: [...productOf.map((k) => (k < 0 ? products.length : k)), products.length, -1],
    offset: null,
  };
}

/**
 * The sites that a sweep kept, weighted so that they give its area, and its likelihood and score at `fit`. What is left
 * of their own error is of second order in the distance from there. Null if no weights can do that.
 *
 * With d = λ + the mean of λ, the totals are those of d × g, where g = (λZ/d, λ/d, 1). The weights w·exp(γ·g) give them
 * at the γ that maximises a Poisson likelihood in g with weights w·d.
 */
export async function calibrated(
  replicates: readonly Replicate[],
  design: Design,
  fit: Estimate,
): Promise<Quadrature | null> {
  const sample = SiteStore.quadratureOf(replicates.map(({ kept }) => kept));
  const count = design.columns.length + 2;
  const shares = new Float64Array(replicates.length).fill(1 / replicates.length);
  const totals = mix(
    replicates.map((replicate) => replicate.totals),
    shares,
    count,
  );
  const values = await evaluateDesign(design, sample.sites);
  const intensity = exponentials(logIntensity(values, fit));
  const mean = totals[count - 2] / totals[count - 1];
  if (!(total(intensity) > 0 && mean > 0)) return null;
  totals[count - 1] = 2 * totals[count - 2];
  const constraints = constraintsOf(
    values,
    intensity.map((value) => value / (value + mean)),
  );
  const masses = times(sample.weights, intensity);
  addScaled(masses, mean, sample.weights);

  const blocks = blocksOf(constraints, masses);
  const space = columnSpace(blocks, count);
  const [rows, wanted] = [changeColumns(blocks, space.toRow), space.toRow(totals)];
  const { at, converged } = maximise((gamma) => poissonLikelihood(rows, wanted, gamma), new Float64Array(space.rank), {
    tolerance: 1e-6,
  });
  if (!converged) return null;
  return {
    ...sample,
    weights: times(sample.weights, exponentials(combineColumns(constraints, space.toCoefficients(at)))),
  };
}
