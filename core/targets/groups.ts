// Joins the best cells of a map into groups.

export interface Group {
  /** Indices into the grid. */
  readonly cells: Int32Array;
  /** Σ value */
  readonly total: number;
  /** The cell with the greatest value. */
  readonly peak: number;
}

/** The greatest value that at least `fraction` of the cells with a value reach, and how many have one. */
export function thresholdOf(values: Float64Array, fraction: number): { threshold: number; count: number } {
  const known = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) known[count++] = values[i];
  const needed = Math.max(1, Math.ceil(fraction * count * (1 - 1e-12)));
  return { threshold: count > 0 ? known.subarray(0, count).sort()[count - needed] : NaN, count };
}

/** The groups of cells that reach the threshold, and each cell's group, or −1. */
export function groupsOf(
  values: Float64Array,
  width: number,
  threshold: number,
  byCorners: boolean,
): { groups: Group[]; groupOf: Int32Array } {
  const height = values.length / width;
  const groupOf = new Int32Array(values.length).fill(-1);
  const queue = new Int32Array(values.reduce((count, value) => (value >= threshold ? count + 1 : count), 0));
  const groups: Group[] = [];
  let end = 0;
  const join = (cell: number) => {
    if (!(values[cell] >= threshold) || groupOf[cell] >= 0) return;
    groupOf[cell] = groups.length;
    queue[end++] = cell;
  };
  for (let seed = 0; seed < values.length; seed++) {
    const start = end;
    join(seed);
    if (end === start) continue;
    let [total, peak] = [0, seed];
    for (let next = start; next < end; next++) {
      const cell = queue[next];
      const column = cell % width;
      const row = (cell - column) / width;
      total += values[cell];
      if (values[cell] > values[peak]) peak = cell;
      for (let j = Math.max(0, row - 1); j <= Math.min(height - 1, row + 1); j++) {
        for (let i = Math.max(0, column - 1); i <= Math.min(width - 1, column + 1); i++)
          if (byCorners || i === column || j === row) join(j * width + i);
      }
    }
    groups.push({ cells: queue.subarray(start, end), total, peak });
  }
  return { groups, groupOf };
}
