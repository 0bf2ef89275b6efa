// Covariates on the lattice: their means over the centres of each cell's parts.
import type { Design } from "../formula/design";
import { columnValues, evaluateDesign } from "../formula/design-values";
import { subGrid, gridOver } from "../geometry/grid";
import { insideFlags, type Region } from "../surfaces/region";
import { cellCentres } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import { cellCount, type Lattice } from "./lattice";

export interface CellMeans {
  /** Of the design, and of the other surfaces. They are NaN in a cell where no centre has them all. */
  readonly columns: Float64Array[];
  readonly offset: Float64Array;
  readonly others: Float64Array[];
  /** 1 for a cell with such a centre inside the region. The others' means, if any, are over centres outside it. */
  readonly covered: Uint8Array;
}

/** Sites evaluated at a time. */
const BATCH = 2 ** 14;
const [LACKING, OUTSIDE, INSIDE] = [0, 1, 2];

function dropLacking(ranks: Uint8Array, values: Float64Array): void {
  for (let i = 0; i < ranks.length; i++) if (!Number.isFinite(values[i])) ranks[i] = LACKING;
}

/** For each site of a batch of whole rows, its cell, or −1 if it ranks below the best of that cell. */
function chooseSites(ranks: Uint8Array, first: number, columns: number, parts: number, best: Uint8Array): Int32Array {
  const cells = new Int32Array(ranks.length);
  for (let i = 0, line = 0; i < ranks.length; line++) {
    const start = first + Math.floor(line / parts) * columns;
    for (let cell = start; cell < start + columns; cell++) {
      for (let part = 0; part < parts; part++, i++) {
        cells[i] = cell;
        if (ranks[i] > best[cell]) best[cell] = ranks[i];
      }
    }
  }
  for (let i = 0; i < ranks.length; i++) if (ranks[i] === LACKING || ranks[i] < best[cells[i]]) cells[i] = -1;
  return cells;
}

function addByCell(sums: Float64Array, cells: Int32Array, values: Float64Array | null): void {
  for (let i = 0; i < cells.length; i++) if (cells[i] >= 0) sums[cells[i]] += values ? values[i] : 1;
}

export async function cellMeans(
  lattice: Lattice,
  region: Region,
  design: Design,
  others: readonly Surface[],
  parts: number,
): Promise<CellMeans> {
  const { columns, rows, box } = lattice;
  const zeros = () => new Float64Array(cellCount(lattice));
  const means = { columns: design.columns.map(zeros), offset: zeros(), others: others.map(zeros) };
  const varying = design.columns.flatMap(({ term }, j) => (term < 0 ? [] : [j]));
  const best = new Uint8Array(cellCount(lattice));
  const sizes = zeros();
  if (varying.length + design.offsets.length + others.length === 0) {
    for (const column of means.columns) column.fill(1);
    return { ...means, covered: best.fill(1) };
  }

  const fine = gridOver(box, columns * parts, rows * parts);
  const rowsAtOnce = Math.ceil(BATCH / (columns * parts * parts));
  for (let row = 0; row < rows; row += rowsAtOnce) {
    const sites = cellCentres(subGrid(fine, 0, row * parts, fine.width, Math.min(rowsAtOnce, rows - row) * parts));
    const ranks = await insideFlags(region, sites);
    for (let i = 0; i < ranks.length; i++) ranks[i] += OUTSIDE;
    const evaluated = await evaluateDesign(design, sites);
    const lists = varying.map((j) => [means.columns[j], columnValues(evaluated, j)]);
    if (evaluated.offset) lists.push([means.offset, evaluated.offset]);
    for (const [k, surface] of others.entries()) lists.push([means.others[k], await valuesAt(surface, sites)]);
    for (const [, values] of lists) dropLacking(ranks, values);
    const cells = chooseSites(ranks, row * columns, columns, parts, best);
    addByCell(sizes, cells, null);
    for (const [sums, values] of lists) addByCell(sums, cells, values);
  }
  design.columns.forEach(({ term }, j) => term < 0 && means.columns[j].set(sizes));
  for (const sums of [...means.columns, means.offset, ...means.others]) {
    for (let i = 0; i < sums.length; i++) sums[i] /= sizes[i];
  }
  return { ...means, covered: best.map((rank) => Number(rank === INSIDE)) };
}
