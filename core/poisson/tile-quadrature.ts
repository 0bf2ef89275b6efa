// The scheme of Berman and Turner (1992) with counting weights: Baddeley, Rubak and Turner (2015), section 9.8.
import { heightOf, widthOf, type Box } from "../geometry/box";
import { gridOver } from "../geometry/grid";
import { buildQuadrature } from "../quadrature/build";
import { keepSites, type Quadrature } from "../quadrature/quadrature";
import { insideFlags, type Region } from "../surfaces/region";
import { cellCentres, type Sites } from "../surfaces/sites";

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

function joined(...parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((start, part) => (whole.set(part, start), start + part.length), 0);
  return whole;
}

function countByTile(tiles: Uint32Array, count: number): Uint32Array {
  const counts = new Uint32Array(count);
  for (let i = 0; i < tiles.length; i++) counts[tiles[i]]++;
  return counts;
}

function shareAreas(tiles: Uint32Array, areas: Float64Array): Float64Array {
  const counts = countByTile(tiles, areas.length);
  const weights = new Float64Array(tiles.length);
  for (let i = 0; i < tiles.length; i++) weights[i] = areas[tiles[i]] / counts[tiles[i]];
  return weights;
}

/**
 * The points, the centres of nx × ny tiles and the four corners, with each tile's area shared equally among those in
 * it. Tiles are clipped to the study area, and one that is left with no site gets one inside its part.
 */
export async function tileQuadrature(
  studyArea: Region,
  points: Sites,
  [nx, ny]: readonly [number, number],
  unitLength: number,
): Promise<Quadrature> {
  const { box } = studyArea;
  const grid = gridOver(box, nx, ny);
  const corners = Float64Array.of(box[0], box[1], box[2], box[1], box[0], box[3], box[2], box[3]);
  let xy = joined(points.xy, corners, cellCentres(grid).xy);
  const areas = new Float64Array(nx * ny);
  if (studyArea.conditions.length === 0) areas.fill((widthOf(box) * heightOf(box)) / (nx * ny * unitLength ** 2));
  else {
    const all = { sites: { xy }, weights: new Float64Array(xy.length / 2), method: "sampled", finest: true } as const;
    xy = keepSites(all, await insideFlags(studyArea, all.sites)).sites.xy;
    const counts = countByTile(tilesOf(xy, box, nx, ny), areas.length);
    const parts = await buildQuadrature({ region: studyArea, details: [{ type: "cells", grid }], unitLength });
    const inside = parts.sites.anchors ?? parts.sites.xy;
    const added: number[] = [];
    tilesOf(inside, box, nx, ny).forEach((tile, i) => {
      areas[tile] += parts.weights[i];
      if (counts[tile]++ === 0) added.push(inside[2 * i], inside[2 * i + 1]);
    });
    xy = joined(xy, Float64Array.from(added));
  }
  return { sites: { xy }, weights: shareAreas(tilesOf(xy, box, nx, ny), areas), method: "sampled", finest: true };
}
