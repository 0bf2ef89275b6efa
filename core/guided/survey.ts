// The evidence on a quick, even sample of the ground.
import { countUpTo } from "../numerics/sorted";
import { mean } from "../numerics/summaries";
import type { Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import { evenSample } from "../validation/even-sample";
import type { StepContext } from "../workspace/step-context";

/** Places that are spread evenly over the study area, and stand for about equal parts of it. */
export async function surveySites(context: StepContext): Promise<Sites> {
  return (await evenSample(await context.studyArea(), context.frame.unitLength, 0)).sites;
}

/** One surface's values at the survey's sites. */
export class Survey {
  /** The finite values, rising. */
  readonly sorted: Float64Array;
  private standardRanks?: Float64Array;

  private constructor(private readonly values: Float64Array) {
    this.sorted = values.filter(Number.isFinite).sort();
  }

  static async of(surface: Surface, sites: Sites): Promise<Survey> {
    return new Survey(await valuesAt(surface, sites));
  }

  /** The share of the ground on which it has a finite value. */
  get coverage(): number {
    return this.sorted.length / this.values.length;
  }

  get isConstant(): boolean {
    return this.sorted[0] === this.sorted[this.sorted.length - 1];
  }

  get hasInfinities(): boolean {
    return this.values.some((value) => Math.abs(value) === Infinity);
  }

  get median(): number {
    return this.sorted[this.sorted.length >> 1];
  }

  /** Cuts that leave about these shares of the ground below them. Each lies between two distinct values. */
  cutsAt(shares: readonly number[]): number[] {
    const { sorted } = this;
    const nexts = new Set(shares.map((share) => countUpTo(sorted, sorted[Math.floor(share * sorted.length)])));
    // A tie at the top, such as a capped distance, has no value above it: the cut goes below it instead.
    if (nexts.delete(sorted.length)) nexts.add(sorted.indexOf(sorted[sorted.length - 1]));
    const inner = [...nexts].filter((next) => next > 0).sort((a, b) => a - b);
    return inner.map((next) => (sorted[next - 1] + sorted[next]) / 2);
  }

  /** The share of the ground with a lower value, plus half of that with the same. */
  rankOf(value: number): number {
    const below = countUpTo(this.sorted, value - Math.max(Number.MIN_VALUE, Math.abs(value) * Number.EPSILON));
    return (below + countUpTo(this.sorted, value)) / 2 / this.sorted.length;
  }

  /** Spearman's correlation. */
  correlationWith(other: Survey): number {
    const [own, others] = [this.ranks(), other.ranks()];
    return mean(own.map((rank, i) => rank * others[i]));
  }

  private ranks(): Float64Array {
    if (this.standardRanks) return this.standardRanks;
    const centred = this.values.map((value) => (Number.isFinite(value) ? this.rankOf(value) - 0.5 : 0));
    const sd = Math.sqrt(mean(centred.map((rank) => rank * rank)));
    return (this.standardRanks = centred.map((rank) => rank / sd));
  }
}
