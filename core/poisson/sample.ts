// A quick look at some variables on the ground and at the points, from which a smooth term places its knots.
import type { Sample } from "../formula/knots";
import { buildQuadrature } from "../quadrature/build";
import type { QuadratureRequest } from "../quadrature/quadrature";
import { indicesOf, pickValues, type Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";

/** Levels of a sampled quadrature: about 4,000 sites in the bounding box, or 130,000 if little of it is ground. */
const [QUICK, THOROUGH] = [-2.5, 0];
const ENOUGH_SITES = 800;

export async function sampleOf(
  surfaces: readonly Surface[],
  ground: Pick<QuadratureRequest, "region" | "network" | "unitLength">,
  points: Sites = { xy: new Float64Array() },
): Promise<Sample> {
  const request = { ...ground, details: [{ type: "rough" }], cover: "even" } as const;
  const quick = await buildQuadrature(request, ground.network ? THOROUGH : QUICK);
  const { sites, weights } = quick.weights.length < ENOUGH_SITES ? await buildQuadrature(request, THOROUGH) : quick;
  const valuesOf = (where: Sites) => Promise.all(surfaces.map((surface) => valuesAt(surface, where)));
  const atPoints = await valuesOf(points);
  const finite = new Uint8Array(atPoints[0].length).fill(1);
  for (const values of atPoints) for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) finite[i] = 0;
  return { ground: await valuesOf(sites), weights, points: atPoints.map((all) => pickValues(all, indicesOf(finite))) };
}
