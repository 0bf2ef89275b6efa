import { heightOf, widthOf } from "../geometry/box";
import { chiSquareTail } from "../numerics/distributions";
import { Random, WeightedChoice } from "../numerics/random";
import { sum } from "../numerics/summaries";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { integrate, largestChange, massesOn, type Subject } from "./subject";
import { sumByTile, tileNames } from "./tiles";

export type Alternative = "two.sided" | "clustered" | "regular";

/** For the tiles that have any area. */
export interface TileCounts {
  /** Each one's value on the surface of tiles. */
  readonly tiles: readonly number[];
  readonly observed: Float64Array;
  readonly expected: Float64Array;
}

/** A smaller share of the ground than this is a sliver left by rounded coordinates. */
const NEGLIGIBLE_SHARE = 1e-12;
/** Statistics that agree to this share are tied. */
const TIE = 1e-9;

/** A point on the very edge of the ground may fall to a tile that has none of it. It goes to a neighbour that has. */
async function tilesOfPoints({ pattern, region }: Subject, tiling: Surface, used: ReadonlySet<number>) {
  const tiles = (await valuesAt(tiling, pattern.sites)).slice();
  const nudge = 1e-7 * Math.max(widthOf(region.box), heightOf(region.box));
  for (let corner = 0; corner < 4 && tiles.some((tile) => !used.has(tile)); corner++) {
    const xy = pattern.sites.xy.map((at, i) => at + ((corner >> (i % 2)) & 1 ? nudge : -nudge));
    const beside = await valuesAt(tiling, { xy });
    for (let i = 0; i < tiles.length; i++) if (!used.has(tiles[i]) && used.has(beside[i])) tiles[i] = beside[i];
  }
  return tiles;
}

export async function countInTiles(context: StepContext, subject: Subject, tiling: Surface): Promise<TileCounts> {
  const count = tileNames(tiling).length;
  const { areas, expected } = await integrate<{ areas: Float64Array; expected: Float64Array }>(
    context,
    subject,
    tiling,
    {
      aim: "0.2 % of each expected count",
      async compute(quadrature) {
        const tiles = await valuesAt(tiling, quadrature.sites);
        const masses = await massesOn(subject, quadrature);
        return { areas: sumByTile(tiles, count, quadrature.weights), expected: sumByTile(tiles, count, masses) };
      },
      change: (coarse, { expected }) => largestChange(coarse.expected, expected, (i) => 0.002 * (expected[i] + 1)),
    },
  );
  const least = NEGLIGIBLE_SHARE * sum(areas);
  const tiles = [...areas.keys()].filter((tile) => areas[tile] > least);
  const observed = sumByTile(await tilesOfPoints(subject, tiling, new Set(tiles)), count);
  const pick = (values: Float64Array) => Float64Array.from(tiles, (tile) => values[tile]);
  return { tiles, observed: pick(observed), expected: pick(expected) };
}

export function pearsonResiduals(observed: Float64Array, expected: Float64Array): Float64Array {
  return observed.map((count, i) => (count === expected[i] ? 0 : (count - expected[i]) / Math.sqrt(expected[i])));
}

export function pearsonStatistic(observed: Float64Array, expected: Float64Array): number {
  return pearsonResiduals(observed, expected).reduce((total, residual) => total + residual * residual, 0);
}

function fromTails(alternative: Alternative, upper: number, lower: number): number {
  return alternative === "clustered"
    ? upper
    : alternative === "regular"
      ? lower
      : Math.min(1, 2 * Math.min(upper, lower));
}

export function chiSquareP(statistic: number, df: number, alternative: Alternative): number {
  if (df < 1) return NaN;
  const infinite = statistic === Infinity;
  return fromTails(
    alternative,
    infinite ? 0 : chiSquareTail(statistic, df),
    infinite ? 1 : chiSquareTail(statistic, df, "lower"),
  );
}

/** Deals the points among the tiles in proportion to the expected counts, again and again. */
export function monteCarloP(
  { observed, expected }: TileCounts,
  { alternative, nsim, seed }: { alternative: Alternative; nsim: number; seed: number },
  progress: (fraction: number) => void,
): number {
  const [random, choice, points] = [new Random(seed), new WeightedChoice(expected), sum(observed)];
  const statistic = pearsonStatistic(observed, expected);
  const dealt = new Float64Array(expected.length);
  let [upper, lower] = [1, 1];
  for (let round = 0; round < nsim; round++) {
    dealt.fill(0);
    for (let point = 0; point < points; point++) dealt[choice.draw(random)]++;
    const simulated = pearsonStatistic(dealt, expected);
    if (simulated >= statistic * (1 - TIE)) upper++;
    if (simulated <= statistic * (1 + TIE)) lower++;
    if (round % 256 === 255) progress(round / nsim);
  }
  return fromTails(alternative, upper / (nsim + 1), lower / (nsim + 1));
}
