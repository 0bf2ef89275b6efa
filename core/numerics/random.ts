// Projects and recipes store seeds, so what a seed gives must never change: not by a release, nor by the machine.
// Everything here rests on 32-bit integers and on functions that V8 computes itself, and a test pins the streams.
import gammaln from "@stdlib/math-base-special-gammaln";

/** MurmurHash3's finaliser: a one-to-one scramble of 32 bits. */
function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Below this mean, a Poisson number is found by inversion. */
const SMALL_MEAN = 10;
const WORDS = 256;

export const uniformFrom = (high: number, low: number): number =>
  ((high >>> 6) * 67108864 + (low >>> 6) + 0.5) / 4503599627370496;

export const coarseUniformFrom = (bits: number): number => (bits + 2147483648.5) / 4294967296;

/** Seeded random numbers, by Blackman and Vigna's xoshiro128**. */
export class Random {
  private readonly state = new Int32Array(4);
  private readonly words = new Int32Array(WORDS);
  private used = WORDS;

  /** Each `stream` of a seed is unrelated to the others. */
  constructor(seed: number, stream = 0) {
    const given = [seed | 0, Math.floor(seed / 2 ** 32) | 0, stream | 0];
    for (let i = 0; i < 4; i++) {
      this.state[i] = given.reduce((mixed, word) => scramble(mixed ^ word), Math.imul(i + 1, 0x9e3779b9));
    }
  }

  /** Makes the next words of the stream in one go, which keeps the state in registers. */
  private generate(words: Int32Array, from: number): void {
    const { state } = this;
    let first = state[0];
    let second = state[1];
    let third = state[2];
    let fourth = state[3];
    for (let i = from; i < words.length; i++) {
      const scaled = Math.imul(second, 5);
      words[i] = Math.imul((scaled << 7) | (scaled >>> 25), 9);
      const shifted = second << 9;
      third ^= first;
      fourth ^= second;
      second ^= third;
      first ^= fourth;
      third ^= shifted;
      fourth = (fourth << 11) | (fourth >>> 21);
    }
    state[0] = first;
    state[1] = second;
    state[2] = third;
    state[3] = fourth;
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    if (this.used === WORDS) {
      this.generate(this.words, 0);
      this.used = 0;
    }
    return this.words[this.used++];
  }

  /** The same as calling `bits` for each entry, but quicker. */
  fill(words: Int32Array): void {
    const ready = this.words.subarray(this.used, this.used + words.length);
    words.set(ready);
    this.used += ready.length;
    this.generate(words, ready.length);
  }

  /** Uniform between 0 and 1, and never either. */
  uniform(): number {
    return uniformFrom(this.bits(), this.bits());
  }

  /** As `uniform`, but in steps of 2⁻³², and twice as quick: enough for a position within a cell. */
  coarseUniform(): number {
    return coarseUniformFrom(this.bits());
  }

  /** One of 0, 1, …, count − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const squared = x * x + y * y;
      if (squared < 1) return x * Math.sqrt((-2 * Math.log(squared)) / squared);
    }
  }

  /** With rate 1 and a shape of at least 1, by Marsaglia and Tsang's method. */
  gamma(shape: number): number {
    const d = shape - 1 / 3;
    for (;;) {
      const z = this.normal();
      const v = (1 + z / Math.sqrt(9 * d)) ** 3;
      if (v > 0 && Math.log(this.uniform()) < (z * z) / 2 + d * (1 - v + Math.log(v))) return d * v;
    }
  }

  poisson(mean: number): number {
    if (!(mean >= 0 && mean < Infinity)) throw new RangeError(`A Poisson mean cannot be ${mean}.`);
    if (mean >= SMALL_MEAN) return this.largePoisson(mean);
    let count = 0;
    let chance = Math.exp(-mean);
    for (let left = this.uniform() - chance; left > 0 && chance > 0; left -= chance) chance *= mean / ++count;
    return count;
  }

  /** Hörmann's transformed rejection with a squeeze (PTRS), which is exact. */
  private largePoisson(mean: number): number {
    const b = 0.931 + 2.53 * Math.sqrt(mean);
    const a = -0.059 + 0.02483 * b;
    for (;;) {
      const u = this.uniform() - 0.5;
      const v = this.uniform();
      const margin = 0.5 - Math.abs(u);
      const count = Math.floor(((2 * a) / margin + b) * u + mean + 0.43);
      if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count;
      if (count < 0 || (margin < 0.013 && v > margin)) continue;
      const hat = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (margin * margin) + b);
      if (Math.log(hat) <= count * Math.log(mean) - mean - gammaln(count + 1)) return count;
    }
  }
}

/** Draws indices in proportion to their weights, in constant time: Walker's alias method. */
export class WeightedChoice {
  /** Slot i gives i with chance shares[i], and otherwise aliases[i]. */
  private readonly shares: Float64Array;
  private readonly aliases: Int32Array;

  /** No weight may be negative, and one must be positive. */
  constructor(weights: ArrayLike<number>) {
    const count = weights.length;
    let total = 0;
    let heaviest = 0;
    for (let i = 0; i < count; i++) {
      total += weights[i];
      if (weights[i] > weights[heaviest]) heaviest = i;
    }
    const shares = (this.shares = new Float64Array(count));
    const aliases = (this.aliases = new Int32Array(count).fill(heaviest));
    // Slots that are not full stack up from the start, and those that overflow from the end.
    const waiting = new Int32Array(count);
    let short = 0;
    let over = count;
    for (let i = 0; i < count; i++) {
      shares[i] = (weights[i] / total) * count;
      waiting[shares[i] < 1 ? short++ : --over] = i;
    }
    while (short > 0 && over < count) {
      const slot = waiting[--short];
      const donor = waiting[over];
      aliases[slot] = donor;
      shares[donor] -= 1 - shares[slot];
      if (shares[donor] < 1) waiting[short++] = waiting[over++];
    }
  }

  draw(random: Random): number {
    return this.at(random.uniform());
  }

  /** The index that a uniform number stands for. */
  at(uniform: number): number {
    const position = uniform * this.shares.length;
    const slot = position | 0;
    // Arithmetic in place of a branch, which the processor could never predict.
    return slot + +(position - slot >= this.shares[slot]) * (this.aliases[slot] - slot);
  }
}
