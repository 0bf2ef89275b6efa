// Maximises any concave objective. It knows nothing of models.
import { addScaled, inner, solveLower, solveUpper, unitVector } from "./vectors";

/** An objective and its derivatives at one place. */
export interface Expansion {
  readonly value: number;
  readonly gradient: Float64Array;
  /** Minus the second derivatives. Only entries 0…k of row k are read. */
  readonly information: readonly Float64Array[];
}

export interface Maximum {
  readonly at: Float64Array;
  readonly value: number;
  /** Vectors whose outer products add up to the inverse of the information. NaN if that is singular. */
  readonly inverseRoot: readonly Float64Array[];
  readonly converged: boolean;
}

const MAX_HALVINGS = 60;
/** The share of an objective that its rounding error may reach. */
const ROUNDING = 1e-12;

/** The columns of U, where UᵀU = matrix + ridge·I. Null unless that is positive definite. */
export function cholesky(matrix: readonly Float64Array[], ridge: number): Float64Array[] | null {
  const columns: Float64Array[] = [];
  for (let k = 0; k < matrix.length; k++) {
    const above = solveLower(columns, matrix[k].subarray(0, k));
    const pivot = matrix[k][k] + ridge - inner(above, above);
    if (!(pivot > 1e-15 * matrix[k][k])) return null;
    const column = new Float64Array(k + 1);
    column.set(above);
    column[k] = Math.sqrt(pivot);
    columns.push(column);
  }
  return columns;
}

function dampedCholesky(matrix: readonly Float64Array[]): Float64Array[] | null {
  const largest = Math.max(...matrix.map((row, k) => row[k]));
  return cholesky(matrix, 1e-13 * largest) ?? cholesky(matrix, 1e-8 * largest);
}

/**
 * Newton's method, halving any step that does not climb. It stops when the squared length of the step, in standard
 * errors, is below `tolerance`. That last step is still taken, which about squares the error. It gives up after `patience` steps.
 */
export function maximise(
  objective: (at: Float64Array) => Expansion,
  start: Float64Array,
  { tolerance = 1e-8, patience = 100 } = {},
): Maximum {
  let at = start;
  let here = objective(at);
  let factor: Float64Array[] | null = null;
  const finish = (value: number, converged: boolean): Maximum => {
    const inverseRoot = Array.from(at, (_, k) =>
      factor ? solveUpper(factor, unitVector(at.length, k)) : new Float64Array(at.length).fill(NaN),
    );
    return { at, value, inverseRoot, converged };
  };
  for (let iteration = 0; iteration < patience && Number.isFinite(here.value); iteration++) {
    factor = cholesky(here.information, 0);
    const usable = factor ?? dampedCholesky(here.information);
    if (!usable) break;
    const standardised = solveLower(usable, here.gradient);
    const decrement = inner(standardised, standardised);
    const step = solveUpper(usable, standardised);
    const from = { at, value: here.value };
    const move = (share: number) => {
      at = from.at.slice();
      addScaled(at, share, step);
    };
    if (decrement < tolerance) {
      move(1);
      return finish(here.value + decrement / 2, factor !== null);
    }
    for (let halvings = 0; ; halvings++) {
      move(2 ** -halvings);
      here = objective(at);
      if (here.value >= from.value - ROUNDING * Math.abs(from.value)) break;
      if (halvings < MAX_HALVINGS) continue;
      at = from.at;
      return finish(from.value, false);
    }
  }
  return finish(here.value, false);
}
