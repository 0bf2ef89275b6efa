// The Strauss process, whose density is ∝ β^points × γ^(pairs closer than r), on the region alone. It is drawn by the
// Metropolis–Hastings chain of births and deaths (Geyer and Møller 1994), from an empty pattern.
import { UserError } from "../errors";
import { constantSurface } from "../expression/operand";
import { heightOf, widthOf, type Box } from "../geometry/box";
import type { Random } from "../numerics/random";
import { sum } from "../numerics/summaries";
import { formatNumber } from "../presentation/format";
import { buildQuadrature } from "../quadrature/build";
import type { Region } from "../surfaces/region";
import { batchOf, drawOne, type Law } from "./law";
import { poissonSampler } from "./poisson-sampler";

/** Births offered for each point of a Poisson pattern with intensity β. Each point is replaced about as often. */
const SWEEPS = 60;
const FEWEST_BIRTHS = 2000;
const STEPS_AT_ONCE = 2 ** 16;
const MAX_ACTIVITY = 1e6;
const MAX_BUCKETS_ACROSS = 1000;

/** A changing pattern, in square buckets at least r wide, with a border of empty ones. */
class Crowd {
  readonly xy: number[] = [];
  private readonly buckets: (number[] | undefined)[];
  private readonly side: number;
  private readonly columns: number;

  constructor(
    private readonly box: Box,
    private readonly r: number,
    activity: number,
  ) {
    const across = Math.min(MAX_BUCKETS_ACROSS, Math.sqrt(activity) + 1);
    this.side = Math.max(r, Math.max(widthOf(box), heightOf(box)) / across);
    this.columns = Math.floor(widthOf(box) / this.side) + 3;
    this.buckets = Array.from({ length: this.columns * (Math.floor(heightOf(box) / this.side) + 3) });
  }

  private bucketAt(x: number, y: number): number {
    const { box, side } = this;
    return (Math.floor((y - box[1]) / side) + 1) * this.columns + Math.floor((x - box[0]) / side) + 1;
  }

  /** The points closer than r, any at the place itself among them. */
  near(x: number, y: number): number {
    const { buckets, columns, r } = this;
    const centre = this.bucketAt(x, y);
    let count = 0;
    for (let row = centre - columns; row <= centre + columns; row += columns) {
      for (let bucket = row - 1; bucket <= row + 1; bucket++) {
        const held = buckets[bucket];
        for (let i = 0; held && i < held.length; i += 2)
          if ((held[i] - x) ** 2 + (held[i + 1] - y) ** 2 < r * r) count++;
      }
    }
    return count;
  }

  add(x: number, y: number): void {
    this.xy.push(x, y);
    (this.buckets[this.bucketAt(x, y)] ??= []).push(x, y);
  }

  /** `at` is the index of a point's x. */
  remove(at: number): void {
    const [x, y] = [this.xy[at], this.xy[at + 1]];
    const held = this.buckets[this.bucketAt(x, y)] as number[];
    let place = 0;
    while (held[place] !== x || held[place + 1] !== y) place += 2;
    dropPair(held, place);
    dropPair(this.xy, at);
  }
}

function dropPair(xy: number[], at: number): void {
  const y = xy.pop() as number;
  const x = xy.pop() as number;
  if (at === xy.length) return;
  xy[at] = x;
  xy[at + 1] = y;
}

/** Each step offers a birth at the next of `places`, or else a death. `activity` is β × area. */
function evolve(
  crowd: Crowd,
  births: readonly boolean[],
  places: Float64Array,
  activity: number,
  gamma: number,
  random: Random,
): void {
  const { xy } = crowd;
  for (let step = 0, next = 0; step < births.length; step++) {
    const count = xy.length / 2;
    if (births[step]) {
      const x = places[next++];
      const y = places[next++];
      if (random.coarseUniform() * (count + 1) < activity * gamma ** crowd.near(x, y)) crowd.add(x, y);
    } else if (count > 0) {
      const at = 2 * random.below(count);
      if (random.coarseUniform() * activity * gamma ** (crowd.near(xy[at], xy[at + 1]) - 1) < count) crowd.remove(at);
    }
  }
}

/** β and r are in units of the analysis. */
export async function straussLaw(
  region: Region,
  unitLength: number,
  { beta, gamma, r }: { beta: number; gamma: number; r: number },
): Promise<Law> {
  const activity = beta * sum((await buildQuadrature({ region, details: [], unitLength })).weights);
  if (activity > MAX_ACTIVITY) {
    const message = `"beta" times the area is ${formatNumber(activity, 2)}, and the limit is a million. Lower it: it is per square unit.`;
    throw new UserError("too-many-points", message, { parameter: "beta" });
  }
  const uniform = await poissonSampler({ name: "beta", surface: constantSurface(beta), region, unitLength });
  return {
    warning: () => null,
    async *batches(random, nsim) {
      for (let k = 0; k < nsim; k++) {
        const crowd = new Crowd(region.box, r * unitLength, activity);
        for (let left = 2 * Math.max(FEWEST_BIRTHS, Math.ceil(SWEEPS * activity)); left > 0; left -= STEPS_AT_ONCE) {
          const births = Array.from({ length: Math.min(left, STEPS_AT_ONCE) }, () => random.bits() < 0);
          evolve(crowd, births, await drawOne(uniform, random, births.filter(Boolean).length), activity, gamma, random);
        }
        yield batchOf([Float64Array.from(crowd.xy)]);
      }
    },
  };
}
