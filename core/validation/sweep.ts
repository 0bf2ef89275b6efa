// Tallies maps over the ground: exactly where they are made of cells and polygons, else until the tallies settle.
import { buildQuadrature } from "../quadrature/build";
import { budgetWarning, converge } from "../quadrature/converge";
import { keepSites, type Quadrature } from "../quadrature/quadrature";
import { exactStrips } from "../quadrature/strips";
import type { Region } from "../surfaces/region";
import type { Sites } from "../surfaces/sites";
import { detailsOf, valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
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
  /** The maps are slow to evaluate, so large rasters are sampled rather than summed. */
  readonly costly?: boolean;
  /** One coarse sample will do, as the tallies only steer a choice. */
  readonly draft?: boolean;
}

const COSTLY_CELLS = 2 ** 18;

export function flagsOf(values: Float64Array, wanted: number): Uint8Array {
  const flags = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) if (values[i] === wanted) flags[i] = 1;
  return flags;
}

/** One tally for each trial. */
export async function sweep(trials: readonly Trial[], options: SweepOptions, context: StepContext): Promise<Tally[]> {
  const { region, foldOf } = options;
  const start = () =>
    Promise.all(trials.map(async ({ surface, points }) => new Tally(await valuesAt(surface, points))));
  async function add(tallies: Tally[], whole: Quadrature): Promise<Tally[]> {
    const folds = foldOf && (await valuesAt(foldOf, whole.sites));
    for (const fold of new Set(trials.map((trial) => trial.fold))) {
      const { sites, weights } = folds && fold !== undefined ? keepSites(whole, flagsOf(folds, fold)) : whole;
      if (weights.length === 0) continue;
      for (const [i, trial] of trials.entries())
        if (trial.fold === fold) tallies[i].add(await valuesAt(trial.surface, sites), weights);
    }
    return tallies;
  }

  // An even cover does not follow contours. Without them, the maps of all folds share one quadrature.
  const details = detailsOf([...trials.map(({ surface }) => surface), ...(foldOf ? [foldOf] : [])]).filter(
    ({ type }) => type !== "contour",
  );
  const request = { region, details, unitLength: context.frame.unitLength, cover: "even" } as const;
  if (options.draft) return add(await start(), await buildQuadrature(request, 0));
  const strips = exactStrips(request, options.costly ? COSTLY_CELLS : undefined);
  if (strips) {
    const tallies = await start();
    for await (const strip of strips) await add(tallies, strip);
    return tallies;
  }
  const converged = await converge<Tally[]>(request, {
    compute: async (quadrature) => add(await start(), quadrature),
    change: (coarse, fine) => Math.max(...fine.map((tally, i) => options.change(coarse[i], tally) || 0)),
  });
  const warning = budgetWarning(converged, options.aim);
  if (warning) context.warn(warning);
  return converged.value;
}
