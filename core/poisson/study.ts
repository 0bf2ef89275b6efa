// The points, ground and variables that one or several models are fitted to.
import { UserError } from "../errors";
import { errorAt } from "../expression/parse";
import type { Source } from "../formula/formula";
import type { Learned, Lesson, Variable } from "../formula/variables";
import type { Geometry } from "../geometry/geometry";
import { referenceValues } from "../irregular/evidence";
import { ontoNetwork } from "../network/network";
import { rangeOf } from "../numerics/summaries";
import { counted, quotedList } from "../presentation/format";
import { buildQuadrature } from "../quadrature/build";
import { extremesOf } from "../quadrature/extremes";
import { presentFlags } from "../quadrature/missing";
import { insideFlags, type Region } from "../surfaces/region";
import { valuesAt } from "../surfaces/surface";
import { DEFAULT_FOLDS, blockLayout, usualBlockSize, type FoldLayout } from "../validation/folds";
import { keepPoints, readPattern, type Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";
import {
  allVariables,
  compileEvidence,
  readCovariates,
  usableGround,
  type Covariates,
  type Evidence,
} from "./evidence";
import { readMarks, typesOf } from "./marks";
import { sampleOf } from "./sample";
import { pixelsOf, placesOf, type Pixels } from "./schemes/pixels";
import { dummyLayerOf, type FitSettings } from "./settings";
import { readAhead } from "./sweeping";

export interface Study {
  readonly settings: FitSettings;
  readonly evidence: Evidence;
  /** The study area or its subset, and the points in it. */
  readonly region: Region;
  /** The lines of the network, if there is one. */
  readonly network?: Geometry;
  readonly offered: Pattern;
  /** Those of them at which every variable has a value. */
  readonly pattern: Pattern;
  /** The same, for each type. */
  readonly patterns: readonly Pattern[];
  /** The controls or sample sites in the study area. */
  readonly dummies?: Pattern;
  /** The cells of a pixel regression, at whose centres the points' variables are taken. */
  readonly pixels?: Pixels;
  /** Told how far a search over irregular parameters has got. */
  readonly progress?: StepContext["progress"];
  /** The blocks on which a penalty is cross-validated. */
  readonly folds?: FoldLayout;
}

export function regionOf({ subset }: FitSettings, context: StepContext): Promise<Region> {
  return subset === undefined ? context.studyArea() : context.region(subset);
}

export function noGround(evidence: Evidence): UserError {
  const names = [...evidence.covariates.keys()];
  const cause = names.length > 0 ? `on which the terms of ${quotedList(names)} all have values` : "to fit the model on";
  return new UserError("no-ground", `There is no ground ${cause}. Check that the layers overlap the study area.`);
}

/** Takes breaks and knots from the ground used, one call at a time, as one may lie inside another. */
export async function learn(
  sources: readonly Source[],
  covariates: Covariates,
  { region, network, offered }: Pick<Study, "region" | "network"> & Partial<Pick<Study, "offered">>,
  context: StepContext,
  given: Learned = {},
): Promise<Evidence> {
  let learned = given;
  let ground: Region | undefined;
  for (;;) {
    const lessons: Lesson[] = [];
    const warnings: string[] = [];
    const listeners = {
      onLesson: (lesson: Lesson) => lessons.push(lesson),
      warn: (text: string) => warnings.push(text),
    };
    const evidence = compileEvidence(sources, { ...covariates, learned, ...listeners });
    if (lessons.length === 0) {
      for (const warning of warnings) context.warn(warning);
      return evidence;
    }
    ground ??= usableGround(region, evidence);
    const [lesson] = lessons;
    const { unitLength } = context.frame;
    if ("sampled" in lesson) {
      const sample = await sampleOf(lesson.sampled, { region: ground, network, unitLength }, offered?.sites);
      if (sample.weights.length === 0) throw noGround(evidence);
      learned = { ...learned, [lesson.key]: lesson.learn(sample) };
      continue;
    }
    const { key, surface, learn: numbersFrom } = lesson;
    const request = { region: ground, network, details: surface.details, unitLength, cover: "even" } as const;
    const quadrature = await buildQuadrature(request);
    if (quadrature.weights.length === 0) throw noGround(evidence);
    const values = await valuesAt(surface, quadrature.sites);
    const range = network ? rangeOf(values) : await extremesOf(surface, ground, quadrature);
    learned = { ...learned, [key]: numbersFrom({ values, weights: quadrature.weights, range }) };
  }
}

async function requireFinite({ label, surfaces, source }: Variable, pattern: Pattern): Promise<void> {
  for (const surface of surfaces) {
    const infinite = (await valuesAt(surface, pattern.sites)).filter((value) => !Number.isFinite(value)).length;
    if (infinite === 0) continue;
    const message =
      `${label} is not finite at ${counted(infinite, "point")} of "${pattern.name}", so the model has no likelihood. ` +
      "If it takes the logarithm of 0 or divides by 0, add a small constant, as in log(z + 1).";
    throw errorAt(source.text, source.node, "infinite-term", message);
  }
}

async function penaltyFolds({ penalty }: FitSettings, { sites }: Pattern, context: StepContext) {
  if (penalty?.criterion !== "cv") return undefined;
  const size = penalty.blockSize ?? (await usualBlockSize(sites, DEFAULT_FOLDS, context));
  return blockLayout((await context.studyArea()).box, size, DEFAULT_FOLDS, context);
}

/** `sources` are the variables of every model that will be fitted, so that all have the same data. */
export async function prepareStudy(
  settings: FitSettings,
  sources: readonly Source[],
  context: StepContext,
): Promise<Study> {
  let offered = await readPattern(context, settings.points);
  let network: Geometry | undefined;
  if (settings.network !== undefined)
    ({ pattern: offered, network } = await ontoNetwork(context, offered, settings.network));
  const marks = settings.marks === undefined ? null : readMarks(offered, settings.marks);
  const region = await regionOf(settings, context);
  const covariates = await readCovariates(sources, marks, context, settings);
  if (settings.subset !== undefined) offered = keepPoints(offered, await insideFlags(region, offered.sites));
  if (marks) {
    const typed = Uint8Array.from(typesOf(offered, marks), (type) => Number(type >= 0));
    const lost = typed.filter((flag) => !flag).length;
    if (lost > 0) context.warn(`"${marks.field}" is missing at ${counted(lost, "point")}. These are left out.`);
    offered = keepPoints(offered, typed);
  }
  if (offered.features.length === 0) {
    const message = `No point of "${offered.name}" lies in the subset, so there is nothing to fit. Choose a larger one.`;
    throw new UserError("no-points", message, { parameter: "subset" });
  }

  const values = await referenceValues(settings, sources, covariates, offered.sites, region.box);
  const evidence = await learn(sources, covariates, { region, network, offered }, context, values);
  await readAhead({ settings, evidence, region, network, offered }, context);
  const surfaces = allVariables(evidence).flatMap((variable) => variable.surfaces);
  const pixels = await pixelsOf(settings, context);
  const pattern = keepPoints(offered, await presentFlags(surfaces, await placesOf(pixels, offered.sites)));
  if (pattern.features.length === 0) {
    const message =
      `At every point of "${offered.name}", a term of ${quotedList([...evidence.covariates.keys()])} is missing. ` +
      "Check that the layers cover the points, and that no term takes the logarithm or root of a negative number.";
    throw new UserError("no-points", message);
  }
  const types = marks && typesOf(pattern, marks);
  const patterns = evidence.variables.map((_, type) => {
    return types
      ? keepPoints(
          pattern,
          Uint8Array.from(types, (own) => Number(own === type)),
        )
      : pattern;
  });
  for (const [type, variables] of evidence.variables.entries()) {
    const placed = { ...patterns[type], sites: await placesOf(pixels, patterns[type].sites) };
    for (const variable of variables.values()) await requireFinite(variable, placed);
  }
  const layer = dummyLayerOf(settings);
  const dummies = layer === undefined ? undefined : await readPattern(context, layer);
  const folds = await penaltyFolds(settings, pattern, context);
  return { settings, evidence, region, network, offered, pattern, patterns, dummies, pixels, folds };
}
