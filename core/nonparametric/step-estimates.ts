// Step functions: bands fixed in advance, and the maximum likelihood fits of a given shape (Sager 1982).
import { countUpTo } from "../numerics/sorted";
import { stepAt, type StepCurve } from "./curve";
import type { PointValues } from "./ground-values";
import type { ValueDistribution } from "./value-distribution";

export type Shape = "increasing" | "decreasing" | "mountain" | "valley";

/** The mass in each band. A band includes its upper cut. */
export function bandMasses(distribution: ValueDistribution, cuts: Float64Array): Float64Array {
  const upTo = [0, ...cuts.map((cut) => distribution.massTo(cut, 1)), distribution.total];
  return Float64Array.from(upTo.slice(1), (mass, band) => mass - upTo[band]);
}

/** Σwᵢᵖ over the points of each band. */
export function bandTotals({ values, weights }: PointValues, cuts: Float64Array, power: number): Float64Array {
  const bands = { cuts, cutGoesUp: new Uint8Array(cuts.length) };
  const totals = new Float64Array(cuts.length + 1);
  values.forEach((z, i) => (totals[stepAt(bands, z)] += weights[i] ** power));
  return totals;
}

/** ρ = Σwᵢ / ∫B and se = √Σwᵢ² / ∫B in each band. A band with no ground has neither. */
export function bandCurve(points: PointValues, distribution: ValueDistribution, cuts: Float64Array): StepCurve {
  const masses = bandMasses(distribution, cuts).map((mass) => (mass > 0 ? mass : NaN));
  const rho = bandTotals(points, cuts, 1).map((total, band) => total / masses[band]);
  const se = bandTotals(points, cuts, 2).map((total, band) => Math.sqrt(total) / masses[band]);
  return { type: "steps", cuts, cutGoesUp: new Uint8Array(cuts.length), rho, se };
}

/** A run of the points' distinct values with one intensity, linked to the runs before it. */
interface Block {
  readonly first: number;
  readonly weight: number;
  readonly mass: number;
  /** Σ weight × log(weight / mass) over this block and all before it. */
  readonly likelihood: number;
  readonly previous: Block | null;
}

/** Adds a block and pools adjacent violators. Chains are never changed, so every prefix of a scan stays usable. */
function pool(chain: Block | null, first: number, weight: number, mass: number, rising: boolean): Block {
  let previous = chain;
  for (; previous; previous = previous.previous) {
    const rises = weight * previous.mass - previous.weight * mass;
    // A block with no ground would have an infinite intensity, so it joins its neighbour.
    if (mass > 0 && previous.mass > 0 && (rising ? rises > 0 : rises < 0)) break;
    first = previous.first;
    weight += previous.weight;
    mass += previous.mass;
  }
  const own = weight > 0 ? (mass > 0 ? weight * Math.log(weight / mass) : -Infinity) : 0;
  return { first, weight, mass, likelihood: own + (previous?.likelihood ?? 0), previous };
}

/** The points' distinct values as met from one end of the range, and the fit to each prefix of them. */
class Scan {
  readonly values: number[] = [];
  private readonly weights: number[] = [];
  private readonly chains: (Block | null)[] = [null];

  /** A falling step ends at a point and includes it. A rising step starts at one and includes it. */
  constructor(
    points: PointValues,
    private readonly distribution: ValueDistribution,
    private readonly fromAbove: boolean,
    private readonly rising: boolean,
  ) {
    const { values, weights, chains } = this;
    for (let k = 0; k < points.values.length; k++) {
      const i = fromAbove ? points.values.length - 1 - k : k;
      if (points.values[i] === values.at(-1)) weights[weights.length - 1] += points.weights[i];
      else weights[values.push(points.values[i]) - 1] = points.weights[i];
    }
    for (let j = 0; j < values.length - Number(rising); j++) {
      const mass = rising
        ? this.passed(values[j + 1], 0) - this.passed(values[j], 0)
        : this.passed(values[j], 1) - (j > 0 ? this.passed(values[j - 1], 1) : 0);
      chains.push(pool(chains[j], j, weights[j], mass, rising));
    }
  }

  /** The mass met before z, and this share of that at z. */
  private passed(z: number, shareOfTies: number): number {
    const { distribution, fromAbove } = this;
    return fromAbove
      ? distribution.total - distribution.massTo(z, 1 - shareOfTies)
      : distribution.massTo(z, shareOfTies);
  }

  /** The fit to the first `count` values. A rising one runs on to `turn`, which belongs to the ground below it. */
  fit(count: number, turn: number): Block | null {
    if (!this.rising) return this.chains[count];
    const mass = this.passed(turn, this.fromAbove ? 0 : 1) - this.passed(this.values[count - 1], 0);
    return pool(this.chains[count - 1], count - 1, this.weights[count - 1], mass, true);
  }

  /** That fit's cuts and its intensities, one more, in rising order of z. */
  steps(count: number, turn: number): { cuts: number[]; goesUp: number[]; rho: number[] } {
    const [cuts, rho]: number[][] = [[], []];
    for (let block = this.fit(count, turn), end = count; block; end = block.first, block = block.previous) {
      cuts.push(this.values[this.rising ? block.first : end - 1]);
      rho.push(block.mass > 0 ? block.weight / block.mass : NaN);
    }
    if (this.rising) rho.push(0);
    else rho.unshift(0);
    const goesUp = cuts.map(() => Number(this.rising !== this.fromAbove));
    return this.fromAbove ? { cuts, goesUp, rho } : { cuts: cuts.reverse(), goesUp, rho: rho.reverse() };
  }
}

function stepCurve(cuts: number[], goesUp: number[], rho: number[]): StepCurve {
  const cutGoesUp = Uint8Array.from(goesUp);
  return { type: "steps", cuts: Float64Array.from(cuts), cutGoesUp, rho: Float64Array.from(rho), se: null };
}

/** A mountain or valley needs two distinct values at the points. `turn` is NaN for the other shapes. */
export function shapedCurve(
  points: PointValues,
  distribution: ValueDistribution,
  shape: Shape,
): { curve: StepCurve; turn: number } {
  if (shape === "increasing" || shape === "decreasing") {
    const scan = new Scan(points, distribution, shape === "increasing", false);
    const { cuts, goesUp, rho } = scan.steps(scan.values.length, NaN);
    return { curve: stepCurve(cuts, goesUp, rho), turn: NaN };
  }
  const [below, above] = [false, true].map((side) => new Scan(points, distribution, side, shape === "mountain"));
  const { values } = below;
  let [turn, best] = [(values[0] + values[1]) / 2, -Infinity];
  for (let count = 1; count < values.length; count++) {
    const middle = (values[count - 1] + values[count]) / 2;
    const fits = [below.fit(count, middle), above.fit(values.length - count, middle)];
    const likelihood = (fits[0]?.likelihood ?? 0) + (fits[1]?.likelihood ?? 0);
    if (likelihood > best) [turn, best] = [middle, likelihood];
  }
  const count = countUpTo(values, turn);
  const [low, high] = [below.steps(count, turn), above.steps(values.length - count, turn)];
  const goesUp = [...low.goesUp, 0, ...high.goesUp];
  return { curve: stepCurve([...low.cuts, turn, ...high.cuts], goesUp, [...low.rho, ...high.rho]), turn };
}
