// Integrates one fitted intensity over the ground far more finely than memory could hold: a block at a time, with
// sites in proportion to the intensity. Every patch gets two independent lattices, whose difference measures the error.
import { addScaled } from "../fitting/vectors";
import type { Design } from "../formula/design";
import { columnTotals, evaluateDesign } from "../formula/design-values";
import type { Variable } from "../formula/variables";
import type { Box } from "../geometry/box";
import { inOrder } from "../in-order";
import { Random } from "../numerics/random";
import { sum } from "../numerics/summaries";
import { areaOf, blocksOver, divideBox, latticeSites, type Patch } from "../quadrature/lattice";
import { inPassing } from "../surfaces/passing-sites";
import { insideFlags, type Region } from "../surfaces/region";
import type { Sites } from "../surfaces/sites";
import type { Detail, Surface } from "../surfaces/surface";
import type { Estimate } from "./estimate";
import { usableFlags } from "./evidence";
import { exponentials, logIntensity } from "./prediction";
import { SiteStore } from "./site-store";

export interface SweepRequest {
  readonly region: Region;
  readonly details: readonly Detail[];
  readonly unitLength: number;
  readonly design: Design;
  readonly fit: Estimate;
  /** Variables that must have values, though the design does not read them. */
  readonly others: readonly Variable[];
  /** About how many points the intensity expects. */
  readonly expected: number;
  /** The standard deviation to aim for in ∫λ. */
  readonly aim: number;
  /** What an earlier sweep found. */
  readonly roughness?: number;
  /** About how many sites to keep, and the surfaces whose values go with them. */
  readonly keep: { readonly count: number; readonly surfaces: readonly Surface[] };
}

/** What one of the two sets of lattices found. */
export interface Replicate {
  /** ∫ λ Zⱼ for each column, then ∫λ, then the area. */
  readonly totals: Float64Array;
  /** An even share of its sites. */
  readonly kept: SiteStore;
}

export interface Sweep {
  readonly replicates: readonly Replicate[];
  readonly sites: number;
  /** The standard deviation of the replicates' mean ∫λ. */
  readonly deviation: number;
  /** The variance for each expected point, scaled to one site for each. */
  readonly roughness: number;
  /** The budget of sites held it back. */
  readonly capped: boolean;
}

/** No sweep has many more sites than this. */
const SWEEP_BUDGET = 2 ** 27;
/** With this many sites for each point, even white noise moves a coefficient by only 0.02 standard errors. */
const LEAST_DENSITY = 2500;
/** The variance falls about as this power of the number of sites: faster than for independent ones. */
const RATE = 1.3;
/** A guess to start with, which counts as this share of the ground. */
const [USUAL_ROUGHNESS, GUESS_SHARE] = [0.1, 0.005];
const PATCHES_ACROSS = 12;
/** A patch's share of the sites is judged from this many. */
const SCOUTS = 8;
/** This share of the sites is spread evenly, for the area, and for what the scouts miss. */
const EVEN_SHARE = 0.15;
const BATCH_SITES = 2 ** 15;
const BLOCKS_AHEAD = 2;

/** λ at each site, with NaN on ground that is not used. */
async function intensityOn({ region, design, fit, others }: SweepRequest, sites: Sites) {
  const values = await evaluateDesign(design, sites);
  const intensity = exponentials(logIntensity(values, fit));
  const tests = [];
  if (region.conditions.length > 0) tests.push(await insideFlags(region, sites));
  if (others.length > 0) tests.push(await usableFlags(others, sites));
  for (const flags of tests) for (let i = 0; i < flags.length; i++) if (!flags[i]) intensity[i] = NaN;
  return { values, intensity };
}

/** Turns λ into the count that each site stands for, with 0 on ground not used. Adds the counts and areas to `sums`. */
function weigh(intensity: Float64Array, from: number, to: number, weight: number, sums: Float64Array): void {
  let total = 0;
  let used = 0;
  for (let i = from; i < to; i++) {
    const count = intensity[i] * weight;
    if (count >= 0) used++;
    total += intensity[i] = count >= 0 ? count : 0;
  }
  sums[0] = total;
  sums[1] = used * weight;
}

/** Roughly how many points each patch of a block expects. */
async function scout(request: SweepRequest, block: Box, random: Random) {
  const boxes = divideBox(block, PATCHES_ACROSS);
  const sites = latticeSites(
    boxes.map((box) => ({ box, count: SCOUTS })),
    random,
  );
  const { intensity } = await intensityOn(request, sites);
  const sums = new Float64Array(2);
  return boxes.map((box, k) => {
    weigh(intensity, k * SCOUTS, (k + 1) * SCOUTS, areaOf(box, request.unitLength) / SCOUTS, sums);
    return { box, expected: sums[0] };
  });
}

/** Runs of patches that make a batch when each is taken twice. A patch that is too large is divided. */
function batchesOf(patches: readonly Patch[]): Patch[][] {
  const batches: Patch[][] = [];
  let room = 0;
  for (const patch of patches) {
    const parts =
      2 * patch.count > BATCH_SITES ? divideBox(patch.box, Math.sqrt((2 * patch.count) / BATCH_SITES)) : [patch.box];
    for (const box of parts) {
      const count = Math.ceil(patch.count / parts.length);
      if (2 * count > room) {
        batches.push([]);
        room = BATCH_SITES;
      }
      batches[batches.length - 1].push({ box, count });
      room -= 2 * count;
    }
  }
  return batches;
}

/**
 * Adds a batch to both replicates, and keeps one site in `step`. `sites` cover the patches twice. Returns its ∫λ, the
 * variance of that, and its size.
 */
async function addBatch(
  request: SweepRequest,
  patches: readonly Patch[],
  sites: Sites,
  replicates: readonly Replicate[],
  step: number,
  random: Random,
) {
  const { values, intensity } = await intensityOn(request, sites);
  const [sums, gaps] = [new Float64Array(2), new Float64Array(patches.length)];
  const columns = request.design.columns.length;
  let [start, expected] = [0, 0];
  for (const [r, { totals, kept }] of replicates.entries()) {
    const [first, picked, weights] = [start, [] as number[], [] as number[]];
    let next = start + random.below(step);
    patches.forEach(({ box, count }, k) => {
      const weight = areaOf(box, request.unitLength) / count;
      for (; next < start + count; next += step) {
        if (Number.isNaN(intensity[next])) continue;
        picked.push(next);
        weights.push(weight * step);
      }
      weigh(intensity, start, (start += count), weight, sums);
      totals[columns] += sums[0];
      totals[columns + 1] += sums[1];
      expected += sums[0] / 2;
      gaps[k] += (r === 0 ? sums[0] : -sums[0]) / 2;
    });
    addScaled(totals, 1, columnTotals(values, intensity, first, start));
    await kept.add(sites, picked, weights);
  }
  return { expected, variance: sum(gaps.map((gap) => gap * gap)), sites: start };
}

/** Each block's density of sites follows from the roughness of those before it, so the sums stay unbiased. */
export async function sweep(request: SweepRequest, seed: number, progress: (fraction: number) => void): Promise<Sweep> {
  const { region, details, design, expected, aim, keep } = request;
  const blocks = blocksOver(region.box, details);
  const replicates = [0, 1].map(() => ({
    totals: new Float64Array(design.columns.length + 2),
    kept: new SiteStore(keep.surfaces),
  }));
  const guessed = (request.roughness === undefined ? GUESS_SHARE : 1) * expected;
  const seen = { expected: guessed, scaled: guessed * (request.roughness ?? USUAL_ROUGHNESS) };
  const random = new Random(seed);
  const room = new Float64Array(2 * BATCH_SITES);
  let [sites, variance, capped] = [0, 0, false];
  await inOrder(
    blocks.length,
    BLOCKS_AHEAD,
    (b) => scout(request, blocks[b], new Random(seed, b + 1)),
    async (scouted, b) => {
      const wanted = (((seen.scaled / seen.expected) * expected) / aim ** 2) ** (1 / RATE);
      // A fit that is far out may expect many times too many points.
      const most = sites < 2 * SWEEP_BUDGET ? SWEEP_BUDGET / expected : 1;
      const density = Math.min(most, Math.max(wanted, LEAST_DENSITY, keep.count / expected));
      capped = density < wanted;
      const even = (EVEN_SHARE * expected) / (blocks.length * scouted.length);
      const patches = scouted.map(({ box, expected: own }) => {
        return { box, count: Math.ceil((density * ((1 - EVEN_SHARE) * Math.min(own, expected) + even)) / 2) };
      });
      const step = Math.max(1, Math.round((density * expected) / keep.count));
      for (const batch of batchesOf(patches)) {
        const found = await inPassing(latticeSites([...batch, ...batch], random, room), (twice) =>
          addBatch(request, batch, twice, replicates, step, random),
        );
        sites += found.sites;
        variance += found.variance;
        seen.expected += found.expected;
        seen.scaled += found.variance * density ** RATE;
      }
      // Reading takes about as long as the sites do.
      progress(((b + 1) / blocks.length + Math.min(1, (seen.expected - guessed) / expected)) / 2);
    },
  );
  return { replicates, sites, deviation: Math.sqrt(variance), roughness: seen.scaled / seen.expected, capped };
}
