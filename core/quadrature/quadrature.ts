import type { Geometry } from "../geometry/geometry";
import type { Region } from "../surfaces/region";
import { indicesOf, pickSites, pickValues, type Sites } from "../surfaces/sites";
import type { Detail, Surface } from "../surfaces/surface";

/** Sites and the areas that they stand for: ∫ f(u) du ≈ Σ weightᵢ f(siteᵢ). */
export interface Quadrature {
  readonly sites: Sites;
  /** In square units of the analysis. */
  readonly weights: Float64Array;
  /** `exact`: a sum over parts on which everything is constant. `sampled`: one site each in cells that are not. */
  readonly method: "exact" | "adaptive" | "sampled";
  /** The budget of sites allows no finer level. */
  readonly finest: boolean;
  /** Present if the weights are calibrated to sums over this many more sites. */
  readonly standsFor?: number;
}

export interface QuadratureRequest {
  readonly region: Region;
  /** How the integrand varies: `detailsOf` the surfaces that it is made from. */
  readonly details: readonly Detail[];
  /** One unit of the analysis, in map coordinates. */
  readonly unitLength: number;
  /**
   * `adaptive` (the default) suits smooth functions of the surfaces, such as a likelihood. `even` spreads the sites
   * uniformly, which suits the distribution of a surface's values: ρ curves, quantiles, histograms.
   */
  readonly cover?: "adaptive" | "even";
  /** Where the ground can only be sampled, sites are denser where this is high. */
  readonly focus?: Surface;
  /** Integrate along these lines instead of over the ground. The weights are then lengths. */
  readonly network?: Geometry;
}

/** The sites whose flag is set. */
export function keepSites(quadrature: Quadrature, flags: Uint8Array): Quadrature {
  if (!flags.includes(0)) return quadrature;
  const indices = indicesOf(flags);
  const [sites, weights] = [pickSites(quadrature.sites, indices), pickValues(quadrature.weights, indices)];
  return { ...quadrature, sites, weights };
}
