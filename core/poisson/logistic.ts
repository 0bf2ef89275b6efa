// Logistic regression of the points against dummy points or controls: Baddeley, Rubak and Turner (2015), section 9.10.
import { orthogonalise } from "../fitting/gram-schmidt";
import { mix, zeros } from "../fitting/vectors";
import type { Design } from "../formula/design";
import { combineColumns, evaluateDesign } from "../formula/design-values";
import { concatenate } from "../numerics/summaries";
import { insideFlags } from "../surfaces/region";
import { siteCount, type Sites } from "../surfaces/sites";
import { estimate, type Estimate } from "./estimate";
import { allVariables, usableFlags } from "./evidence";
import type { Fitter } from "./fitter";
import type { FitMethod } from "./method";
import { logIntensity } from "./prediction";

/**
 * For each root r of the fit's variance: at every site, the sum over some designs of factor(p) × r·Z, where
 * p = λ/(λ + δ). It is 0 where the model has no value.
 */
async function alongRoots(
  designs: readonly Design[],
  fit: Estimate,
  sites: Sites,
  dummyIntensity: number,
  factor: (p: number) => number,
): Promise<Float64Array[]> {
  const sums = zeros(fit.varianceRoot.length, siteCount(sites));
  for (const design of designs) {
    const values = await evaluateDesign(design, sites);
    const factors = logIntensity(values, fit).map((eta) => factor(1 / (1 + dummyIntensity * Math.exp(-eta))));
    fit.varianceRoot.forEach((root, k) => {
      const [along, sum] = [combineColumns(values, root), sums[k]];
      for (let i = 0; i < sum.length; i++) sum[i] += factors[i] * along[i] || 0;
    });
  }
  return sums;
}

/** Columns whose cross products are G, the variance of Σ pZ over the dummy points. All types share the same ones. */
async function dummyPart(fitter: Fitter, designs: readonly Design[], fit: Estimate): Promise<Float64Array[]> {
  const { study, quadrature } = fitter;
  const termsAt = (sites: Sites) => alongRoots(designs, fit, sites, 1 / quadrature.weights[0], (p) => p);
  if (!quadrature.redraws) return termsAt(quadrature.sites);
  const draws: Float64Array[][] = [];
  for (const sites of quadrature.redraws()) {
    const [inside, usable] = [
      await insideFlags(study.region, sites),
      await usableFlags(allVariables(study.evidence), sites),
    ];
    draws.push((await termsAt(sites)).map((terms) => terms.map((term, i) => (inside[i] && usable[i] ? term : 0))));
  }
  return draws[0].map((terms, k) => terms.map((term, i) => (term - draws[1][k][i]) * Math.SQRT1_2));
}

/** The root of S⁻¹(Σ p(1 − p)²ZZᵀ + G)S⁻¹, from a fit that holds the root of S⁻¹. */
async function sandwich(fitter: Fitter, designs: readonly Design[], fit: Estimate): Promise<Float64Array[]> {
  const { study, quadrature } = fitter;
  const parts = [await dummyPart(fitter, designs, fit)];
  for (const [type, design] of designs.entries()) {
    for (const sites of [study.patterns[type].sites, quadrature.sites]) {
      parts.push(await alongRoots([design], fit, sites, 1 / quadrature.weights[0], (p) => Math.sqrt(p) * (1 - p)));
    }
  }
  const roots = fit.varianceRoot;
  const { coordinates, kept } = orthogonalise(
    roots.map((_, k) => concatenate(parts.map((columns) => columns[k]))),
    ({ left }) => left > 0,
  );
  return kept.map((_, axis) =>
    mix(
      roots,
      Float64Array.from(coordinates, (column) => column[axis] ?? 0),
      fit.theta.length,
    ),
  );
}

export const logistic: FitMethod = {
  async solve({ fitter, formula, design, ground, points, effort }) {
    const fit = estimate(ground, points, design.columns.length, effort, "logit");
    // S⁻¹ is the variance if the dummy points are a Poisson pattern that no other type shares. A rough fit needs none.
    const plain = !fitter.quadrature.redraws && fitter.study.patterns.length === 1;
    if (plain || !fit.converged || effort.tolerance !== undefined) return fit;
    return { ...fit, varianceRoot: await sandwich(fitter, fitter.designs(formula), fit) };
  },
};
