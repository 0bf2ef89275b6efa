// Tallies maps over the ground: exactly where they are made of cells and polygons, else until the tallies settle.
import { budgetWarning, converge } from "../quadrature/converge";
import { keepSites, type Quadrature } from "../quadrature/quadrature";
import { exactStrips } from "../quadrature/strips";
import { weakCache } from "../weak-cache";
import type { Region } from "../surfaces/region";
import type { Sites } from "../surfaces/sites";
import { detailsOf, valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { evenSample } from "./even-sample";
import { Tally } from "./tally";

/** A map, and the points to judge it by. With `fold`, only the ground of that fold counts. */
export interface Trial {
  readonly surface: Surface;
  readonly points: Sites;
  readonly fold?: number;
}

export interface SweepOptions {
  readonly region: Region;
  /** The index of the fold at each place. */
  readonly foldOf?: Surface;
  /** How far two tallies of a trial differ, where 1 is the largest error that is acceptable. */
  change(coarse: Tally, fine: Tally): number;
  /** The acceptable error in words. */
  readonly aim: string;
  /** The maps are slow to evaluate, so all but small rasters get one sample. */
  readonly costly?: boolean;
  /** One even sample of this level, with no check of its error. Level 1 leaves about 0.001 in an AUC, and level 0 twice that. */
  readonly sample?: 0 | 1;
}

/** Rasters with up to this many cells are always summed exactly. */
const FEW_CELLS = 2 ** 17;
const COSTLY_LEVEL = 1;

export function flagsOf(values: Float64Array, wanted: number): Uint8Array {
  const flags = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) if (values[i] === wanted) flags[i] = 1;
  return flags;
}

const parts = weakCache<Map<number, Promise<Quadrature>>>();
const samples = weakCache<Promise<Quadrature>[]>();

/** Maps that meet the same part again share the values of their evidence. */
function partOf(whole: Quadrature, foldOf: Surface, fold: number): Promise<Quadrature> {
  const known = parts([whole, foldOf], () => new Map());
  const part = known.get(fold) ?? valuesAt(foldOf, whole.sites).then((folds) => keepSites(whole, flagsOf(folds, fold)));
  known.set(fold, part);
  return part;
}

/** It pays no heed to the maps, so that one sample serves all that are judged on the same folds. */
function sampleOf({ region, foldOf }: SweepOptions, level: number, unitLength: number): Promise<Quadrature> {
  const build = () => evenSample(region, unitLength, level, foldOf?.details);
  return foldOf ? (samples([foldOf, ...region.conditions], () => [])[level] ??= build()) : build();
}

/** One tally for each trial. */
export async function sweep(trials: readonly Trial[], options: SweepOptions, context: StepContext): Promise<Tally[]> {
  const { region, foldOf, sample, costly } = options;
  const { unitLength } = context.frame;
  const start = () =>
    Promise.all(trials.map(async ({ surface, points }) => new Tally(await valuesAt(surface, points))));
  async function add(tallies: Tally[], whole: Quadrature): Promise<Tally[]> {
    for (const [i, { surface, fold }] of trials.entries()) {
      const { sites, weights } = foldOf && fold !== undefined ? await partOf(whole, foldOf, fold) : whole;
      if (weights.length > 0) tallies[i].add(await valuesAt(surface, sites), weights);
    }
    return tallies;
  }

  // An even cover does not follow contours. Without them, the maps of all folds share one quadrature.
  const details = detailsOf([...trials.map(({ surface }) => surface), ...(foldOf ? [foldOf] : [])]).filter(
    ({ type }) => type !== "contour",
  );
  const request = { region, details, unitLength, cover: "even" } as const;
  const strips = sample === 0 ? null : exactStrips(request, costly || sample ? FEW_CELLS : undefined);
  if (strips) {
    const tallies = await start();
    for await (const strip of strips) await add(tallies, strip);
    return tallies;
  }
  // A forest's map is rough at every scale, so finer samples would cost much and never quite agree.
  const level = sample ?? (costly ? COSTLY_LEVEL : undefined);
  if (level !== undefined) return add(await start(), await sampleOf(options, level, unitLength));
  const converged = await converge<Tally[]>(request, {
    compute: async (quadrature) => add(await start(), quadrature),
    change: (coarse, fine) => Math.max(...fine.map((tally, i) => options.change(coarse[i], tally) || 0)),
  });
  const warning = budgetWarning(converged, options.aim);
  if (warning) context.warn(warning);
  return converged.value;
}
