// The distribution of a covariate on ground with more detail than a quadrature can hold. The ground passes a part at a
// time, and only narrow bins of its values are kept.
import { rescale } from "../fitting/vectors";
import { Random } from "../numerics/random";
import { concatenate } from "../numerics/summaries";
import { areaOf, blocksOver, divideBox, latticeSites } from "../quadrature/lattice";
import type { Quadrature } from "../quadrature/quadrature";
import { exactStrips } from "../quadrature/strips";
import { inPassing } from "../surfaces/passing-sites";
import { insideFlags } from "../surfaces/region";
import { indicesOf, pickValues } from "../surfaces/sites";
import { detailsOf, valuesAt } from "../surfaces/surface";
import { weakCache } from "../weak-cache";
import { GroundValues } from "./ground-values";
import { requireUsableBaseline, type Study } from "./study";
import type { Range } from "./value-distribution";

const BINS = 2 ** 18;
/** The bins reach this share of the sampled range beyond each end. Rarer values share the outermost. */
const MARGIN = 0.25;
const MOST_EXACT_CELLS = 2 ** 26;
/** Where no sum is exact, each of two independent sets has this many sites. */
const LATTICE_SITES = 2 ** 24;
const BATCH_SITES = 2 ** 15;

export const binWidthFor = ([least, greatest]: Range): number => ((1 + 2 * MARGIN) * (greatest - least)) / BINS;

class Bins {
  /** For each bin in turn: Σ area, Σ mass and Σ area × value. */
  private readonly sums = new Float64Array(3 * BINS);

  constructor(
    private readonly study: Study,
    private readonly range: Range,
  ) {}

  async add({ sites, weights }: Pick<Quadrature, "sites" | "weights">): Promise<void> {
    const { covariates, baseline, horvitz } = this.study;
    const values = await valuesAt(covariates[0].surface, sites);
    const factors = baseline && (await valuesAt(baseline.surface, sites));
    if (baseline && factors)
      requireUsableBaseline(
        baseline.name,
        factors.filter((_, i) => weights[i] > 0),
      );
    const [{ sums, range }, perUnit] = [this, 1 / binWidthFor(this.range)];
    const origin = range[0] - MARGIN * (range[1] - range[0]);
    for (let i = 0; i < values.length; i++) {
      const factor = factors ? factors[i] : 1;
      if (!Number.isFinite(values[i] + factor)) continue;
      const at = 3 * Math.max(0, Math.min(BINS - 1, Math.floor((values[i] - origin) * perUnit)));
      sums[at] += weights[i];
      sums[at + 1] += horvitz ? weights[i] : weights[i] * factor;
      sums[at + 2] += weights[i] * values[i];
    }
  }

  ground(): GroundValues {
    const used = indicesOf(new Uint8Array(BINS).map((_, bin) => Number(this.sums[3 * bin] > 0))).map((bin) => 3 * bin);
    const [areas, masses, moments] = [0, 1, 2].map((k) => pickValues(this.sums.subarray(k), used));
    return new GroundValues(
      moments.map((moment, i) => moment / areas[i]),
      areas,
      masses,
      this.range,
      false,
    );
  }
}

async function addLattices(sets: readonly Bins[], { request: { region, details, unitLength } }: Study): Promise<void> {
  const blocks = blocksOver(region.box, [...details, ...detailsOf(region.conditions)]);
  const [random, perBlock] = [new Random(1), LATTICE_SITES / blocks.length];
  for (const block of blocks) {
    const boxes = divideBox(block, Math.ceil(Math.sqrt(perBlock / BATCH_SITES)));
    const count = Math.ceil(perBlock / boxes.length);
    for (const box of boxes) {
      for (const bins of sets) {
        await inPassing(latticeSites([{ box, count }], random), async (sites) => {
          const [weights, area] = [new Float64Array(await insideFlags(region, sites)), areaOf(box, unitLength) / count];
          rescale(weights, area);
          await bins.add({ sites, weights });
        });
      }
    }
  }
}

function merged(first: GroundValues, second: GroundValues): GroundValues {
  const both = (part: "values" | "areas" | "masses") => concatenate([first[part], second[part]]);
  const [areas, masses] = [both("areas"), both("masses")];
  for (const weights of [areas, masses]) rescale(weights, 1 / 2);
  return new GroundValues(both("values"), areas, masses, first.range, false);
}

export interface SweptGround {
  readonly whole: GroundValues;
  /** From half of the sites, to measure the error by. Absent if `whole` is exact. */
  readonly half?: GroundValues;
  readonly sites: number;
}

async function sweepGround(study: Study, range: Range): Promise<SweptGround> {
  const strips = exactStrips(study.request, MOST_EXACT_CELLS);
  if (strips) {
    const bins = new Bins(study, range);
    let sites = 0;
    for await (const strip of strips) {
      await bins.add(strip);
      sites += strip.weights.length;
    }
    return { whole: bins.ground(), sites };
  }
  const sets = [0, 1].map(() => new Bins(study, range));
  await addLattices(sets, study);
  const [half, other] = sets.map((bins) => bins.ground());
  return { whole: merged(half, other), half, sites: 2 * LATTICE_SITES };
}

const swept = weakCache<Promise<SweptGround>>();

/** `sampled` is the same ground on the finest quadrature. A change of bandwidth does not sweep it again. */
export function sweptGround(study: Study, sampled: GroundValues): Promise<SweptGround> {
  return swept([sampled], () => sweepGround(study, sampled.range));
}
