// Lays rectangular cells over a box. A list of cells is [xmin, ymin, xmax, ymax] for each.
import { heightOf, widthOf, type Box } from "../geometry/box";
import { valuesAt, type Detail, type Surface } from "../surfaces/surface";
import { NumberList } from "./number-list";

/** A contour may bulge into a cell without passing between its corners: allow this share of their range. */
const CONTOUR_MARGIN = 0.15;
/** A thin box still gets this share of a square one's cells along its short side. */
const LEAST_SHARE_ACROSS = 1 / 8;

function addTiles(cells: NumberList, west: number, south: number, east: number, north: number, nx: number, ny: number) {
  const width = (east - west) / nx;
  const height = (north - south) / ny;
  for (let row = 0; row < ny; row++) {
    const bottom = south + row * height;
    const top = row === ny - 1 ? north : south + (row + 1) * height;
    for (let column = 0; column < nx; column++) {
      cells.addBox(west + column * width, bottom, column === nx - 1 ? east : west + (column + 1) * width, top);
    }
  }
}

/** About `across`² equal cells, as near square as the box allows. */
export function evenCells(box: Box, across: number): Float64Array {
  const stretch = Math.min(
    Math.max(Math.sqrt(widthOf(box) / heightOf(box)), LEAST_SHARE_ACROSS),
    1 / LEAST_SHARE_ACROSS,
  );
  const [nx, ny] = [Math.ceil(across * stretch - 1e-9), Math.ceil(across / stretch - 1e-9)];
  const cells = new NumberList(4 * nx * ny);
  addTiles(cells, ...box, nx, ny);
  return cells.values();
}

function centresOf(cells: Float64Array): Float64Array {
  const xy = new Float64Array(cells.length / 2);
  for (let i = 0; i < cells.length; i += 4) {
    xy[i / 2] = (cells[i] + cells[i + 2]) / 2;
    xy[i / 2 + 1] = (cells[i + 1] + cells[i + 3]) / 2;
  }
  return xy;
}

function cornersOf(cells: Float64Array): Float64Array {
  const corners = new NumberList(2 * cells.length);
  for (let i = 0; i < cells.length; i += 4) {
    corners.addBox(cells[i], cells[i + 1], cells[i + 2], cells[i + 3]);
    corners.addBox(cells[i], cells[i + 3], cells[i + 2], cells[i + 1]);
  }
  return corners.values();
}

function markContours(marks: Uint8Array, centres: Float64Array, corners: Float64Array, levels: readonly number[]) {
  for (let i = 0; i < marks.length; i++) {
    const low = Math.min(centres[i], corners[4 * i], corners[4 * i + 1], corners[4 * i + 2], corners[4 * i + 3]);
    const high = Math.max(centres[i], corners[4 * i], corners[4 * i + 1], corners[4 * i + 2], corners[4 * i + 3]);
    const margin = CONTOUR_MARGIN * (high - low);
    for (const level of levels) if (high > low && level >= low - margin && level <= high + margin) marks[i] = 1;
  }
}

/** Flags the cells, all of one size, that lie within one side's length of a crease or that a contour crosses. */
async function cellsToQuarter(cells: Float64Array, details: readonly Detail[], creases: boolean): Promise<Uint8Array> {
  const marks = new Uint8Array(cells.length / 4);
  const side = Math.max(cells[2] - cells[0], cells[3] - cells[1]);
  const centres = { xy: centresOf(cells) };
  let corners;
  for (const detail of details) {
    if (detail.type === "crease" && creases) {
      const distances = await valuesAt(detail.distance, centres);
      const reach = side / detail.unitLength;
      for (let i = 0; i < marks.length; i++) if (distances[i] < reach) marks[i] = 1;
    } else if (detail.type === "contour") {
      corners ??= { xy: cornersOf(cells) };
      markContours(marks, await valuesAt(detail.of, centres), await valuesAt(detail.of, corners), detail.levels);
    }
  }
  return marks;
}

/** Quarters cells up to `depth` times near creases, and once more along contours, while the budget lasts. */
export async function refineCells(
  coarse: Float64Array,
  details: readonly Detail[],
  depth: number,
  budget: number,
): Promise<{ cells: Float64Array; complete: boolean }> {
  const rounds = details.some(({ type }) => type === "contour") ? depth + 1 : depth;
  const leaves = new NumberList(4 * coarse.length);
  let [open, complete] = [coarse, true];
  for (let round = 0; open.length > 0; round++) {
    const marks = round < rounds ? await cellsToQuarter(open, details, round < depth) : new Uint8Array(open.length / 4);
    let marked = 0;
    for (let i = 0; i < marks.length; i++) marked += marks[i];
    if (leaves.length / 4 + marks.length + 3 * marked > budget) {
      complete = false;
      marks.fill(0);
    }
    const quarters = new NumberList(16 * marked);
    for (let i = 0; i < open.length; i += 4) {
      if (marks[i / 4]) addTiles(quarters, open[i], open[i + 1], open[i + 2], open[i + 3], 2, 2);
      else leaves.addBox(open[i], open[i + 1], open[i + 2], open[i + 3]);
    }
    open = quarters.values();
  }
  return { cells: leaves.values(), complete };
}

/** About `count` cells: half of them spread evenly, and half in proportion to `focus`. */
export async function focusedCells(box: Box, count: number, focus: Surface): Promise<Float64Array> {
  const strata = evenCells(box, Math.sqrt(count) / 8);
  // Each stratum is judged by four sites, as a single cell of a rough raster says little of its neighbours.
  const quarters = new NumberList(4 * strata.length);
  for (let i = 0; i < strata.length; i += 4)
    addTiles(quarters, strata[i], strata[i + 1], strata[i + 2], strata[i + 3], 2, 2);
  const values = await valuesAt(focus, { xy: centresOf(quarters.values()) });
  const masses = new Float64Array(strata.length / 4);
  values.forEach((value, i) => (masses[i >> 2] += value > 0 && value < Infinity ? value : 0));
  const total = masses.reduce((sum, mass) => sum + mass, 0);
  const cells = new NumberList(4 * count);
  for (let i = 0; i < strata.length; i += 4) {
    const share = total > 0 ? (1 / masses.length + masses[i / 4] / total) / 2 : 1 / masses.length;
    const across = Math.round(Math.sqrt(share * count));
    addTiles(cells, strata[i], strata[i + 1], strata[i + 2], strata[i + 3], across, across);
  }
  return cells.values();
}
