import { Floats, Integers, setResult, unfilled } from "./memory";

/**
 * Moves each site to the cell that its stratum and category pick, in a table `width` wide whose last column is for a
 * missing category. Result 0 counts the sites of each cell.
 */
export function crossTabulate(strata: Integers, codes: Floats, width: i32, cells: i32): Integers {
  const sizes = new StaticArray<i32>(cells);
  for (let i = 0; i < strata.length; i++) {
    const cell = strata[i] * width + (codes[i] >= 0 ? i32(codes[i]) : width - 1);
    strata[i] = cell;
    sizes[cell]++;
  }
  setResult(0, sizes);
  return strata;
}

/** The sites in order of their strata. `next` says where each stratum starts. */
export function orderByStratum(strata: Integers, next: Integers): Integers {
  const order = unfilled<i32>(strata.length);
  for (let i = 0; i < strata.length; i++) order[next[strata[i]]++] = i;
  return order;
}
