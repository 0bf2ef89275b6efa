import { blocksOf } from "../../../core/fitting/blocks";

/** Dense columns, the first of them constant, as a regression's blocks. */
export function denseBlocks([constant, ...products], weights) {
  const multipliers = [constant[0], ...products.map(() => 1)].map((value) => Float64Array.of(value));
  const productOf = [-1, ...products.keys()];
  const strata = new Uint32Array(weights.length);
  return blocksOf({ strata, sizes: [weights.length], multipliers, products, productOf, offset: null }, weights);
}

/** Rows of these areas and counts of points, as blocks. */
export const denseRegression = (columns, areas, counts) => ({
  ground: denseBlocks(columns, areas),
  points: denseBlocks(columns, counts),
});

export const linearPredictor = (columns, theta) =>
  columns[0].map((_, i) => columns.reduce((total, column, j) => total + theta[j] * column[i], 0));

/** The steps that show a model to be a full one, and what they must agree on. */
export const usesOf = (model) => [
  { op: "predict", as: "count", model, type: "count" },
  { op: "simulate", as: "simulated", model, nsim: 20 },
  { op: "crossValidate", as: "validated", models: [model], blockSize: 25, quick: true, draft: true },
  { op: "targets", as: "targets", input: model, fraction: 0.1, cellSize: 2 },
  { op: "explain", as: "why", model, location: [90, 50] },
];
