// The prior precisions of the effects. All are polynomials in the Laplacian L of a lattice with free edges, whose
// eigenvectors are products of cosines, so their determinants and variances are known in closed form.
import type { LatentModel, Quantity } from "../inla/latent-model";
import type { Lattice } from "./lattice";

/** A chain of bins is a lattice of one row. */
export type Shape = Pick<Lattice, "columns" | "rows" | "hx" | "hy">;

/** Adds the lower triangle of L to the power 0, 1 or 2, for unknowns from `first`. */
function addPower(model: LatentModel, first: number, shape: Shape, power: number, weight: number): void {
  const { columns, rows } = shape;
  const { precision } = model;
  const [a, b] = [1 / shape.hx ** 2, 1 / shape.hy ** 2];
  const across = (c: number) => Number(c > 0) + Number(c < columns - 1);
  const down = (r: number) => Number(r > 0) + Number(r < rows - 1);
  precision.reserve([1, 3, 7][power] * columns * rows);
  for (let r = 0, j = first; r < rows; r++) {
    for (let c = 0; c < columns; c++, j++) {
      const own = a * across(c) + b * down(r);
      const east = c + 1 < columns;
      const south = r + 1 < rows;
      if (power < 2) {
        precision.add(j, j, power === 0 ? 1 : own, weight);
        if (power === 1 && east) precision.add(j + 1, j, -a, weight);
        if (power === 1 && south) precision.add(j + columns, j, -b, weight);
        continue;
      }
      precision.add(j, j, own * own + a * a * across(c) + b * b * down(r), weight);
      if (east) precision.add(j + 1, j, -a * (own + a * across(c + 1) + b * down(r)), weight);
      if (south) precision.add(j + columns, j, -b * (own + a * across(c) + b * down(r + 1)), weight);
      if (c + 2 < columns) precision.add(j + 2, j, a * a, weight);
      if (r + 2 < rows) precision.add(j + 2 * columns, j, b * b, weight);
      if (south && east) precision.add(j + columns + 1, j, 2 * a * b, weight);
      if (south && c > 0) precision.add(j + columns - 1, j, 2 * a * b, weight);
    }
  }
}

/** Of the Laplacian along one side. */
function eigenvalues(count: number, spacing: number): Float64Array {
  return Float64Array.from({ length: count }, (_, k) => ((2 * Math.sin((Math.PI * k) / (2 * count))) / spacing) ** 2);
}

/** Σ log(shift + λ) over the eigenvalues λ of L, leaving out a term that would be log 0. */
function logDeterminant(across: Float64Array, down: Float64Array, shift: number): number {
  const scale = shift + across[across.length - 1] + down[down.length - 1];
  let [total, product, count] = [0, 1, 0];
  for (let r = 0; r < down.length; r++) {
    for (let c = r === 0 && shift === 0 ? 1 : 0; c < across.length; c++, count++) {
      // One logarithm serves many factors, which are all at most 1.
      product *= (shift + across[c] + down[r]) / scale;
      if (product > 1e-150) continue;
      total += Math.log(product);
      product = 1;
    }
  }
  return total + Math.log(product) + count * Math.log(scale);
}

/** For each row of `values`, Σₖ valueₖ × (eigenvector k at i)². The result is transposed, and has the first half of i. */
function squaredCosineSums(values: Float64Array, count: number): Float64Array {
  const [lines, half] = [values.length / count, Math.ceil(count / 2)];
  const sums = new Float64Array(half * lines);
  const squares = new Float64Array(count);
  for (let i = 0; i < half; i++) {
    for (let k = 0; k < count; k++)
      squares[k] = k === 0 ? 1 / count : (1 + Math.cos((Math.PI * k * (2 * i + 1)) / count)) / count;
    for (let line = 0; line < lines; line++) {
      let total = 0;
      for (let k = 0; k < count; k++) total += values[line * count + k] * squares[k];
      sums[i * lines + line] = total;
    }
  }
  return sums;
}

/** The geometric mean of the diagonal of the pseudo-inverse of L^power, from one quarter of the symmetric lattice. */
export function typicalVariance({ columns, rows, hx, hy }: Shape, power: number): number {
  const [across, down] = [eigenvalues(columns, hx), eigenvalues(rows, hy)];
  const inverses = new Float64Array(columns * rows);
  for (let k = 1; k < inverses.length; k++)
    inverses[k] = (across[k % columns] + down[Math.floor(k / columns)]) ** -power;
  const quarter = squaredCosineSums(squaredCosineSums(inverses, columns), rows);
  const half = Math.ceil(columns / 2);
  const copies = (i: number, count: number) => (2 * i + 1 === count ? 1 : 2);
  let total = 0;
  for (let k = 0; k < quarter.length; k++) {
    total += copies(k % half, columns) * copies(Math.floor(k / half), rows) * Math.log(quarter[k]);
  }
  return Math.exp(total / inverses.length);
}

/** Q = I / sd². Like the others, it gives the first of its unknowns. */
export function addIndependent(model: LatentModel, count: number, sd: Quantity): number {
  const first = model.addUnknowns(count, (values) => -2 * count * Math.log(sd(values)));
  const weight = model.addWeight((values) => sd(values) ** -2);
  addPower(model, first, { columns: count, rows: 1, hx: 1, hy: 1 }, 0, weight);
  return first;
}

/** A random walk of order 1 or 2 that sums to zero: Q = c L^order / sd², with c such that sd is a typical marginal sd. */
export function addWalk(model: LatentModel, shape: Shape, order: 1 | 2, sd: Quantity): number {
  const count = shape.columns * shape.rows;
  const scale = typicalVariance(shape, order);
  const structure = order * logDeterminant(eigenvalues(shape.columns, shape.hx), eigenvalues(shape.rows, shape.hy), 0);
  const factor: Quantity = (values) => scale / sd(values) ** 2;
  const first = model.addUnknowns(count, (values) => (count - 1) * Math.log(factor(values)) + structure);
  addPower(model, first, shape, order, model.addWeight(factor));
  const precision = model.addWeight((values) => sd(values) ** -2);
  model.addConstraint(first, new Float64Array(count).fill(1 / Math.sqrt(count)), precision);
  return first;
}

/** Smoothness 1: Q = hx hy (κ² I + L)² / (4π κ² sd²), with κ² = 8 / range². Lindgren, Rue and Lindström (2011). */
export function addMatern(model: LatentModel, shape: Shape, sd: Quantity, range: Quantity): number {
  const { columns, rows, hx, hy } = shape;
  const [across, down] = [eigenvalues(columns, hx), eigenvalues(rows, hy)];
  const kappaSquared: Quantity = (values) => 8 / range(values) ** 2;
  const factor: Quantity = (values) => (hx * hy) / (4 * Math.PI * kappaSquared(values) * sd(values) ** 2);
  const first = model.addUnknowns(
    columns * rows,
    (values) => columns * rows * Math.log(factor(values)) + 2 * logDeterminant(across, down, kappaSquared(values)),
  );
  [1, 2, 1].forEach((binomial, power) => {
    const weight = model.addWeight((values) => factor(values) * binomial * kappaSquared(values) ** (2 - power));
    addPower(model, first, shape, power, weight);
  });
  return first;
}
