// The cells that points are counted in. They are numbered row by row from the north-west.
import { UserError } from "../errors";
import { heightOf, widthOf, type Box } from "../geometry/box";
import { ON_EDGE, cellAlong, gridOfSquares, gridOver, type Grid } from "../geometry/grid";
import { counted } from "../presentation/format";
import { buildQuadrature } from "../quadrature/build";
import type { Region } from "../surfaces/region";
import type { Surface } from "../surfaces/surface";

export interface Lattice {
  readonly columns: number;
  readonly rows: number;
  /** Of all the cells, in map coordinates. */
  readonly box: Box;
  /** The sides of a cell, in units of the analysis. */
  readonly hx: number;
  readonly hy: number;
  readonly unitLength: number;
}

export const MAX_CELLS = 500_000;
export const MAX_SIDE = 5000;
/** With no size given, there are about this many cells. */
const DEFAULT_CELLS = 5000;
/** A smaller share of a cell's area is none. */
const ROUNDING = 1e-9;

export const cellCount = ({ columns, rows }: Lattice): number => columns * rows;

export const gridOf = ({ box, columns, rows }: Lattice): Grid => gridOver(box, columns, rows);

/** A round side, in units of the analysis. */
function defaultSide(box: Box, unitLength: number): number {
  const side = Math.sqrt((widthOf(box) * heightOf(box)) / DEFAULT_CELLS) / unitLength;
  const decade = 10 ** Math.floor(Math.log10(side));
  const round = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8].find((step) => step * decade >= 0.9 * side) ?? 10;
  return Number((round * decade).toPrecision(2));
}

export function latticeOver(
  box: Box,
  { grid, cellSize }: { readonly grid?: readonly [number, number]; readonly cellSize?: number },
  unitLength: number,
): Lattice {
  if (grid && cellSize !== undefined) {
    throw new UserError("bad-parameter", 'Give either "grid" or "cellSize", not both.', { parameter: "cellSize" });
  }
  const side = cellSize ?? defaultSide(box, unitLength);
  const { width: columns, height: rows } = grid ? gridOver(box, ...grid) : gridOfSquares(box, side * unitLength);
  if (columns * rows > MAX_CELLS || Math.max(columns, rows) > MAX_SIDE) {
    const message =
      `A lattice of ${columns} × ${rows} cells is too fine. The limit is ${counted(MAX_CELLS, "cell")}, ` +
      `and ${MAX_SIDE} along a side. Use larger cells.`;
    throw new UserError("lattice-too-large", message, { parameter: grid ? "grid" : "cellSize" });
  }
  if (grid) {
    const [hx, hy] = [widthOf(box) / columns / unitLength, heightOf(box) / rows / unitLength];
    return { columns, rows, box, hx, hy, unitLength };
  }
  const covered = [box[0], box[1], box[0] + columns * side * unitLength, box[1] + rows * side * unitLength] as const;
  return { columns, rows, box: covered, hx: side, hy: side, unitLength };
}

function indexAlong(position: number, count: number): number {
  return position >= -ON_EDGE && position <= count + ON_EDGE ? cellAlong(position, count) : -1;
}

/** The cell of each of [x0, y0, x1, y1, …], or −1. A cell holds its left and lower edges, and the last ones all. */
export function cellsAt({ box, columns, rows }: Lattice, xy: Float64Array): Int32Array {
  const [across, up] = [columns / widthOf(box), rows / heightOf(box)];
  const cells = new Int32Array(xy.length / 2);
  for (let i = 0; i < cells.length; i++) {
    const column = indexAlong((xy[2 * i] - box[0]) * across, columns);
    const fromSouth = indexAlong((xy[2 * i + 1] - box[1]) * up, rows);
    cells[i] = column < 0 || fromSouth < 0 ? -1 : (rows - 1 - fromSouth) * columns + column;
  }
  return cells;
}

/** For each column (axis 0) or row (axis 1): where its part inside a box starts, and that part's length. */
export function spansWithin(lattice: Lattice, box: Box, axis: 0 | 1): { starts: Float64Array; lengths: Float64Array } {
  const count = axis === 0 ? lattice.columns : lattice.rows;
  const side = (lattice.box[axis + 2] - lattice.box[axis]) / count;
  const edge = (i: number) => lattice.box[axis] + (axis === 0 ? i : count - 1 - i) * side;
  const starts = Float64Array.from({ length: count }, (_, i) => Math.max(edge(i), box[axis]));
  return { starts, lengths: starts.map((start, i) => Math.max(0, Math.min(edge(i) + side, box[axis + 2]) - start)) };
}

/** The area of each cell that lies in a region, in square units of the analysis. */
export async function areasIn(lattice: Lattice, region: Region): Promise<Float64Array> {
  const { columns, hx, hy, unitLength } = lattice;
  const areas = new Float64Array(cellCount(lattice));
  if (region.conditions.length === 0) {
    const [widths, heights] = ([0, 1] as const).map((axis) => spansWithin(lattice, region.box, axis).lengths);
    for (let i = 0; i < areas.length; i++) {
      areas[i] = (widths[i % columns] * heights[Math.floor(i / columns)]) / unitLength ** 2;
    }
  } else {
    const details = [{ type: "cells", grid: gridOf(lattice) } as const];
    const { sites, weights } = await buildQuadrature({ region, details, unitLength }, 2);
    const cells = cellsAt(lattice, sites.anchors ?? sites.xy);
    for (let i = 0; i < cells.length; i++) if (cells[i] >= 0) areas[cells[i]] += weights[i];
  }
  for (let i = 0; i < areas.length; i++) if (areas[i] < ROUNDING * hx * hy) areas[i] = 0;
  return areas;
}

/** A surface that is constant on each cell. Each cell's value is worked out when it is first needed. */
export function cellSurface(lattice: Lattice, valueOf: (cell: number) => number, unit?: string): Surface {
  const values = new Float64Array(cellCount(lattice));
  const known = new Uint8Array(values.length);
  return {
    scale: { type: "number", unit },
    details: [{ type: "cells", grid: gridOf(lattice) }],
    async evaluate({ xy, anchors = xy }) {
      const cells = cellsAt(lattice, anchors);
      const found = new Float64Array(cells.length);
      for (let i = 0; i < cells.length; i++) {
        const cell = cells[i];
        if (cell >= 0 && !known[cell]) [known[cell], values[cell]] = [1, valueOf(cell)];
        found[i] = cell < 0 ? NaN : values[cell];
      }
      return found;
    },
  };
}
