// Tests of whether a sample is uniform on [0, 1].
import gammaln from "@stdlib/math-base-special-gammaln";

export type UniformityTest = "ks" | "cvm" | "ad";

/** Above this sample size, Kolmogorov's limit with a correction for n is within 10⁻⁵ of the exact law. */
const LARGE_SAMPLE = 3000;
/** Below this, twice the one-sided tail is the two-sided one to nine digits. */
const FAR_TAIL = 1e-3;
/** 1/k! is negligible beyond this. */
const BAND = 24;
const NODES = 256;

/** P(D⁺ ≥ d), exactly (Birnbaum and Tingey). */
function oneSidedTail(d: number, n: number): number {
  let total = 0;
  const all = gammaln(n + 1);
  for (let j = 0; j < n * (1 - d); j++) {
    const ways = all - gammaln(j + 1) - gammaln(n - j + 1);
    total += Math.exp(ways + (n - j) * Math.log(Math.max(0, 1 - d - j / n)) + (j - 1) * Math.log(d + j / n));
  }
  return d * total;
}

/** P(D < d), exactly: n!/nⁿ times the middle entry of the nth power of Durbin's matrix. */
function durbin(d: number, n: number): number {
  const k = Math.floor(n * d) + 1;
  const [size, h] = [2 * k - 1, k - n * d];
  const matrix = Array.from({ length: size }, (_, row) =>
    Float64Array.from({ length: Math.min(BAND, row + 2) }, (_, steps) => {
      const [first, last] = [steps === row + 1, row === size - 1];
      const corner = first && last ? Math.max(0, 2 * h - 1) ** size : 0;
      return (1 - (Number(first) + Number(last)) * h ** steps + corner) * Math.exp(-gammaln(steps + 1));
    }),
  );
  let [vector, next] = [new Float64Array(size + 1), new Float64Array(size + 1)];
  vector[k - 1] = 1;
  for (let power = 0; power < n; power++) {
    for (let row = 0; row < size; row++) {
      const entries = matrix[row];
      let total = 0;
      for (let steps = 0; steps < entries.length; steps++) total += entries[steps] * vector[row + 1 - steps];
      // Dividing by e each time keeps the entries near 1.
      next[row] = total / Math.E;
    }
    [vector, next] = [next, vector];
  }
  return vector[k - 1] * Math.exp(gammaln(n + 1) - n * Math.log(n) + n);
}

export function kolmogorovTail(d: number, n: number): number {
  if (d <= 0.5 / n) return 1;
  const far = 2 * oneSidedTail(d, n);
  if (far < FAR_TAIL) return far;
  if (n <= LARGE_SAMPLE) return Math.max(0, 1 - durbin(d, n));
  const x = d * Math.sqrt(n) + 1 / (6 * Math.sqrt(n)) + (d * Math.sqrt(n) - 1) / (4 * n);
  let total = 0;
  for (let k = 1; k * x < 5; k++) total += (k % 2 ? 2 : -2) * Math.exp(-2 * (k * x) ** 2);
  return Math.min(1, total);
}

/**
 * P(Σ χ²₁/γₖ > x) by Smirnov's formula, Σ ±∫ exp(−xy/2)/(πy√−D(y)) dy from γ₂ₖ₋₁ to γ₂ₖ, where D(y) = Π(1 − y/γₖ).
 * The integrand is infinite at both ends, which is what Chebyshev's nodes are for.
 */
function quadraticFormTail(x: number, root: (k: number) => number, determinant: (y: number) => number): number {
  let total = 0;
  for (let k = 1; k === 1 || x * (root(k) - root(1)) < 70; k += 2) {
    const [middle, half] = [(root(k) + root(k + 1)) / 2, (root(k + 1) - root(k)) / 2];
    for (let node = 0.5; node < NODES; node++) {
      const angle = (Math.PI * node) / NODES;
      const y = middle + half * Math.cos(angle);
      const term = (Math.exp((-x * y) / 2) * half * Math.sin(angle)) / (y * Math.sqrt(Math.abs(determinant(y))));
      total += ((k % 4 === 1 ? 1 : -1) * term) / NODES;
    }
  }
  return Math.max(0, Math.min(1, total));
}

export function cramerVonMisesTail(x: number): number {
  const root = (k: number) => (k * Math.PI) ** 2;
  return x < 0.003 ? 1 : quadraticFormTail(x, root, (y) => Math.sin(Math.sqrt(y)) / Math.sqrt(y));
}

export function andersonDarlingTail(x: number): number {
  const determinant = (y: number) => -Math.cos((Math.PI / 2) * Math.sqrt(1 + 4 * y)) / (Math.PI * y);
  return x < 0.03 ? 1 : quadraticFormTail(x, (k) => k * (k + 1), determinant);
}

export function testUniformity(sample: Float64Array, test: UniformityTest): { statistic: number; p: number } {
  const sorted = sample.slice().sort();
  const n = sorted.length;
  if (test === "ks") {
    const statistic = sorted.reduce((most, u, i) => Math.max(most, u - i / n, (i + 1) / n - u), 0);
    return { statistic, p: kolmogorovTail(statistic, n) };
  }
  if (test === "cvm") {
    const statistic = sorted.reduce((total, u, i) => total + (u - (i + 0.5) / n) ** 2, 1 / (12 * n));
    return { statistic, p: cramerVonMisesTail(statistic) };
  }
  const logs = sorted.reduce((total, u, i) => total + (2 * i + 1) * (Math.log(u) + Math.log1p(-sorted[n - 1 - i])), 0);
  const statistic = -n - logs / n;
  return { statistic, p: andersonDarlingTail(statistic) };
}
