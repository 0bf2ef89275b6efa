// The likelihood has no maximum if some combination of the columns is 0 at every point, nowhere positive, and negative
// on some ground. Adding more and more of it empties that ground, and changes nothing else.
import {
  Arena,
  NO_OFFSET,
  changeColumns,
  combinationIn,
  condensedColumns,
  pickRows,
  type Block,
} from "../fitting/blocks";
import { nullVectors, orthogonalise } from "../fitting/gram-schmidt";
import { maximise } from "../fitting/newton";
import { inner, mix, norm } from "../fitting/vectors";
import { indicesOf } from "../surfaces/sites";
import { poissonLikelihood } from "./likelihood";

export interface Separation {
  /** The coefficients of that combination. */
  readonly direction: Float64Array;
  /** Of the same ground with any columns, the rows on which it is 0. */
  remainingOf(blocks: readonly Block[]): Block[];
}

/** The search leaves the rows that can be emptied far below this log intensity. */
const EMPTIED = -9;

/** An orthonormal basis of the combinations that are 0 in every row. The columns' lengths are about 1 or less. */
function nullSpace(blocks: readonly Block[], count: number, tolerance: number): readonly Float64Array[] {
  const factoring = orthogonalise(condensedColumns(blocks, count), ({ left }) => left > tolerance);
  return orthogonalise([...nullVectors(factoring).values()], () => true).basis;
}

/** The rows at which the combination of `judged` is above `least`. `blocks` has the same rows, with any columns. */
function rowsWhere(judged: readonly Block[], direction: Float64Array, least: number, blocks = judged): Block[] {
  const arena = new Arena();
  return blocks.flatMap((block, b) => {
    const flags = new Uint8Array(combinationIn(judged[b], direction).map((value) => Number(value > least)));
    if (!flags.includes(1)) return [];
    return flags.includes(0) ? pickRows(block, indicesOf(flags), arena) : block;
  });
}

const along = (basis: readonly Float64Array[], vector: Float64Array) =>
  Float64Array.from(basis, (axis) => inner(axis, vector));

/** The `count` columns must be orthonormal on the ground. `tolerance` is the length below which a column is 0. */
export function findSeparation(
  ground: readonly Block[],
  points: readonly Block[],
  count: number,
  tolerance: number,
): Separation | null {
  const free = nullSpace(points, count, tolerance);
  if (free.length === 0) return null;

  // Among the combinations that the points leave free, lower the intensity as far as it will go. Every row counts
  // alike, so that a sliver of ground is emptied as surely as a province.
  const rows = changeColumns(ground, (row) => along(free, row)).map((block) => {
    return { ...block, weights: new Float64Array(block.weights.length).fill(1), offset: NO_OFFSET };
  });
  const origin = new Float64Array(free.length);
  const { at } = maximise((theta) => poissonLikelihood(rows, origin, theta), origin, { tolerance: 1e-6 });

  // The rows that stayed fix the finite part of that answer. What they leave free is the way to infinity.
  const endless = nullSpace(rowsWhere(rows, at, EMPTIED), free.length, tolerance);
  const direction = mix(free, mix(endless, along(endless, at), free.length), count);
  const zero = Math.min(1, tolerance * norm(direction));
  if (norm(direction) < 1 || ground.some((block) => combinationIn(block, direction).some((value) => value > zero))) {
    return null;
  }
  return { direction, remainingOf: (blocks) => rowsWhere(ground, direction, -zero, blocks) };
}
