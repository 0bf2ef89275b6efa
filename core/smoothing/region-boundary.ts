import { heightOf, widthOf, type Box } from "../geometry/box";
import type { Grid } from "../geometry/grid";
import { nearestDistances } from "../geometry/nearest-distance";
import { segmentsOf } from "../geometry/segments";
import { insideFlags, type Region } from "../surfaces/region";
import { cellCentres } from "../surfaces/sites";
import { detailsOf } from "../surfaces/surface";
import { weakCache } from "./weak-cache";

/** Polygon edges are tested in pieces no longer than this share of the region, as one may be only partly its boundary. */
const PIECE_SHARE = 1 / 512;
/** A raster's edge is traced on its own cells if it has no more than this many, and otherwise on a coarser grid. */
const MAX_CELLS = 2 ** 22;

function boxEdges([west, south, east, north]: Box): Float64Array {
  return Float64Array.of(
    west,
    south,
    east,
    south,
    east,
    south,
    east,
    north,
    east,
    north,
    west,
    north,
    west,
    north,
    west,
    south,
  );
}

/** The pieces of edges with the region on one side only, which leaves out borders between touching polygons. */
async function outerEdges(region: Region, edges: readonly Float64Array[]): Promise<Float64Array> {
  const size = Math.max(widthOf(region.box), heightOf(region.box));
  const [pieces, sides]: number[][] = [[], []];
  for (const ends of edges) {
    for (let at = 0; at < ends.length; at += 4) {
      const [x, y, dx, dy] = [ends[at], ends[at + 1], ends[at + 2] - ends[at], ends[at + 3] - ends[at + 1]];
      const length = Math.hypot(dx, dy);
      const [count, aside] = [Math.ceil(length / (PIECE_SHARE * size)), (1e-7 * size) / length];
      for (let k = 0; k < count; k++) {
        const [from, middle, to] = [k / count, (k + 0.5) / count, (k + 1) / count];
        pieces.push(x + from * dx, y + from * dy, x + to * dx, y + to * dy);
        for (const side of [aside, -aside]) sides.push(x + middle * dx - side * dy, y + middle * dy + side * dx);
      }
    }
  }
  const inside = await insideFlags(region, { xy: Float64Array.from(sides) });
  return Float64Array.from(pieces).filter((_, i) => inside[2 * (i >> 2)] !== inside[2 * (i >> 2) + 1]);
}

/** The sides between cells in the region and cells outside it. */
async function cellEdges(region: Region, own: Grid | undefined): Promise<Float64Array> {
  const { box } = region;
  const across = Math.sqrt(MAX_CELLS);
  const transform = [box[0], widthOf(box) / across, 0, box[3], 0, -heightOf(box) / across] as const;
  const grid = own && own.width * own.height <= MAX_CELLS ? own : { width: across, height: across, transform };
  const { width, height, transform: t } = grid;
  const flags = await insideFlags(region, cellCentres(grid));
  const inside = (column: number, row: number) =>
    column >= 0 && column < width && row >= 0 && row < height ? flags[row * width + column] : 0;
  const ends: number[] = [];
  for (let row = 0; row <= height; row++) {
    for (let column = 0; column <= width; column++) {
      const x = t[0] + column * t[1];
      const y = t[3] + row * t[5];
      if (inside(column, row) !== inside(column - 1, row)) ends.push(x, y, x, y + t[5]);
      if (inside(column, row) !== inside(column, row - 1)) ends.push(x, y, x + t[1], y);
    }
  }
  return Float64Array.from(ends);
}

function traceBoundary(region: Region): Promise<Float64Array> {
  const details = detailsOf(region.conditions);
  const edges = details.flatMap((detail) => (detail.type === "edges" ? [segmentsOf(detail.polygons).ends] : []));
  if (edges.length === details.length) return outerEdges(region, [boxEdges(region.box), ...edges]);
  return cellEdges(region, details.length === 1 && details[0].type === "cells" ? details[0].grid : undefined);
}

const boundaries = weakCache<Promise<Float64Array>>();

/** The distance in map units from each of [x0, y0, x1, y1, …] to the boundary of a study area. */
export async function boundaryDistances(studyArea: Region, xy: Float64Array): Promise<Float64Array> {
  const { box, conditions } = studyArea;
  const ends = conditions.length > 0 ? await boundaries(conditions, () => traceBoundary(studyArea)) : boxEdges(box);
  return nearestDistances(ends, xy);
}
