// The scheme of Berman and Turner (1992) with counting weights: Baddeley, Rubak and Turner (2015), section 9.8.
import { heightOf, widthOf, type Box } from "../geometry/box";
import { gridOver, type Grid } from "../geometry/grid";
import { SITE_BUDGET, buildQuadrature } from "../quadrature/build";
import { keepSites, type Quadrature, type QuadratureRequest } from "../quadrature/quadrature";
import { insideFlags, type Region } from "../surfaces/region";
import { indicesOf, pickSites, type Sites } from "../surfaces/sites";

type Shape = readonly [nx: number, ny: number];

/** The tile of each location, counted in rows from the north-west. A tile holds its left and lower edges. */
function tilesOf(xy: Float64Array, box: Box, nx: number, ny: number): Uint32Array {
  const [west, south, width, height] = [box[0], box[1], widthOf(box), heightOf(box)];
  const tiles = new Uint32Array(xy.length / 2);
  for (let i = 0; i < tiles.length; i++) {
    const column = Math.min(nx - 1, ((nx * (xy[2 * i] - west)) / width) | 0);
    const row = Math.min(ny - 1, ((ny * (xy[2 * i + 1] - south)) / height) | 0);
    tiles[i] = (ny - 1 - row) * nx + column;
  }
  return tiles;
}

function writeCentres(xy: Float64Array, { width, height, transform }: Grid): void {
  for (let row = 0, i = 0; row < height; row++) {
    const y = transform[3] + (row + 0.5) * transform[5];
    for (let column = 0; column < width; column++) {
      xy[i++] = transform[0] + (column + 0.5) * transform[1];
      xy[i++] = y;
    }
  }
}

/**
 * Each tile's area within the study area. A tile whose centre is outside loses that site, unless it has no other:
 * then the site moves inside. `counts` are of each tile's sites, and `kept` flags the centres.
 */
async function clipTiles(
  request: QuadratureRequest,
  grid: Grid,
  centres: Float64Array,
  counts: Uint32Array,
  kept: Uint8Array,
) {
  const { region } = request;
  kept.set(await insideFlags(region, { xy: centres }));
  kept.forEach((inside, tile) => (counts[tile] += inside - 1));
  const { sites, weights } = await buildQuadrature(request);
  const places = sites.anchors ?? sites.xy;
  const areas = new Float64Array(counts.length);
  tilesOf(places, region.box, grid.width, grid.height).forEach((tile, i) => {
    areas[tile] += weights[i];
    if (counts[tile] > 0) return;
    counts[tile] = kept[tile] = 1;
    centres.set(places.subarray(2 * i, 2 * i + 2), 2 * tile);
  });
  return areas;
}

async function build(studyArea: Region, points: Sites, [nx, ny]: Shape, unitLength: number): Promise<Quadrature> {
  const { box } = studyArea;
  const grid = gridOver(box, nx, ny);
  const allCorners = { xy: Float64Array.of(box[0], box[1], box[2], box[1], box[0], box[3], box[2], box[3]) };
  const corners = pickSites(allCorners, indicesOf(await insideFlags(studyArea, allCorners)));
  const first = (points.xy.length + corners.xy.length) / 2;
  const xy = new Float64Array(2 * (first + nx * ny));
  xy.set(points.xy);
  xy.set(corners.xy, points.xy.length);
  const centres = xy.subarray(2 * first);
  writeCentres(centres, grid);

  const tiles = tilesOf(xy.subarray(0, 2 * first), box, nx, ny);
  const counts = new Uint32Array(nx * ny).fill(1);
  for (let i = 0; i < first; i++) counts[tiles[i]]++;
  const kept = new Uint8Array(first + nx * ny).fill(1);
  const weights = new Float64Array(kept.length).fill((widthOf(box) * heightOf(box)) / (nx * ny * unitLength ** 2));
  const areas = weights.subarray(first);
  if (studyArea.conditions.length > 0) {
    const request = { region: studyArea, details: [{ type: "cells", grid }], unitLength } as const;
    areas.set(await clipTiles(request, grid, centres, counts, kept.subarray(first)));
  }
  for (let i = 0; i < first; i++) weights[i] = areas[tiles[i]] / counts[tiles[i]];
  for (let i = 0; i < first; i++) areas[tiles[i]] = weights[i];
  return keepSites({ sites: { xy }, weights, method: "sampled", finest: true }, kept);
}

/** Values are remembered by their sites, so a step that meets the last scheme again evaluates no covariate. */
let last: { studyArea: Region; points: Sites; settings: string; quadrature: Quadrature } | undefined;

const sameItems = (a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean =>
  a.length === b.length && Array.prototype.every.call(a, (item, i) => item === b[i]);

/**
 * The points, the four corners and the centres of nx × ny tiles, with each tile's area shared equally among those in
 * it. Tiles are clipped to the study area.
 */
export async function tileQuadrature(
  studyArea: Region,
  points: Sites,
  shape: Shape,
  unitLength: number,
): Promise<Quadrature> {
  const settings = [studyArea.box, shape, unitLength].join();
  const same = last?.settings === settings && sameItems(last.studyArea.conditions, studyArea.conditions);
  const known = same && last && sameItems(last.points.xy, points.xy) ? last.quadrature : undefined;
  const quadrature = known ?? (await build(studyArea, points, shape, unitLength));
  last = quadrature.weights.length <= SITE_BUDGET / 4 ? { studyArea, points, settings, quadrature } : undefined;
  return quadrature;
}
