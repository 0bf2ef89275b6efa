// From a step's parameters to the numbers that a Cox model is fitted to.
import { UserError } from "../errors";
import { buildDesign } from "../formula/design";
import type { Formula, Source } from "../formula/formula";
import { sum } from "../numerics/summaries";
import { readCovariates } from "../poisson/evidence";
import { learn, noGround } from "../poisson/study";
import { counted, formatPercent, quotedList, withUnit } from "../presentation/format";
import { areaUnit, lengthUnit } from "../presentation/units";
import type { Region } from "../surfaces/region";
import { unitOf, type Surface } from "../surfaces/surface";
import { keepPoints, readPattern, type Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";
import { cellMeans } from "./cell-means";
import { borderDistances, constructedCovariate, limitsOf } from "./curves";
import { MAX_CELLS, areasIn, cellCount, cellsAt, latticeOver, type Lattice } from "./lattice";
import { effectSettings, settingsOf } from "./priors";
import { readResponse } from "./responses";
import { isField, type CoxData, type CoxSpec, type Curve, type Effect, type EffectSpec, type Response } from "./types";

export interface CoxRequest extends Omit<CoxSpec, "formula"> {
  readonly points: string;
  readonly formula: Formula;
  readonly sources: readonly Source[];
  readonly doubts: readonly string[];
}

/** What can be known of a model without a pass over its covariates. */
export interface Outline {
  readonly region: Region;
  readonly lattice: Lattice;
  readonly pattern: Pattern;
  /** Without their curves. */
  readonly effects: readonly Effect[];
  /** The covariates of the formula and of the curves. */
  readonly covariates: ReadonlyMap<string, Surface>;
}

const MAX_HYPERPARAMETERS = 16;
/** Of the model matrix, which is dense. */
const MAX_ENTRIES = 1e7;

export async function readOutline(request: CoxRequest, context: StepContext): Promise<Outline> {
  const region = await context.studyArea();
  const lattice = latticeOver(region.box, request, context.frame.unitLength);
  const pattern = await readPattern(context, request.points);
  const covariates = new Map((await readCovariates(request.sources, null, context)).covariates);
  const specs = Object.entries(request.effects ?? {});
  const refuse = (message: string) => new UserError("bad-parameter", message, { parameter: "effects" });
  for (const [name, spec] of specs) {
    if ("limits" in spec && spec.limits && !(spec.limits[0] < spec.limits[1])) {
      throw refuse(`The "limits" of the effect "${name}" must be a lower number and then a higher one.`);
    }
    if (spec.type === "rw2d" && lattice.columns * lattice.rows < 2) {
      throw refuse(`The walk "${name}" needs more than one cell. Use smaller cells.`);
    }
    if (spec.type !== "rw1") continue;
    const surface = await context.surface(spec.covariate);
    if (surface.scale.type === "category") {
      throw refuse(
        `"${spec.covariate}" is categorical, so the effect "${name}" can be no curve of it. Put it in the formula.`,
      );
    }
    covariates.set(spec.covariate, surface);
  }
  const fields = specs.filter(([, spec]) => isField(spec)).length;
  // A factorisation grows with the square of the number of fields.
  if (fields ** 2 * cellCount(lattice) > MAX_CELLS) {
    const size = `${counted(fields, "field")} on ${counted(cellCount(lattice), "cell")}`;
    const message = `A model of ${size} needs too much memory. Use larger cells, or fewer fields.`;
    throw new UserError("model-too-large", message, { parameter: "effects" });
  }
  const nearest = specs.filter(([, { type }]) => type === "nearest").map(([name]) => name);
  if (nearest.length > 1) throw refuse(`${quotedList(nearest)} are curves of the same distance. Keep one.`);
  const effects = specs.map(([name, spec]) => effectSettings(name, spec, region.box, lattice));
  return { region, lattice, pattern, effects, covariates };
}

export async function readResponses(
  request: CoxRequest,
  { lattice, pattern, effects }: Outline,
  context: StepContext,
): Promise<Response[]> {
  const setting = { own: pattern, lattice, effects: effects.map(({ name }) => name) };
  const responses: Response[] = [];
  for (const [name, spec] of Object.entries(request.responses ?? {})) {
    responses.push(await readResponse(name, spec, setting, context));
  }
  const free = settingsOf({ effects, responses }).filter((each) => typeof each.setting !== "number").length;
  if (free <= MAX_HYPERPARAMETERS) return responses;
  const message = `The model has ${free} free hyperparameters. The limit is ${MAX_HYPERPARAMETERS}: fix some at a number.`;
  throw new UserError("model-too-large", message, { parameter: "effects" });
}

/** The points in cells that have a count, and those counts. */
export function countPoints(lattice: Lattice, offered: Pattern, areas: Float64Array): [Pattern, Float64Array] {
  const cells = cellsAt(lattice, offered.sites.xy);
  const counts = new Float64Array(areas.length);
  const kept = new Uint8Array(cells.length);
  for (let i = 0; i < cells.length; i++) if (areas[cells[i]] > 0) counts[cells[i]] += kept[i] = 1;
  return [keepPoints(offered, kept), counts];
}

async function curveOf(
  name: string,
  spec: EffectSpec,
  { lattice, region, pattern, covariates }: Outline,
  { areas, means }: { areas: Float64Array; means: ReadonlyMap<string, Float64Array> },
  context: StepContext,
): Promise<Curve | undefined> {
  if (spec.type !== "rw1" && spec.type !== "nearest") return undefined;
  const binned = (values: Float64Array) => ({
    values,
    bins: spec.bins,
    limits: spec.limits ?? limitsOf(name, values, areas),
  });
  if (spec.type === "rw1") {
    const unit = unitOf(covariates.get(spec.covariate) as Surface);
    return { ...binned(means.get(spec.covariate) as Float64Array), title: spec.covariate, unit };
  }
  const distances = constructedCovariate(lattice, pattern.sites.xy);
  const borders = spec.edge ? await borderDistances(lattice, region) : undefined;
  const values = borders ? distances.map((distance, i) => (borders[i] < distance ? NaN : distance)) : distances;
  return { ...binned(values), title: "Distance to the nearest point", unit: lengthUnit(context.frame), borders };
}

export async function readData(request: CoxRequest, outline: Outline, context: StepContext): Promise<CoxData> {
  const { region, lattice, pattern: offered, covariates } = outline;
  const specs = Object.values(request.effects ?? {});
  const evidence = await learn(
    request.sources,
    { covariates, marks: null, markNames: [], siteFields: [] },
    { region },
    context,
  );
  const design = buildDesign(request.formula, evidence.variables[0], "treatment");
  if (design.columns.length * cellCount(lattice) > MAX_ENTRIES) {
    const size = `${counted(design.columns.length, "coefficient")} on ${counted(cellCount(lattice), "cell")}`;
    throw new UserError("model-too-large", `A model of ${size} is too large to fit. Use larger cells, or fewer terms.`);
  }
  const curved = [...new Set(specs.flatMap((spec) => (spec.type === "rw1" ? [spec.covariate] : [])))];
  const surfaces = curved.map((name) => covariates.get(name) as Surface);
  const { columns, offset, others, covered } = await cellMeans(lattice, region, design, surfaces, request.subdivide);
  const inside = await areasIn(lattice, region);
  const areas = inside.map((area, i) => (covered[i] ? area : 0));
  if (sum(areas) === 0) throw noGround(evidence);

  const [pattern, counts] = countPoints(lattice, offered, areas);
  const [lostPoints, lostArea] = [offered.features.length - pattern.features.length, sum(inside) - sum(areas)];
  const cause =
    covariates.size > 0
      ? `no part's centre lies in the study area and has a value of ${quotedList([...covariates.keys()])}`
      : "the study area has no area";
  if (pattern.features.length === 0) {
    const message = `Every point of "${offered.name}" lies in a cell where ${cause}. Check that the layers overlap.`;
    throw new UserError("no-points", message);
  }
  if (lostPoints > 0 || lostArea > 0.01 * sum(inside)) {
    const ground = `${withUnit(lostArea, areaUnit(context.frame), 3)} (${formatPercent(lostArea / sum(inside), 2)} of the ground)`;
    context.warn(
      `${counted(lostPoints, "point")} of "${offered.name}" and ${ground} are left out, in cells where ${cause}.`,
    );
  }

  const used = { ...outline, pattern };
  const cells = { areas, means: new Map(curved.map((name, k) => [name, others[k]])) };
  const effects: Effect[] = [];
  for (const [k, effect] of outline.effects.entries()) {
    effects.push({ ...effect, curve: await curveOf(effect.name, specs[k], used, cells, context) });
  }
  return {
    points: offered.name,
    terms: request.formula,
    learned: evidence.learned,
    lattice,
    areas,
    counts,
    fixed: { names: design.columns.map(({ name }) => name), columns, offset, restrained: [] },
    effects,
    responses: await readResponses(request, used, context),
  };
}
