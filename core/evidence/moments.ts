// Means, covariances and correlations of surfaces, by area, on the ground where all of them have a finite value.
import { UserError } from "../errors";
import { NUMBER } from "../expression/operand";
import { NEGLIGIBLE_SHARE } from "../quadrature/missing";
import { formatPercent, quotedList } from "../presentation/format";
import { deriveSurface, detailsOf, valuesAt, type Surface } from "../surfaces/surface";
import { distributionOver } from "./distribution";
import { sumOver, type Ground } from "./ground";

const TOLERANCE = 1e-3;

export class Moments {
  area = 0;
  lostArea = 0;
  /** Sums are taken about the first values met, so that a small spread about a great mean is not lost. */
  private origin: number[] | undefined;
  private readonly sums: Float64Array;
  private readonly products: Float64Array;

  constructor(private readonly count: number) {
    this.sums = new Float64Array(count);
    this.products = new Float64Array(count * count);
  }

  add(columns: readonly Float64Array[], areas: Float64Array): void {
    const { count, sums, products } = this;
    const row = new Float64Array(count);
    for (let i = 0; i < areas.length; i++) {
      let probe = 0;
      for (let j = 0; j < count; j++) probe += 0 * (row[j] = columns[j][i]);
      if (probe !== 0) {
        this.lostArea += areas[i];
        continue;
      }
      const origin = (this.origin ??= [...row]);
      this.area += areas[i];
      for (let j = 0; j < count; j++) {
        const weighted = areas[i] * (row[j] -= origin[j]);
        sums[j] += weighted;
        for (let k = 0; k <= j; k++) products[j * count + k] += weighted * row[k];
      }
    }
  }

  get means(): number[] {
    return Array.from(this.sums, (sum, j) => (this.origin?.[j] ?? NaN) + sum / this.area);
  }

  get covariance(): number[][] {
    const { count, sums, products, area } = this;
    const between = (j: number, k: number) =>
      products[Math.max(j, k) * count + Math.min(j, k)] / area - (sums[j] / area) * (sums[k] / area);
    return Array.from(sums, (_, j) => Array.from(sums, (_, k) => between(j, k)));
  }

  get sds(): number[] {
    return this.covariance.map((row, j) => Math.sqrt(Math.max(0, row[j])));
  }

  /** NaN for a surface that is constant. */
  get correlation(): number[][] {
    const { sds } = this;
    return this.covariance.map((row, j) =>
      row.map((value, k) => (j === k && value > 0 ? 1 : Math.max(-1, Math.min(1, value / (sds[j] * sds[k]))))),
    );
  }
}

function change(coarse: Moments, fine: Moments): number {
  const [before, { sds }] = [coarse.covariance, fine];
  const moves = fine.covariance.flatMap((row, j) => row.map((value, k) => (value - before[j][k]) / (sds[j] * sds[k])));
  return moves.reduce((worst, move) => Math.max(worst, Math.abs(move) || 0), 0) / TOLERANCE;
}

/** Each surface as its rank by area, from 0 to 1, where all of them have a value. A tie takes its middle rank. */
async function ranked(surfaces: readonly Surface[], ground: Ground): Promise<Surface[]> {
  const gaps = deriveSurface(surfaces, NUMBER, (...columns) => {
    const zeros = new Float64Array(columns[0].length);
    for (const column of columns) for (let i = 0; i < zeros.length; i++) zeros[i] += 0 * column[i];
    return zeros;
  });
  const ranks: Surface[] = [];
  for (const surface of surfaces) {
    const shared = deriveSurface([surface, gaps], NUMBER, (values, zeros) =>
      values.map((value, i) => value + zeros[i]),
    );
    const { distribution } = await distributionOver(shared, ground);
    const rankOf = (value: number) => (distribution && !Number.isNaN(value) ? distribution.rank(value) : NaN);
    ranks.push(deriveSurface([shared], NUMBER, (values) => values.map(rankOf)));
  }
  return ranks;
}

export async function momentsOver(
  names: readonly string[],
  given: readonly Surface[],
  ground: Ground,
  ranks = false,
): Promise<Moments> {
  const surfaces = ranks ? await ranked(given, ground) : given;
  const moments = await sumOver(ground, {
    details: detailsOf(surfaces),
    start: () => new Moments(surfaces.length),
    async add(total, { sites, weights }) {
      total.add(await Promise.all(surfaces.map((surface) => valuesAt(surface, sites))), weights);
    },
    // Ranks are summed on the very sample that defined them.
    accuracy: ranks ? undefined : { aim: `${TOLERANCE} in a correlation`, change },
  });
  const { area, lostArea } = moments;
  if (area === 0) {
    const message = `There is no ground where ${quotedList(names)} all have a value. Leave out a layer that covers little.`;
    throw new UserError("no-ground", message, { parameter: "inputs" });
  }
  if (lostArea > NEGLIGIBLE_SHARE * area) {
    const share = formatPercent(lostArea / (area + lostArea), 2);
    ground.context.warn(
      `On ${share} of the ground, one of ${quotedList(names, "or")} has no value. That ground is left out.`,
    );
  }
  return moments;
}
