import { buildQuadrature } from "../quadrature/build";
import type { Quadrature } from "../quadrature/quadrature";
import type { Region } from "../surfaces/region";
import type { Detail } from "../surfaces/surface";

/** Level 0 lays 150 × 150 sites over the region's box. */
const LEAST_SITES = 150 ** 2 / 3;
const MOST_LEVEL = 3;

/**
 * One even sample of a region, whatever the surfaces on it, for quick looks. It has about 20,000 sites at level 0 and
 * 90,000 at level 1, also where the region fills little of its box. Only `details` split its cells.
 */
export async function evenSample(
  { box, conditions }: Region,
  unitLength: number,
  level: number,
  details: readonly Detail[] = [],
): Promise<Quadrature> {
  // Without their details the conditions only drop sites, so a large raster as the study area adds none.
  const region = { box, conditions: conditions.map((condition) => ({ ...condition, details: [] })) };
  const request = { region, details: [{ type: "smooth" }, ...details], unitLength, cover: "even" } as const;
  for (let finer = level; ; finer++) {
    const sample = await buildQuadrature(request, finer);
    if (sample.weights.length >= LEAST_SITES * 4 ** level || finer >= MOST_LEVEL) return sample;
  }
}
