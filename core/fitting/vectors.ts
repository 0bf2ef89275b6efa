// The loops that fitting spends its time in. They see Float64Arrays only, so each is compiled once and stays fast.
import { runKernel } from "../kernels/runtime";

const CHUNK = 8192;

/** The sum of a long array, which a fresh process finds sooner in WebAssembly. */
export function total(values: Float64Array): number {
  let sum = 0;
  for (let start = 0; start < values.length; start += CHUNK) {
    const chunk = values.subarray(start, start + CHUNK);
    sum += chunk.length === 1 ? chunk[0] : runKernel("total", chunk).value;
  }
  return sum;
}

export function inner(a: Float64Array, b: Float64Array): number {
  // Two running sums, as one would make each addition wait for the last.
  let even = 0;
  let odd = 0;
  const last = a.length - 1;
  for (let i = 0; i < last; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return even + odd + (last & 1 ? 0 : a[last] * b[last]);
}

export const norm = (a: Float64Array): number => Math.sqrt(inner(a, a));

/** target += factor × values. */
export function addScaled(target: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) target[i] += factor * values[i];
}

function addFourScaled(target: Float64Array, factors: readonly number[], vectors: readonly Float64Array[]): void {
  const [p, q, r, s] = [factors[0], factors[1], factors[2], factors[3]];
  const [a, b, c, d] = [vectors[0], vectors[1], vectors[2], vectors[3]];
  for (let i = 0; i < target.length; i++) target[i] += p * a[i] + q * b[i] + (r * c[i] + s * d[i]);
}

/** target += Σₖ factorsₖ × vectorsₖ, in a quarter of the passes. */
export function addAllScaled(target: Float64Array, factors: readonly number[], vectors: readonly Float64Array[]): void {
  let k = 0;
  for (; k + 4 <= vectors.length; k += 4) addFourScaled(target, factors.slice(k), vectors.slice(k));
  for (; k < vectors.length; k++) addScaled(target, factors[k], vectors[k]);
}

export function rescale(target: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] *= factor;
}

/** Σₖ factorsₖ × vectorsₖ. */
export function mix(vectors: readonly Float64Array[], factors: Float64Array, length: number): Float64Array {
  const mixed = new Float64Array(length);
  for (let k = 0; k < factors.length; k++) if (factors[k] !== 0) addScaled(mixed, factors[k], vectors[k]);
  return mixed;
}

export function zeros(count: number, length: number): Float64Array[] {
  const vectors: Float64Array[] = [];
  for (let k = 0; k < count; k++) vectors.push(new Float64Array(length));
  return vectors;
}

export function unitVector(length: number, at: number): Float64Array {
  const vector = new Float64Array(length);
  vector[at] = 1;
  return vector;
}

/** Solves U x = b, where column k of the upper triangle U is `columns[k]`. Only the first b.length are read. */
export function solveUpper(columns: readonly Float64Array[], b: Float64Array): Float64Array {
  const x = b.slice();
  for (let k = x.length - 1; k >= 0; k--) {
    const column = columns[k];
    x[k] /= column[k];
    for (let i = 0; i < k; i++) x[i] -= x[k] * column[i];
  }
  return x;
}

/** Solves Uᵀx = b, with U as in `solveUpper`. */
export function solveLower(columns: readonly Float64Array[], b: Float64Array): Float64Array {
  const x = b.slice();
  for (let k = 0; k < x.length; k++) {
    const column = columns[k];
    for (let i = 0; i < k; i++) x[k] -= column[i] * x[i];
    x[k] /= column[k];
  }
  return x;
}
