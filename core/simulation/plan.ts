// Works out what a simulation draws, and where. A Poisson process is independent from place to place, so to condition
// on the pattern in a region is to simulate outside it, and to condition on the presence of points is to add them.
import { UserError } from "../errors";
import type { Box } from "../geometry/box";
import { sum } from "../numerics/summaries";
import { counted, formatPercent } from "../presentation/format";
import { insideFlags, intersectRegions, type Region } from "../surfaces/region";
import { indicesOf, pickSites, siteCount, type Sites } from "../surfaces/sites";
import { deriveSurface } from "../surfaces/surface";
import { presentFlags } from "../quadrature/missing";
import type { StepContext } from "../workspace/step-context";
import { expectedCount } from "./expected-count";
import { lawOf, readIntensity, type Intensity } from "./intensity";
import type { Law } from "./law";
import { MAX_POINTS, tooManyPoints } from "./poisson-sampler";

export interface SimulationRequest {
  readonly intensity?: string | number;
  readonly model?: string;
  readonly n?: number;
  readonly region?: string | Box;
  readonly keep?: string;
  readonly keepIn?: string | Box;
  readonly countIn?: string | Box;
  readonly compare?: string;
}

export interface SimulationPlan {
  readonly intensity: Intensity;
  readonly law: Law;
  /** Of new points, if it is fixed. */
  readonly count?: number;
  /** The points that every pattern starts with, as [x0, y0, x1, y1, …]. */
  readonly kept: Float64Array;
  readonly keptName?: string;
  /** There is ground on which no new point may fall. */
  readonly explored: boolean;
  /** The kept points, and ∫λ where new ones may fall. */
  readonly expected: number;
  /** The real points on the ground of the simulation. */
  readonly real?: { readonly name: string; readonly count: number };
  /** Where to count, with the mean count of the patterns and the number of real points there. */
  readonly tally?: { readonly region: Region; readonly expected: number; readonly observed: number };
}

const NO_POINTS: Sites = { xy: new Float64Array() };
/** A smaller share of the ground than this is a sliver left by rounded coordinates. */
const NEGLIGIBLE_SHARE = 1e-6;

const within = async (region: Region, sites: Sites): Promise<Sites> =>
  pickSites(sites, indicesOf(await insideFlags(region, sites)));

function without(region: Region, hole: Region): Region {
  const sides = ([0, 1] as const).map(
    (axis) => ({ type: "lines", axis, at: [hole.box[axis], hole.box[axis + 2]] }) as const,
  );
  const { scale, details } = deriveSurface(hole.conditions, { type: "boolean" }, (values) => values, sides);
  const evaluate = async (sites: Sites) => Float64Array.from(await insideFlags(hole, sites), (inside) => 1 - inside);
  return { box: region.box, conditions: [...region.conditions, { scale, details, evaluate }] };
}

/** The points of a layer, or else those that the model was fitted to. */
async function pointsOf(context: StepContext, layer: string | undefined, { model }: Intensity) {
  const name = layer ?? model?.points;
  return name === undefined ? undefined : { name, sites: { xy: (await context.vector(name, "points")).geometry.xy } };
}

async function keptPoints(
  context: StepContext,
  { keep, keepIn }: SimulationRequest,
  intensity: Intensity,
  ground: Region,
) {
  if (keep === undefined && keepIn === undefined) return { sites: NO_POINTS, open: ground };
  const points = await pointsOf(context, keep, intensity);
  if (!points) {
    const message = `"keepIn" needs "keep", the points to keep there, since ${intensity.label} was fitted to none.`;
    throw new UserError("bad-parameter", message, { parameter: "keep" });
  }
  const sites = await within(ground, points.sites);
  if (keepIn !== undefined) {
    const explored = await context.region(keepIn);
    return { name: points.name, sites: await within(explored, sites), open: without(ground, explored) };
  }
  const lost = siteCount(points.sites) - siteCount(sites);
  if (lost > 0) context.warn(`The ground of the simulation leaves out ${counted(lost, "point")} of "${points.name}".`);
  return { name: points.name, sites, open: ground };
}

export async function planSimulation(context: StepContext, request: SimulationRequest): Promise<SimulationPlan> {
  if (request.model !== undefined) await context.model(request.model);
  const intensity = await readIntensity(context, request.model ?? request.intensity ?? NaN);
  const { surface, name } = intensity;
  const ground = request.region === undefined ? intensity.region : await context.region(request.region);
  const kept = await keptPoints(context, request, intensity, ground);
  const keptCount = siteCount(kept.sites);
  const count = request.n === undefined ? undefined : request.n - keptCount;
  if (count !== undefined && count < 0) {
    const message = `"n" is ${request.n}, but it counts the ${counted(keptCount, "kept point")} too. Raise it, or keep fewer.`;
    throw new UserError("bad-parameter", message, { parameter: "n" });
  }

  const law = await lawOf(intensity, kept.open);
  const { expected, missing } = await expectedCount(context, surface, kept.open);
  if (count === undefined && expected > MAX_POINTS) throw tooManyPoints(name, expected);
  if (missing > NEGLIGIBLE_SHARE) {
    context.warn(`"${name}" has no value on ${formatPercent(missing, 2)} of the ground. No point is simulated there.`);
  }

  const compared = await pointsOf(context, request.compare, intensity);
  const onGround = await within(ground, compared?.sites ?? NO_POINTS);
  const real = pickSites(onGround, indicesOf(await presentFlags([surface], onGround)));
  let tally: SimulationPlan["tally"];
  if (request.countIn !== undefined) {
    const region = await context.region(request.countIn);
    const there = (await expectedCount(context, surface, intersectRegions(kept.open, region))).expected;
    const fresh = count === undefined ? there : count && (count * there) / expected;
    const observed = compared ? sum(await insideFlags(region, real)) : NaN;
    tally = { region, expected: fresh + sum(await insideFlags(region, kept.sites)), observed };
  }
  return {
    intensity,
    law,
    count,
    kept: kept.sites.xy,
    keptName: kept.name,
    explored: request.keepIn !== undefined,
    expected: expected + keptCount,
    real: compared && { name: compared.name, count: siteCount(real) },
    tally,
  };
}
