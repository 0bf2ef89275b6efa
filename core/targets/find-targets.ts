import { geometryOf, type Geometry } from "../geometry/geometry";
import type { Grid } from "../geometry/grid";
import { cellAt } from "./cells";
import { groupsOf, thresholdOf } from "./groups";
import { outlineOf } from "./outlines";

export interface TargetRules {
  readonly fraction: number;
  /** In square units of the analysis, as is `cellArea`. */
  readonly minArea: number;
  readonly cellArea: number;
  readonly connectivity: 4 | 8;
  /** The cells are our own, not a raster's. */
  readonly laid: boolean;
}

export type TargetTable = Readonly<
  Record<"rank" | "area" | "expected" | "probability" | "peak" | "known", Float64Array>
>;

export interface Targets {
  readonly threshold: number;
  readonly table: TargetTable;
  readonly geometry: Geometry;
  /** The centre of each target's best cell, as [x0, y0, x1, y1, …]. */
  readonly peaks: Float64Array;
  /** Of all the cells that have a value, and of those that reach the threshold. */
  readonly groundArea: number;
  readonly reachingArea: number;
  /** The groups under `minArea`. */
  readonly dropped: number;
}

/** `values` are an intensity on the grid's cells. With no `points`, `known` is NaN. */
export function findTargets(
  values: Float64Array,
  grid: Grid,
  points: Float64Array | null,
  rules: TargetRules,
): Targets {
  const { fraction, minArea, cellArea, connectivity, laid } = rules;
  const { threshold, count } = thresholdOf(values, fraction);
  const { groups, groupOf } = groupsOf(values, grid.width, threshold, connectivity === 8);
  const known = new Float64Array(groups.length).fill(points ? 0 : NaN);
  for (let i = 0; points && i < points.length; i += 2) {
    const cell = cellAt(grid, points[i], points[i + 1], laid);
    if (cell >= 0 && groupOf[cell] >= 0) known[groupOf[cell]]++;
  }
  const kept = groups
    .filter(({ cells }) => cells.length * cellArea >= minArea * (1 - 1e-9))
    .sort((a, b) => b.total - a.total);
  const expected = Float64Array.from(kept, ({ total }) => total * cellArea);
  const t = grid.transform;
  const centreOf = (cell: number) => [
    t[0] + ((cell % grid.width) + 0.5) * t[1],
    t[3] + (Math.floor(cell / grid.width) + 0.5) * t[5],
  ];
  return {
    threshold,
    table: {
      rank: Float64Array.from(kept, (_, i) => i + 1),
      area: Float64Array.from(kept, ({ cells }) => cells.length * cellArea),
      expected,
      probability: expected.map((mean) => (mean >= 0 ? -Math.expm1(-mean) : NaN)),
      peak: Float64Array.from(kept, ({ peak }) => values[peak]),
      known: Float64Array.from(kept, ({ peak }) => known[groupOf[peak]]),
    },
    geometry: geometryOf(
      "polygons",
      kept.map(({ cells }) => outlineOf(cells, groupOf, grid)),
    ),
    peaks: Float64Array.from(kept.flatMap(({ peak }) => centreOf(peak))),
    groundArea: count * cellArea,
    reachingArea: groups.reduce((area, { cells }) => area + cells.length * cellArea, 0),
    dropped: groups.length - kept.length,
  };
}
