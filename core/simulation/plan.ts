// Works out what a simulation draws, and where. A Poisson process is independent from place to place, so to condition
// on the pattern in a region is to simulate outside it, and to condition on the presence of points is to add them.
import { UserError } from "../errors";
import type { Box } from "../geometry/box";
import { integrateIntensity, plainIntegrand } from "../models/count";
import { sum } from "../numerics/summaries";
import { counted, formatPercent } from "../presentation/format";
import { insideFlags, intersectRegions, type Region } from "../surfaces/region";
import type { Sites } from "../surfaces/sites";
import { deriveSurface } from "../surfaces/surface";
import { NEGLIGIBLE_SHARE, presentFlags } from "../quadrature/missing";
import { keepPoints, wholePattern, type Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";
import { lawOf, readIntensity, type Intensity } from "./intensity";
import type { Law, LawOptions } from "./law";
import { MAX_POINTS, PoissonSampler, tooManyPoints } from "./poisson-sampler";

/** The acceptable error of an expected count, as a share of it. */
const TOLERANCE = 1e-3;

export interface SimulationRequest extends LawOptions {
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
  /** The points that every pattern starts with. */
  readonly kept?: Pattern;
  /** There is ground on which no new point may fall. */
  readonly explored: boolean;
  /** The kept points, and ∫λ where new ones may fall. */
  readonly expected: number;
  /** The real points on the ground of the simulation. */
  readonly real?: { readonly name: string; readonly count: number };
  /** Where to count, with the mean count of the patterns and the number of real points there. */
  readonly tally?: { readonly region: Region; readonly expected: number; readonly observed: number };
}

const within = async (region: Region, pattern: Pattern): Promise<Pattern> =>
  keepPoints(pattern, await insideFlags(region, pattern.sites));

const countWithin = async (region: Region, pattern?: Pattern): Promise<number> =>
  pattern ? sum(await insideFlags(region, pattern.sites)) : 0;

function without(region: Region, hole: Region): Region {
  const sides = ([0, 1] as const).map(
    (axis) => ({ type: "lines", axis, at: [hole.box[axis], hole.box[axis + 2]] }) as const,
  );
  const { scale, details } = deriveSurface(hole.conditions, { type: "boolean" }, (values) => values, sides);
  const evaluate = async (sites: Sites) => Float64Array.from(await insideFlags(hole, sites), (inside) => 1 - inside);
  return { box: region.box, conditions: [...region.conditions, { scale, details, evaluate }] };
}

/** The points of a layer, or else those of the layer that the model was fitted to. */
async function pointsOf(
  context: StepContext,
  layer: string | undefined,
  { model }: Intensity,
): Promise<Pattern | undefined> {
  const name = layer ?? model?.points;
  return name === undefined ? undefined : wholePattern(name, await context.vector(name, "points"));
}

/** The points to keep, and the ground that is open to new ones. */
async function keptPoints(
  context: StepContext,
  { keep, keepIn }: SimulationRequest,
  intensity: Intensity,
  ground: Region,
): Promise<{ kept?: Pattern; open: Region }> {
  if (keep === undefined && keepIn === undefined) return { open: ground };
  const points = await pointsOf(context, keep, intensity);
  if (!points) {
    const message = `"keepIn" needs "keep", the points to keep there, since ${intensity.label} was fitted to none.`;
    throw new UserError("bad-parameter", message, { parameter: "keep" });
  }
  const kept = await within(ground, points);
  if (keepIn !== undefined) {
    const explored = await context.region(keepIn);
    return { kept: await within(explored, kept), open: without(ground, explored) };
  }
  const lost = points.features.length - kept.features.length;
  if (lost > 0) context.warn(`The ground of the simulation leaves out ${counted(lost, "point")} of "${points.name}".`);
  return { kept, open: ground };
}

export async function planSimulation(context: StepContext, request: SimulationRequest): Promise<SimulationPlan> {
  if (request.model !== undefined) await context.model(request.model);
  const intensity = await readIntensity(context, request.model ?? request.intensity ?? NaN);
  const { surface, name } = intensity;
  const ground = request.region === undefined ? intensity.region : await context.region(request.region);
  const { kept, open } = await keptPoints(context, request, intensity, ground);
  const keptCount = kept?.features.length ?? 0;
  const count = request.n === undefined ? undefined : request.n - keptCount;
  if (count !== undefined && count < 0) {
    const message = `The fixed count ("n") is ${request.n}, but it counts the ${counted(keptCount, "kept point")} too. Raise it, or keep fewer.`;
    throw new UserError("bad-parameter", message, { parameter: "n" });
  }

  const law = await lawOf(intensity, open, request);
  if (kept && !(law instanceof PoissonSampler)) {
    context.warn(
      `${intensity.label} is no Poisson process, but its new points are drawn without regard to the kept ones, which neither attract nor repel them.`,
    );
  }
  const integrate = (region: Region) => integrateIntensity(plainIntegrand(surface), { region }, TOLERANCE, context);
  const { estimate: expected, area, whole } = await integrate(open);
  const missing = 1 - area / whole;
  if (count === undefined && expected > MAX_POINTS) throw tooManyPoints(name, expected);
  if (missing > NEGLIGIBLE_SHARE) {
    context.warn(`"${name}" has no value on ${formatPercent(missing, 2)} of the ground. No point is simulated there.`);
  }

  const compared = await pointsOf(context, request.compare, intensity);
  const onGround = compared && (await within(ground, compared));
  const real = onGround && keepPoints(onGround, await presentFlags([surface], onGround.sites));
  let tally: SimulationPlan["tally"];
  if (request.countIn !== undefined) {
    const region = await context.region(request.countIn);
    const there = (await integrate(intersectRegions(open, region))).estimate;
    const fresh = count === undefined ? there : count && (count * there) / expected;
    const observed = real ? await countWithin(region, real) : NaN;
    tally = { region, expected: fresh + (await countWithin(region, kept)), observed };
  }
  return {
    intensity,
    law,
    count,
    kept,
    explored: request.keepIn !== undefined,
    expected: expected + keptCount,
    real: real && { name: real.name, count: real.features.length },
    tally,
  };
}
