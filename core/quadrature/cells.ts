// Lays rectangular cells over a box. A list of cells is [xmin, ymin, xmax, ymax] for each.
import { heightOf, widthOf, type Box } from "../geometry/box";
import { runKernel } from "../kernels/runtime";
import { concatenate, sum } from "../numerics/summaries";
import type { Sites } from "../surfaces/sites";
import { valuesAt, type Detail, type Surface } from "../surfaces/surface";

/** A contour may bulge into a cell without passing between its corners: allow this share of their range. */
const CONTOUR_MARGIN = 0.15;
/** A thin box still gets this share of a square one's cells along its short side. */
const LEAST_SHARE_ACROSS = 1 / 8;

/** Many cells in little memory: cell i stands for tiles[2i] × tiles[2i + 1] equal ones. */
export interface Tiling {
  readonly cells: Float64Array;
  readonly tiles: Int32Array;
}

/** About `across`² equal cells, as near square as the box allows. */
export function evenTiling(box: Box, across: number): Tiling {
  const stretch = Math.min(
    Math.max(Math.sqrt(widthOf(box) / heightOf(box)), LEAST_SHARE_ACROSS),
    1 / LEAST_SHARE_ACROSS,
  );
  const tiles = Int32Array.of(Math.ceil(across * stretch - 1e-9), Math.ceil(across / stretch - 1e-9));
  return { cells: Float64Array.from(box), tiles };
}

export function evenCells(box: Box, across: number): Float64Array {
  const { cells, tiles } = evenTiling(box, across);
  return runKernel("tileCells", cells, tiles).floats();
}

/** Quarters the cells whose score is below `limit`. */
function quarter(cells: Float64Array, scores: Float64Array, limit: number) {
  const output = runKernel("quarterCells", cells, scores, limit);
  return { kept: output.floats(0), quarters: output.floats(1), centres: { xy: output.floats(2) } };
}

function centresOf(cells: Float64Array): Sites {
  const xy = new Float64Array(cells.length / 2);
  for (let i = 0; i < xy.length; i += 2) {
    xy[i] = (cells[2 * i] + cells[2 * i + 2]) / 2;
    xy[i + 1] = (cells[2 * i + 1] + cells[2 * i + 3]) / 2;
  }
  return { xy };
}

/** Two corners of every cell, and then the other two of every cell. */
function cornersOf(cells: Float64Array): Sites {
  const xy = new Float64Array(2 * cells.length);
  xy.set(cells);
  xy.set(cells, cells.length);
  for (let i = 0; i < cells.length; i += 4) {
    xy[i] = cells[i + 2];
    xy[i + 2] = cells[i];
  }
  return { xy };
}

function markContours(scores: Float64Array, centres: Float64Array, corners: Float64Array, levels: readonly number[]) {
  for (let i = 0, j = corners.length / 2; i < scores.length; i++, j += 2) {
    const low = Math.min(centres[i], corners[2 * i], corners[2 * i + 1], corners[j], corners[j + 1]);
    const high = Math.max(centres[i], corners[2 * i], corners[2 * i + 1], corners[j], corners[j + 1]);
    const margin = CONTOUR_MARGIN * (high - low);
    for (let k = 0; k < levels.length; k++) {
      if (high > low && levels[k] >= low - margin && levels[k] <= high + margin) scores[i] = 0;
    }
  }
}

function lowerScores(scores: Float64Array, distances: Float64Array, unitLength: number): void {
  for (let i = 0; i < scores.length; i++)
    if (distances[i] * unitLength < scores[i]) scores[i] = distances[i] * unitLength;
}

/** For each cell: 0 if a contour crosses it, else the distance from its centre to the nearest crease. */
async function scoresOf(cells: Float64Array, centres: Sites, details: readonly Detail[]): Promise<Float64Array> {
  const scores = new Float64Array(cells.length / 4).fill(Infinity);
  let corners;
  for (const detail of details) {
    if (detail.type === "crease") {
      lowerScores(scores, await valuesAt(detail.distance, centres), detail.unitLength);
    } else if (detail.type === "contour") {
      corners ??= cornersOf(cells);
      markContours(scores, await valuesAt(detail.of, centres), await valuesAt(detail.of, corners), detail.levels);
    }
  }
  return scores;
}

/**
 * Quarters cells of one size, up to `depth` times while a crease lies within one side's length of the centre, and once
 * more along contours. It stops short of having more than `budget` cells.
 */
export async function refineCells(
  coarse: Float64Array,
  details: readonly Detail[],
  depth: number,
  budget: number,
): Promise<{ cells: Float64Array; complete: boolean }> {
  const contours = details.filter(({ type }) => type === "contour");
  const leaves: Float64Array[] = [];
  let [open, openCentres, count] = [coarse, centresOf(coarse), coarse.length / 4];
  for (let round = 0; open.length > 0 && round < (contours.length > 0 ? depth + 1 : depth); round++) {
    const scores = await scoresOf(open, openCentres, round < depth ? details : contours);
    const { kept, quarters, centres } = quarter(open, scores, Math.max(open[2] - open[0], open[3] - open[1]));
    count += (kept.length + quarters.length - open.length) / 4;
    if (count > budget) return { cells: concatenate([...leaves, open]), complete: false };
    leaves.push(kept);
    [open, openCentres] = [quarters, centres];
  }
  return { cells: concatenate([...leaves, open]), complete: true };
}

/** About `count` cells: half of them spread evenly, and half in proportion to `focus`. */
export async function focusedTiling(box: Box, count: number, focus: Surface): Promise<Tiling> {
  const strata = evenCells(box, Math.sqrt(count) / 8);
  const masses = new Float64Array(strata.length / 4);
  // Each stratum is judged by four sites, as a single cell of a rough raster says little of its neighbours.
  const values = await valuesAt(focus, quarter(strata, masses, Infinity).centres);
  values.forEach((value, i) => (masses[i >> 2] += value > 0 && value < Infinity ? value : 0));
  const total = sum(masses);
  const tiles = new Int32Array(2 * masses.length).map((_, i) => {
    const share = total > 0 ? (1 / masses.length + masses[i >> 1] / total) / 2 : 1 / masses.length;
    return Math.round(Math.sqrt(share * count));
  });
  return { cells: strata, tiles };
}
