// What a check is made on: some points, their ground, and the intensity that they are compared with.
import { UserError } from "../errors";
import { sum } from "../numerics/summaries";
import type { PoissonModel } from "../poisson/model";
import { counted } from "../presentation/format";
import { buildQuadrature } from "../quadrature/build";
import { budgetWarning, converge, type Refinement } from "../quadrature/converge";
import { missingWarnings, presentFlags } from "../quadrature/missing";
import type { Quadrature, QuadratureRequest } from "../quadrature/quadrature";
import type { Intensity } from "../simulation/intensity";
import { insideFlags, intersectRegions, type Region } from "../surfaces/region";
import { deriveSurface, valuesAt, type Surface } from "../surfaces/surface";
import { keepPoints, readPattern, type Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";

export interface PointsOnGround {
  readonly pattern: Pattern;
  readonly region: Region;
}

export async function readPoints(context: StepContext, name: string): Promise<PointsOnGround> {
  return { pattern: await readPattern(context, name), region: await context.studyArea() };
}

const presences = new WeakMap<Surface, Surface>();

function presenceOf(surface: Surface): Surface {
  const presence =
    presences.get(surface) ??
    deriveSurface([surface], { type: "boolean" }, (values) => values.map((value) => (Number.isNaN(value) ? 0 : 1)));
  presences.set(surface, presence);
  return presence;
}

function requirePoints(pattern: Pattern, name: string): Pattern {
  if (pattern.features.length > 0) return pattern;
  const message = `"${name}" has no value at any point of "${pattern.name}". Check that the two overlap.`;
  throw new UserError("no-points-with-values", message);
}

/** Leaves out the points and the ground where a surface has no value, and says how much that is unless `quiet`. */
export async function whereKnown<Given extends PointsOnGround>(
  context: StepContext,
  given: Given,
  name: string,
  surface: Surface,
  quiet = false,
): Promise<Given> {
  const { pattern, region } = given;
  const { frame } = context;
  const quadrature = await buildQuadrature({ region, details: surface.details, unitLength: frame.unitLength }, 0);
  const warnings = await missingWarnings([[name, surface]], pattern.sites, quadrature, frame);
  if (warnings.length === 0) return given;
  if (!quiet) context.warn(warnings[0]);
  return {
    ...given,
    pattern: requirePoints(keepPoints(pattern, await presentFlags([surface], pattern.sites)), name),
    region: intersectRegions(region, { box: region.box, conditions: [presenceOf(surface)] }),
  };
}

/** Keeps to the ground on which an intensity applies and has a value. */
export async function onGroundOf(
  context: StepContext,
  given: PointsOnGround,
  { name, surface, region, model }: Intensity,
): Promise<PointsOnGround> {
  const inside = keepPoints(given.pattern, await insideFlags(region, given.pattern.sites));
  const shared = { pattern: requirePoints(inside, name), region: intersectRegions(given.region, region) };
  const known = await whereKnown(context, shared, name, surface, model !== undefined);
  const lost = given.pattern.features.length - known.pattern.features.length;
  if (model && lost > 0) {
    context.warn(
      `"${name}" does not cover ${counted(lost, "point")} of "${inside.name}". Only its own ground is used.`,
    );
  }
  return known;
}

/** A covariate that is a number, or true and false as 1 and 0. */
export async function numericalCovariate(context: StepContext, name: string): Promise<Surface> {
  const surface = await context.surface(name);
  if (surface.scale.type !== "category") return surface;
  throw new UserError(
    "categorical-covariate",
    `"${name}" is categorical, but a numerical covariate is needed here. ` +
      `To compare the counts in its categories, use the quadrat test with "by".`,
    { parameter: "covariate" },
  );
}

/** A surface's values at the points, which must all be finite. */
export async function finiteValuesAt(surface: Surface, name: string, pattern: Pattern): Promise<Float64Array> {
  const values = await valuesAt(surface, pattern.sites);
  const infinite = values.filter((value) => !Number.isFinite(value)).length;
  if (infinite === 0) return values;
  throw new UserError(
    "infinite-covariate",
    `"${name}" is infinite at ${counted(infinite, "point")} of "${pattern.name}". ` +
      `Use a form that stays finite, such as log(d + 0.1) for log(d).`,
  );
}

/** Points, and the intensity that a test compares them with. */
export interface Subject extends PointsOnGround {
  /** Null for a constant, which is n/|W| on whatever ground is left. */
  readonly intensity: Surface | null;
  /** The number of parameters fitted to these points. Null where they cannot be counted, as for a ρ curve. */
  readonly df: number | null;
  /** For sentences: the model's name in quotes, or "a constant intensity". */
  readonly label: string;
  /** Present if the intensity is a Poisson model's, fitted by maximum likelihood, whose fitting can then be allowed for. */
  readonly model?: PoissonModel;
}

/** λ times the area at each site of a quadrature. */
export async function massesOn({ intensity, pattern }: Subject, { sites, weights }: Quadrature): Promise<Float64Array> {
  const masses = new Float64Array(weights.length);
  const values = intensity && (await valuesAt(intensity, sites));
  const constant = pattern.features.length / sum(weights);
  for (let i = 0; i < masses.length; i++) masses[i] = weights[i] * (values ? values[i] || 0 : constant);
  return masses;
}

/** `converge` on a subject's ground, for an integrand made from its intensity and something with these details. */
export async function integrate<Value>(
  context: StepContext,
  { region, intensity }: Subject,
  { details, cover }: Pick<QuadratureRequest, "details" | "cover">,
  refinement: Refinement<Value> & { readonly aim: string },
): Promise<Value> {
  const converged = await converge(
    { region, cover, details: [...(intensity?.details ?? []), ...details], unitLength: context.frame.unitLength },
    { ...refinement, focus: intensity ? () => intensity : undefined },
  );
  const warning = budgetWarning(converged, refinement.aim);
  if (warning) context.warn(warning);
  return converged.value;
}

/** The greatest difference between two lists, each entry on its own scale. Entries that are NaN are passed over. */
export function largestChange(coarse: Float64Array, fine: Float64Array, tolerance: (i: number) => number): number {
  return fine.reduce((most, value, i) => Math.max(most, Math.abs(value - coarse[i]) / tolerance(i) || 0), 0);
}

/**
 * The sites for a covariate's distribution. That of a distance is decided beside its features, where adaptive sites
 * crowd. Any other needs even sites, no two of which share an x or a y.
 */
export function distributionOf({ details }: Surface): Pick<QuadratureRequest, "details" | "cover"> {
  const creased = details.some(({ type }) => type === "crease") && !details.some(({ type }) => type === "smooth");
  return { details, cover: creased ? "adaptive" : "even" };
}
