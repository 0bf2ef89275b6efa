// Where to look in a cell for the greatest value of a surface. Cells are [xmin, ymin, xmax, ymax] each.
import { NumberList } from "../numerics/number-list";
import { valuesAt, type Detail, type Surface } from "../surfaces/surface";

/** A probe lies this share of a cell's side from a crease or a contour, on which the value may be infinite. */
const BESIDE = 1e-3;
/** The step of a numerical gradient, as a share of a cell's side. */
const STEP = 1e-5;

/** Probes listed by cell: cell i has those in lists[i], as [x0, y0, x1, y1, …]. */
export type ProbeLists = (number[] | undefined)[];

/** Each surface along whose level lines the details say that something happens, with those levels. */
function levelLines(details: readonly Detail[]): Map<Surface, number[]> {
  const lines = new Map<Surface, number[]>();
  const add = (surface: Surface, levels: readonly number[]) =>
    lines.set(surface, [...new Set([...(lines.get(surface) ?? []), ...levels])]);
  for (const detail of details) {
    if (detail.type === "crease") add(detail.distance, [0]);
    if (detail.type === "contour") add(detail.of, detail.levels);
  }
  return lines;
}

/**
 * Locations just on either side of each crease and contour that may pass through a cell, found by one Newton step
 * from its centre, which is exact for a distance. They meet a peak or a band however narrow it is.
 */
export async function probesBesideLines(cells: Float64Array, details: readonly Detail[]): Promise<ProbeLists> {
  const lists: ProbeLists = new Array(cells.length / 4).fill(undefined);
  const lines = levelLines(details);
  if (lines.size === 0) return lists;
  const diagonalOf = (i: number) =>
    Math.sqrt((cells[4 * i + 2] - cells[4 * i]) ** 2 + (cells[4 * i + 3] - cells[4 * i + 1]) ** 2);
  const stencil = new NumberList(6 * lists.length);
  for (let i = 0; i < lists.length; i++) {
    // A little off the centre, where a fault drawn on round coordinates would hide its gradient.
    const step = STEP * diagonalOf(i);
    const x = (cells[4 * i] + cells[4 * i + 2]) / 2 + 37 * step;
    const y = (cells[4 * i + 1] + cells[4 * i + 3]) / 2 + 59 * step;
    stencil.addBox(x, y, x + step, y);
    stencil.addPair(x, y + step);
  }
  const sites = { xy: stencil.values() };
  for (const [surface, levels] of lines) {
    const values = await valuesAt(surface, sites);
    for (let i = 0; i < lists.length; i++) {
      const diagonal = diagonalOf(i);
      const riseX = values[3 * i + 1] - values[3 * i];
      const riseY = values[3 * i + 2] - values[3 * i];
      const rise = Math.sqrt(riseX * riseX + riseY * riseY);
      for (const level of levels) {
        const away = ((level - values[3 * i]) / rise) * STEP * diagonal;
        if (!(Math.abs(away) < 0.55 * diagonal)) continue;
        for (let side = -1; side <= 1; side += 2) {
          const reach = (away + side * BESIDE * diagonal) / rise;
          (lists[i] ??= []).push(sites.xy[6 * i] + reach * riseX, sites.xy[6 * i + 1] + reach * riseY);
        }
      }
    }
  }
  return lists;
}
