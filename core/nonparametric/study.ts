// What every nonparametric estimate starts from: the points, their weights, the ground and the baseline.
import { UserError } from "../errors";
import type { Box } from "../geometry/box";
import type { Geometry } from "../geometry/geometry";
import { ontoNetwork } from "../network/network";
import { counted } from "../presentation/format";
import { presentFlags } from "../quadrature/missing";
import type { QuadratureRequest } from "../quadrature/quadrature";
import { suggestion } from "../suggest";
import { insideFlags, intersectRegions, type Region } from "../surfaces/region";
import { pickValues, type Sites } from "../surfaces/sites";
import { detailsOf, valuesAt, type Detail, type Surface } from "../surfaces/surface";
import { numericSurface } from "../workspace/kinds";
import { keepPoints, readPattern, type Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";
import { boundaryDistances } from "../boundary/distances";
import { weakCache } from "../weak-cache";

export interface StudyParameters {
  readonly points?: string;
  readonly model?: string;
  readonly baseline?: string;
  readonly weights?: string;
  readonly horvitz?: boolean;
  readonly subset?: string | Box;
  readonly edgeRestrict?: boolean;
  readonly network?: string;
}

export interface Named {
  readonly name: string;
  readonly surface: Surface;
}

/** What the parameters name. It is quick to find, and all that a prediction needs besides the estimate. */
export interface Setting {
  readonly points: string;
  readonly covariates: readonly Named[];
  readonly baseline?: Named;
  readonly region: Region;
  readonly network?: string;
  /** The region may be only a part of the study area, so a map goes beyond it. */
  readonly partial: boolean;
}

export interface Study extends Setting {
  /** The points in the region at which nothing is missing. Never empty. */
  readonly pattern: Pattern;
  /** The surfaces that must have a value: the covariates and the baseline. */
  readonly inputs: readonly Named[];
  /** All the points in the region. */
  readonly allSites: Sites;
  /** For each point: its weight, divided by the baseline if `horvitz`. */
  readonly weights: Float64Array;
  /** The baseline is in the weights, and integrals take it to be 1. */
  readonly horvitz: boolean;
  readonly request: QuadratureRequest;
}

const intensities = weakCache<Surface>();
const restrictions = weakCache<Map<string, Surface>>();
const SMOOTH: Detail = { type: "smooth" };

/** True where a distance is no more than that to the study area's edge, so that nothing unmapped can be nearer. */
function knownDistance(covariate: Surface, studyArea: Region, unitLength: number): Surface {
  const known = restrictions([covariate, ...studyArea.conditions], () => new Map());
  const surface: Surface = known.get(studyArea.box.join()) ?? {
    scale: { type: "boolean" },
    details: [...covariate.details, SMOOTH],
    async evaluate(sites) {
      const [values, limits] = [await valuesAt(covariate, sites), await boundaryDistances(studyArea, sites.xy)];
      return values.map((value, i) => (value > limits[i] / unitLength ? 0 : 1));
    },
  };
  known.set(studyArea.box.join(), surface);
  return surface;
}

function conflict(message: string, parameter: string): UserError {
  return new UserError("bad-parameter", message, { parameter });
}

const NUMBERS = "Choose another, or calculate numbers from it.";

export async function readSetting(
  params: StudyParameters,
  covariates: readonly Named[],
  context: StepContext,
): Promise<Setting> {
  const studyArea = await context.studyArea();
  let region = params.subset ? await context.region(params.subset) : studyArea;
  if (params.edgeRestrict) {
    const [{ name, surface }] = covariates;
    if (surface.scale.type !== "number")
      throw conflict(`"edgeRestrict" is for distances, and "${name}" is not one. Turn it off.`, "edgeRestrict");
    const condition = knownDistance(surface, studyArea, context.frame.unitLength);
    region = { box: region.box, conditions: [...region.conditions, condition] };
  }
  const partial = Boolean(params.subset || params.edgeRestrict);
  if (params.model === undefined) {
    if (params.points === undefined)
      throw conflict('Give "points", or a fitted "model" that brings its own.', "points");
    const baseline = params.baseline
      ? { name: params.baseline, surface: await numericSurface(context, params.baseline, "baseline", NUMBERS) }
      : undefined;
    return { points: params.points, covariates, baseline, region, network: params.network, partial };
  }
  const model = await context.model(params.model);
  const points = model.points || params.points;
  if (!points) throw conflict(`The model "${params.model}" was fitted to no points. Give "points" too.`, "points");
  const brought = { points, network: model.network, baseline: undefined };
  for (const key of ["points", "network", "baseline"] as const) {
    if (params[key] === undefined || params[key] === brought[key]) continue;
    throw conflict(`The model "${params.model}" brings its own ${key}. Leave out either "${key}" or "model".`, key);
  }
  // The model is asked each time, so that it repeats its doubts. Its first answer is kept, as later caches know that one.
  const predicted = await model.predict({ type: "intensity" }, context);
  const baseline = { name: params.model, surface: intensities([model], () => predicted) };
  const own = model.region;
  const smaller = own.conditions.length > studyArea.conditions.length || own.box.join() !== studyArea.box.join();
  return { ...brought, covariates, baseline, region: intersectRegions(region, own), partial: partial || smaller };
}

/** A numeric field of the points, or a surface at them. Points with no weight are left out, with a warning. */
export async function readWeights(
  context: StepContext,
  pattern: Pattern,
  name: string | undefined,
): Promise<{ pattern: Pattern; weights: Float64Array }> {
  if (name === undefined) return { pattern, weights: new Float64Array(pattern.features.length).fill(1) };
  const refuse = (message: string) => new UserError("bad-weights", message, { parameter: "weights" });
  const { columns } = pattern.vector;
  const column = columns.find((candidate) => candidate.name === name);
  if (column?.type === "text")
    throw refuse(`The field "${name}" of "${pattern.name}" holds text. Weights must be numbers.`);
  if (!column && !context.has(name) && name !== "x" && name !== "y") {
    const fields = columns.map((candidate) => candidate.name);
    throw refuse(`"${name}" is neither a field of "${pattern.name}" nor a layer. ${suggestion(name, fields)}`);
  }
  const all = column
    ? pickValues(column.values, pattern.features)
    : await valuesAt(await numericSurface(context, name, "weights", NUMBERS), pattern.sites);
  const unusable = all.filter((weight) => weight < 0 || weight === Infinity).length;
  if (unusable > 0) {
    throw refuse(
      `The weights "${name}" are negative or infinite at ${counted(unusable, "point")}. ` +
        "If such a number stands for an unknown value, leave those points out.",
    );
  }
  if (!all.some((weight) => weight > 0))
    throw refuse(`The weights "${name}" are zero or missing at every point. Choose others.`);
  const weights = all.filter((weight) => weight >= 0);
  if (weights.length < all.length)
    context.warn(
      `The weights "${name}" are missing at ${counted(all.length - weights.length, "point")}, which are left out.`,
    );
  return {
    pattern: keepPoints(
      pattern,
      Uint8Array.from(all, (weight) => Number(weight >= 0)),
    ),
    weights,
  };
}

export function requireUsableBaseline(name: string, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) {
    if (!(values[i] < 0 || values[i] === Infinity)) continue;
    const message =
      `The baseline "${name}" is ${values[i] < 0 ? "negative" : "infinite"} in places. A baseline is an intensity or ` +
      'an effort, such as exp(…) of a score. Calculate one, or leave those places out with "subset".';
    throw new UserError("bad-baseline", message, { parameter: "baseline" });
  }
}

async function baselineAtPoints({ name, surface }: Named, pattern: Pattern): Promise<Float64Array> {
  const values = await valuesAt(surface, pattern.sites);
  requireUsableBaseline(name, values);
  const zeros = values.filter((value) => value === 0).length;
  if (zeros === 0) return values;
  const message =
    `The baseline "${name}" is zero at ${counted(zeros, "point")} of "${pattern.name}", so it says that no point can ` +
    'be there. Add a small amount to the baseline, smooth it more, or leave that ground out with "subset".';
  throw new UserError("zero-baseline", message, { parameter: "baseline" });
}

async function pointsInRegion(all: Pattern, { region }: Setting, params: StudyParameters): Promise<Pattern> {
  if (!params.subset && !params.edgeRestrict && !params.model) return all;
  const pattern = keepPoints(all, await insideFlags(region, all.sites));
  if (pattern.features.length > 0) return pattern;
  const [ground, parameter] = params.subset ? ["the subset", "subset"] : ["the ground that is left", "edgeRestrict"];
  const advice = params.edgeRestrict ? 'Use "edgeRestrict" only with a distance.' : "Choose a subset that holds some.";
  throw new UserError("no-points-inside", `No point of "${all.name}" lies in ${ground}. ${advice}`, { parameter });
}

export async function readStudy(
  params: StudyParameters,
  covariates: readonly Named[],
  context: StepContext,
): Promise<Study> {
  const setting = await readSetting(params, covariates, context);
  const { baseline, region } = setting;
  let all = await readPattern(context, setting.points);
  let network: Geometry | undefined;
  if (setting.network) ({ pattern: all, network } = await ontoNetwork(context, all, setting.network));
  const inRegion = await pointsInRegion(all, setting, params);

  const inputs = baseline ? [...covariates, baseline] : covariates;
  const surfaces = inputs.map(({ surface }) => surface);
  const present = keepPoints(inRegion, await presentFlags(surfaces, inRegion.sites));
  if (present.features.length === 0) {
    const names = inputs.map(({ name }) => `"${name}"`).join(" or ");
    const message = `${names} has no value at any point of "${all.name}". Check that the layers overlap, and their CRS.`;
    throw new UserError("all-missing", message);
  }
  const { pattern, weights } = await readWeights(context, present, params.weights);
  const divisors = baseline && (await baselineAtPoints(baseline, pattern));
  const horvitz = Boolean(params.horvitz && divisors);
  if (params.horvitz && !divisors) context.warn('"horvitz" is ignored, as there is no baseline or model to divide by.');
  return {
    ...setting,
    pattern,
    inputs,
    allSites: inRegion.sites,
    weights: horvitz && divisors ? weights.map((weight, i) => weight / divisors[i]) : weights,
    horvitz,
    request: { region, details: detailsOf(surfaces), unitLength: context.frame.unitLength, cover: "even", network },
  };
}
