import { UserError } from "../errors";
import { coarseUniformFrom, uniformFrom, WeightedChoice, type Random } from "../numerics/random";
import { sum } from "../numerics/summaries";
import { formatNumber, formatPercent } from "../presentation/format";
import { NumberList } from "../numerics/number-list";
import { clipSurface } from "../surfaces/region";
import { valuesAt, type Surface } from "../surfaces/surface";
import { ceilingOver, negativeIntensity, type Ceiling, type IntensityOnGround } from "./ceiling";
import { batchOf, type Law, type PatternBatch } from "./law";

/** No pattern may have more points than this on average. */
export const MAX_POINTS = 1e8;
/** Proposals made and thinned at a time. */
const BATCH = 2 ** 15;
/** Proposals whose random numbers are made at a time, and stay in the cache. */
const RUN = 1024;
/** With a fixed count, this many proposals without one point mean that there is no ground to put it on. */
const HOPELESS = 2 ** 24;
/** Metropolis steps that part an extra point from the one that it copies. */
const MOVES = 24;
const MAX_COPIES = 1e6;
/** A larger share of points than this from above the ceiling is worth a warning. */
const NOTABLE_EXCESS = 0.005;

export function tooManyPoints(name: string, mean: number): UserError {
  const asked = Number.isFinite(mean) ? `about ${formatNumber(mean, 2)}` : "an infinite number of";
  return new UserError(
    "too-many-points",
    `"${name}" would give ${asked} points in each pattern, which is too many: the limit is ` +
      `${formatNumber(MAX_POINTS)}. An intensity is per square unit of the analysis, so check its unit, or fix the count.`,
  );
}

/** Proposals, and how many points each has become. */
interface Thinned {
  readonly xy: Float64Array;
  /** Null if every proposal is one point. */
  readonly copies: Uint32Array | null;
  /** The second and later points of the proposals that became several, in order. */
  readonly extras: Float64Array;
}

/**
 * Poisson patterns by thinning: a proposal from the ceiling is kept with chance λ/height, with λ evaluated at the
 * proposal itself. The heights come from probes, so one may prove too low. Nothing is cut off then: the proposal
 * becomes λ/height points on average, spread by Metropolis steps, which keeps every region's mean count exact.
 */
export class PoissonSampler implements Law {
  /** A rough value of ∫λ, enough to judge the size of a job. */
  readonly roughMean: number;
  private readonly volume: number;
  private readonly choice: WeightedChoice;
  private readonly clipped: Surface;
  /** Used again for each batch: fresh memory costs more than filling it. */
  private proposals = new Float64Array();
  private doubtful = new Uint32Array();
  private readonly words = new Int32Array(4 * RUN);
  private drawn = 0;
  private excess = 0;

  constructor(
    private readonly ground: IntensityOnGround,
    private readonly ceiling: Ceiling,
  ) {
    this.roughMean = ceiling.mass;
    this.volume = sum(ceiling.volumes);
    if (!Number.isFinite(this.volume)) throw tooManyPoints(ground.name, Infinity);
    this.choice = new WeightedChoice(ceiling.volumes);
    this.clipped = clipSurface(ground.surface, ground.region);
  }

  warning(): string | null {
    if (this.excess <= Math.max(5, NOTABLE_EXCESS * this.drawn)) return null;
    return (
      `"${this.ground.name}" has peaks that are too narrow to bound, or infinite, and they hold ` +
      `${formatPercent(this.excess / this.drawn, 2)} of the simulated points. Mean counts are right, but counts on ` +
      `those peaks vary more than a Poisson process's. A form that levels off, such as log(d + 0.1) for log(d), avoids it.`
    );
  }

  async *batches(random: Random, nsim: number, count?: number): AsyncGenerator<PatternBatch> {
    if (count !== undefined) return yield* this.fixedBatches(random, nsim, count);
    if (this.roughMean > MAX_POINTS) throw tooManyPoints(this.ground.name, this.roughMean);
    const perBatch = Math.max(1, Math.floor(BATCH / (this.volume + 1)));
    for (let done = 0; done < nsim; done += perBatch) {
      const starts = new Uint32Array(Math.min(perBatch, nsim - done) + 1);
      if (this.volume > 8 * BATCH) {
        const pieces = [];
        for (let left = random.poisson(this.volume); left > 0; left -= 8 * BATCH) {
          pieces.push((await this.pointsFrom(random, Math.min(left, 8 * BATCH))).slice());
        }
        const { sites } = batchOf(pieces);
        yield { sites, starts: Uint32Array.of(0, sites.xy.length / 2) };
        continue;
      }
      for (let k = 1; k < starts.length; k++) starts[k] = starts[k - 1] + random.poisson(this.volume);
      yield this.gather(await this.thin(random, starts[starts.length - 1]), starts);
    }
  }

  /** Thinned proposals are independent points with density ∝ λ, so patterns are cut from one stream of them. */
  private async *fixedBatches(random: Random, nsim: number, count: number): AsyncGenerator<PatternBatch> {
    if (count > MAX_POINTS) throw tooManyPoints(this.ground.name, count);
    const perBatch = Math.max(1, Math.floor(BATCH / (count + 1)));
    let [proposed, kept] = [this.volume > 0 ? 0 : HOPELESS, 0];
    for (let done = 0; done < nsim; done += perBatch) {
      const starts = new Uint32Array(Math.min(perBatch, nsim - done) + 1).map((_, k) => k * count);
      const xy = new Float64Array(2 * starts[starts.length - 1]);
      for (let filled = 0; filled < xy.length;) {
        if (kept === 0 && proposed >= HOPELESS) throw this.noGround(count);
        const proposals = Math.min(8 * BATCH, Math.ceil((((xy.length - filled) / 2) * (proposed + 1)) / (kept + 1)));
        const points = await this.pointsFrom(random, proposals);
        xy.set(points.subarray(0, xy.length - filled), filled);
        filled += points.length;
        proposed += proposals;
        kept += points.length / 2;
      }
      yield { sites: { xy }, starts };
    }
  }

  private noGround(count: number): UserError {
    return new UserError(
      "no-intensity",
      `"${this.ground.name}" is zero or missing all over this ground, so there is nowhere to put ` +
        `${formatNumber(count)} points. Choose another intensity or another region.`,
    );
  }

  private async pointsFrom(random: Random, proposals: number): Promise<Float64Array> {
    return this.gather(await this.thin(random, proposals), Uint32Array.of(0, proposals)).sites.xy;
  }

  /** Fills `xy` with proposals, and lists those that need thinning with their cells. Returns how many do. */
  private propose(random: Random, xy: Float64Array, doubtful: Uint32Array): number {
    let count = 0;
    for (let first = 0; first < xy.length / 2; first += RUN) {
      const words = this.words.subarray(0, 4 * Math.min(RUN, xy.length / 2 - first));
      random.fill(words);
      count = this.place(words, first, xy, doubtful, count);
    }
    return count / 2;
  }

  /** Makes a proposal of every four random words. Choosing all their cells first lets the look-ups overlap. */
  private place(words: Int32Array, first: number, xy: Float64Array, doubtful: Uint32Array, listed: number): number {
    const { choice } = this;
    const { cells, level } = this.ceiling;
    for (let k = 0; k < words.length; k += 4) words[k] = choice.at(uniformFrom(words[k], words[k + 1]));
    let count = listed;
    for (let k = 0, i = first; k < words.length; k += 4, i++) {
      const cell = words[k];
      const west = cells[4 * cell];
      const south = cells[4 * cell + 1];
      xy[2 * i] = west + coarseUniformFrom(words[k + 2]) * (cells[4 * cell + 2] - west);
      xy[2 * i + 1] = south + coarseUniformFrom(words[k + 3]) * (cells[4 * cell + 3] - south);
      if (level[cell]) continue;
      doubtful[count++] = i;
      doubtful[count++] = cell;
    }
    return count;
  }

  private async thin(random: Random, proposals: number): Promise<Thinned> {
    if (2 * proposals > this.proposals.length) {
      this.proposals = new Float64Array(3 * proposals);
      this.doubtful = new Uint32Array(3 * proposals);
    }
    const [xy, doubtful] = [this.proposals.subarray(0, 2 * proposals), this.doubtful];
    const count = this.propose(random, xy, doubtful);
    if (count === 0) return { xy, copies: null, extras: new Float64Array() };
    const tested = new Float64Array(2 * count);
    for (let k = 0; k < tested.length; k += 2) {
      tested[k] = xy[2 * doubtful[k]];
      tested[k + 1] = xy[2 * doubtful[k] + 1];
    }
    const values = await valuesAt(this.clipped, { xy: tested });
    const copies = new Uint32Array(proposals).fill(1);
    const walkers: Walker[] = [];
    for (let k = 0; k < count; k++) {
      const cell = doubtful[2 * k + 1];
      const ratio = values[k] / this.ceiling.heights[cell];
      if (ratio < 0) throw negativeIntensity(this.ground.name, values[k]);
      if (ratio > MAX_COPIES) throw this.unbounded();
      const points = (copies[doubtful[2 * k]] = ratio + random.coarseUniform());
      for (let copy = 2; copy <= points; copy++) {
        walkers.push({ x: tested[2 * k], y: tested[2 * k + 1], value: values[k], cell });
      }
    }
    this.excess += walkers.length;
    return { xy, copies, extras: await this.walk(random, walkers) };
  }

  private unbounded(): UserError {
    return new UserError(
      "unbounded-intensity",
      `"${this.ground.name}" has a peak that is infinite, or too high and narrow to simulate from. ` +
        `Cap it with pmin(…), or use a form that levels off, such as log(d + 0.1) for log(d).`,
    );
  }

  /** Moves each walker within its cell by Metropolis steps of many lengths, whose target is λ less the height. */
  private async walk(random: Random, walkers: Walker[]): Promise<Float64Array> {
    const { cells, heights } = this.ceiling;
    for (let move = 0; move < MOVES && walkers.length > 0; move++) {
      const trials = new NumberList(2 * walkers.length);
      const reach = 1 / (1 << (move % 12));
      for (const { x, y, cell } of walkers) {
        const dx = (random.uniform() - 0.5) * reach * (cells[4 * cell + 2] - cells[4 * cell]);
        trials.addPair(x + dx, y + (random.uniform() - 0.5) * reach * (cells[4 * cell + 3] - cells[4 * cell + 1]));
      }
      const xy = trials.values();
      const values = await valuesAt(this.clipped, { xy });
      walkers.forEach((walker, k) => {
        const [x, y, at, height] = [xy[2 * k], xy[2 * k + 1], 4 * walker.cell, heights[walker.cell]];
        const inCell = x > cells[at] && y > cells[at + 1] && x < cells[at + 2] && y < cells[at + 3];
        const accepted = values[k] - height > random.uniform() * (walker.value - height);
        if (inCell && accepted) Object.assign(walker, { x, y, value: values[k] });
      });
    }
    return Float64Array.from(walkers.flatMap(({ x, y }) => [x, y]));
  }

  /** The points that the proposals became. Pattern k had the proposals from firsts[k] up to firsts[k + 1]. */
  private gather({ xy, copies, extras }: Thinned, firsts: Uint32Array): PatternBatch {
    const total = copies ? sum(copies) : xy.length / 2;
    this.drawn += total;
    if (!copies) return { sites: { xy }, starts: firsts };
    const points = new Float64Array(2 * total);
    const starts = new Uint32Array(firsts.length);
    for (let k = 1, length = 0, extra = 0; k < firsts.length; k++) {
      for (let i = firsts[k - 1]; i < firsts[k]; i++) {
        for (let copy = 0; copy < copies[i]; copy++) {
          points[length++] = copy === 0 ? xy[2 * i] : extras[extra++];
          points[length++] = copy === 0 ? xy[2 * i + 1] : extras[extra++];
        }
      }
      starts[k] = length / 2;
    }
    return { sites: { xy: points }, starts };
  }
}

/** An extra point on its way from the proposal that it copies. */
interface Walker {
  x: number;
  y: number;
  value: number;
  readonly cell: number;
}

/** Prepares to draw Poisson patterns from a surface on a region. No point falls where the surface has no value. */
export async function poissonSampler(ground: IntensityOnGround): Promise<PoissonSampler> {
  return new PoissonSampler(ground, await ceilingOver(ground));
}
