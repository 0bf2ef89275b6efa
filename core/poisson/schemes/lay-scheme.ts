// Lays the rows that a study's settings ask for.
import { UserError } from "../../errors";
import { total } from "../../fitting/vectors";
import { Random } from "../../numerics/random";
import { SITE_BUDGET, buildQuadrature } from "../../quadrature/build";
import { insideFlags } from "../../surfaces/region";
import { siteCount, type Sites } from "../../surfaces/sites";
import type { StepContext } from "../../workspace/step-context";
import { allVariables, usableFlags } from "../evidence";
import { fixedScheme, keepScheme, type Scheme, type WeightedSites } from "../scheme";
import { designOf, isLogistic, linkOf } from "../settings";
import type { Study } from "../study";
import { bermanTurner, type SchemeRequest } from "./berman-turner";
import { dummyShape, layDummies } from "./dummies";
import { pickRows, pixelRows, rowSites, type PixelRows, type Pixels } from "./pixels";
import { tileArea } from "./tiles";

/** `usable` lacks the sites of `whole` at which a variable is missing. It is the same object if there are none. */
export interface Laid {
  readonly whole: Scheme;
  readonly usable: Scheme;
}

export async function withUsable({ evidence }: Study, whole: Scheme): Promise<Laid> {
  return { whole, usable: keepScheme(whole, await usableFlags(allVariables(evidence), whole.sites)) };
}

/** Values are remembered by their sites, so a step that meets the last scheme again evaluates no covariate. */
let last: { readonly keys: readonly ArrayLike<unknown>[]; readonly scheme: Scheme } | undefined;

const sameItems = (a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean =>
  a.length === b.length && Array.prototype.every.call(a, (item, i) => item === b[i]);

async function quadratureScheme(request: SchemeRequest): Promise<Scheme> {
  const { settings, seed, region, unitLength, points, dummies, raster } = request;
  const plain = JSON.stringify([settings, seed, region.box, unitLength]);
  const keys = [[plain, raster], region.conditions, points.xy, dummies?.xy ?? []];
  const scheme = last?.keys.every((key, i) => sameItems(key, keys[i])) ? last.scheme : await bermanTurner(request);
  last = scheme.weights.length <= SITE_BUDGET / 4 ? { keys, scheme } : undefined;
  return scheme;
}

const evenly = (sites: Sites, weight: number): WeightedSites => ({
  sites,
  weights: new Float64Array(siteCount(sites)).fill(weight),
});

/** Every row has the weight 1/δ, where δ is the intensity of the dummy points: (9.67). */
async function logisticScheme(study: Study, request: SchemeRequest): Promise<Scheme> {
  const { settings, seed, region, unitLength, points, dummies } = request;
  const against = (sites: Sites, weight: number): Scheme => ({
    ...fixedScheme(evenly(sites, weight)),
    presences: study.patterns.map((pattern) => evenly(pattern.sites, weight)),
  });
  if (dummies && study.settings.controls !== undefined) return against(dummies, 1);
  if (dummies) {
    const { weights } = await buildQuadrature({ region, details: [], unitLength });
    return against(dummies, total(weights) / siteCount(dummies));
  }
  const { box } = region;
  const [design, shape] = [
    designOf(settings) ?? "stratified",
    dummyShape(settings, box, siteCount(points), unitLength),
  ];
  const draw = (how: typeof design, stream: number) => ({ xy: layDummies(how, box, shape, new Random(seed, stream)) });
  const all = against(draw(design, 0), tileArea({ box, nx: shape[0], ny: shape[1] }, unitLength));
  let again: readonly [Sites, Sites] | undefined;
  const redraws = design === "poisson" ? undefined : () => (again ??= [draw("stratified", 1), draw("stratified", 2)]);
  return keepScheme({ ...all, redraws }, await insideFlags(region, all.sites));
}

function flagsOf(counts: Float64Array, occupied: boolean): Uint8Array {
  const flags = new Uint8Array(counts.length);
  for (let i = 0; i < flags.length; i++) flags[i] = Number(counts[i] > 0 === occupied);
  return flags;
}

async function pixelScheme(study: Study, pixels: Pixels, unitLength: number): Promise<Laid> {
  const { settings, region, patterns, evidence } = study;
  const { sampleEmpty = 1 } = settings;
  // Keeping a share s of the empty cells multiplies every row's odds by 1/s: (9.69).
  const weighted = ({ cells, sides, areas }: PixelRows): WeightedSites => ({
    sites: rowSites(pixels, cells, sides),
    weights: sampleEmpty < 1 ? areas.map((area) => area / sampleEmpty) : areas,
  });
  const counting = linkOf(settings) === "log";
  const rows = await pixelRows(
    pixels,
    region,
    patterns.map(({ sites }) => sites),
    settings,
    unitLength,
  );
  const usableAt = (some: PixelRows) => usableFlags(allVariables(evidence), weighted(some).sites);
  const occupied = pickRows(rows, flagsOf(rows.counts, true));
  const held = pickRows(occupied, await usableAt(occupied));
  // A row that holds another type is kept whatever this one does there, so its odds need no correction.
  const rowsOfType = (type: number, present: boolean): WeightedSites => {
    const own = pickRows(held, flagsOf(held.ofTypes[type], present));
    const { sites, weights } = weighted(own);
    const [counts, all] = [own.ofTypes[type], own.counts];
    return {
      sites,
      weights: counting ? counts : weights.map((weight, i) => (all[i] > counts[i] ? own.areas[i] : weight)),
    };
  };
  const presences = patterns.map((_, type) => rowsOfType(type, true));
  const heldByOthers =
    counting || patterns.length === 1 ? undefined : patterns.map((_, type) => rowsOfType(type, false));
  const ground = counting ? rows : pickRows(rows, flagsOf(rows.counts, false));
  if (ground.cells.length === 0) {
    const message =
      'Every cell holds a point, so presence tells nothing. Give a smaller "cellSize", or count the points with the "log" link.';
    throw new UserError("no-empty-cells", message, { parameter: "cellSize" });
  }
  const whole = { ...fixedScheme(weighted(ground)), presences, heldByOthers };
  const flags = await usableFlags(allVariables(evidence), whole.sites);
  return { whole, usable: flags.includes(0) ? { ...whole, ...weighted(pickRows(ground, flags)) } : whole };
}

export async function layScheme(study: Study, context: StepContext): Promise<Laid> {
  const { unitLength } = context.frame;
  if (study.pixels) return pixelScheme(study, study.pixels, unitLength);
  const { quadrature: settings = {}, seed = 1, subset } = study.settings;
  const raster = settings.pixel === undefined ? undefined : await context.surface(settings.pixel);
  // A raster's cells are whole wherever they meet the ground. Other schemes are laid on the study area and then cut.
  const region = raster ? study.region : await context.studyArea();
  const request = {
    settings,
    seed,
    region,
    unitLength,
    raster,
    points: study.offered.sites,
    dummies: study.dummies?.sites,
  };
  let scheme = await (isLogistic(study.settings) ? logisticScheme(study, request) : quadratureScheme(request));
  if (subset !== undefined && !raster) scheme = keepScheme(scheme, await insideFlags(study.region, scheme.sites));
  const laid = { dummyPoints: scheme.weights.length - (scheme.dataPoints ?? 0), totalWeight: total(scheme.weights) };
  if (laid.dummyPoints > 0) return withUsable(study, { ...scheme, laid });
  const message = study.dummies
    ? `No point of "${study.dummies.name}" lies on the ground that is fitted, so there is nothing to compare the points with.`
    : 'No dummy point lies on the ground that is fitted. Ask for more with "nd", or leave out "quadrature".';
  throw new UserError("no-ground", message);
}
