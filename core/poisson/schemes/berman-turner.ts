// Quadratures of data and dummy points, after Berman and Turner (1992): Baddeley, Rubak and Turner (2015), section 9.8.
import { UserError } from "../../errors";
import { Random } from "../../numerics/random";
import { concatenate } from "../../numerics/summaries";
import { insideFlags, type Region } from "../../surfaces/region";
import { indicesOf, pickSites, siteCount, type Sites } from "../../surfaces/sites";
import { valuesAt, type Surface } from "../../surfaces/surface";
import { fixedScheme, type Scheme } from "../scheme";
import { designOf, type QuadratureSettings } from "../settings";
import { dirichletWeights } from "./dirichlet";
import { MAX_DUMMIES, dummyShape, layDummies, shapeOf } from "./dummies";
import { everyTile, partsOfTiles, tileArea, tileCentres, tilesAt, type Tiles } from "./tiles";

export interface SchemeRequest {
  readonly settings: QuadratureSettings;
  readonly seed: number;
  readonly region: Region;
  readonly unitLength: number;
  /** The data points, and the dummy points if they are a layer's. All lie in the region. */
  readonly points: Sites;
  readonly dummies?: Sites;
  /** The surface that `pixel` names. */
  readonly raster?: Surface;
}

function countsIn({ nx, ny }: Tiles, tileOf: Uint32Array): Uint32Array {
  const counts = new Uint32Array(nx * ny);
  for (let i = 0; i < tileOf.length; i++) counts[tileOf[i]]++;
  return counts;
}

/** Each tile's area, shared equally among the points in it. */
function shares(areas: Float64Array | number, tileOf: Uint32Array, counts: Uint32Array): Float64Array {
  const weights = new Float64Array(tileOf.length);
  for (let i = 0; i < weights.length; i++) {
    weights[i] = (typeof areas === "number" ? areas : areas[tileOf[i]]) / counts[tileOf[i]];
  }
  return weights;
}

/** Tiles are clipped to the region, and one that holds ground but no point gets a point. */
async function countingScheme(xy: Float64Array, tiles: Tiles, { region, unitLength }: SchemeRequest): Promise<Scheme> {
  const tileOf = tilesAt(tiles, xy);
  const counts = countsIn(tiles, tileOf);
  if (region.conditions.length === 0 && !counts.includes(0)) {
    return fixedScheme({ sites: { xy }, weights: shares(tileArea(tiles, unitLength), tileOf, counts) });
  }
  const parts = await partsOfTiles(tiles, everyTile(tiles), region, unitLength);
  const areas = new Float64Array(counts.length);
  const added: number[] = [];
  parts.tiles.forEach((tile, i) => {
    areas[tile] += parts.weights[i];
    if (counts[tile] > 0) return;
    counts[tile] = 1;
    added.push(parts.sites.xy[2 * i], parts.sites.xy[2 * i + 1]);
  });
  const all = concatenate([xy, added]);
  return fixedScheme({ sites: { xy: all }, weights: shares(areas, tilesAt(tiles, all), counts) });
}

/** The raster's cells, carried on as far as the region's box. */
function cellsOf(name: string, { details }: Surface, { box }: Region): Tiles {
  const refuse = (fault: string) =>
    new UserError("bad-parameter", `"${name}" ${fault}. Choose another raster, or give "nd" or "eps" instead.`, {
      parameter: "quadrature.pixel",
    });
  const t = details.find((detail) => detail.type === "cells")?.grid.transform;
  if (!t) throw refuse("has no cells that lie square on the map: it is no raster, or is rotated or in another CRS");
  const [[west, east, nx], [south, north, ny]] = [0, 1].map((axis) => {
    const [origin, step] = [t[3 * axis], Math.abs(t[4 * axis + 1])];
    const [from, to] = [
      Math.floor((box[axis] - origin) / step + 1e-9),
      Math.ceil((box[axis + 2] - origin) / step - 1e-9),
    ];
    return [origin + from * step, origin + to * step, to - from];
  });
  if (nx * ny > MAX_DUMMIES) throw refuse(`has ${nx} × ${ny} cells over the study area, which is too many`);
  return { box: [west, south, east, north], nx, ny };
}

/** Whole cells are the tiles: section 9.8.1.4. */
async function pixelScheme(raster: Surface, { settings, region, points, unitLength }: SchemeRequest): Promise<Scheme> {
  const tiles = cellsOf(settings.pixel ?? "", raster, region);
  let chosen = everyTile(tiles);
  if (region.conditions.length > 0) {
    const parts = await partsOfTiles(tiles, chosen, region, unitLength);
    const met = new Uint8Array(chosen.length);
    for (let i = 0; i < parts.tiles.length; i++) met[parts.tiles[i]] = 1;
    chosen = indicesOf(met);
  }
  const xy = concatenate([points.xy, tileCentres(tiles, chosen)]);
  const all = { xy };
  const values = await valuesAt(raster, all);
  const kept = new Uint8Array(values.length).fill(1);
  for (let i = siteCount(points); i < kept.length; i++) if (Number.isNaN(values[i])) kept[i] = 0;
  const sites = kept.includes(0) ? pickSites(all, indicesOf(kept)) : all;
  const tileOf = tilesAt(tiles, sites.xy);
  return fixedScheme({ sites, weights: shares(tileArea(tiles, unitLength), tileOf, countsIn(tiles, tileOf)) });
}

/** The data points, and then the dummy points that lie in the region. */
async function sitesOf({ settings, seed, region, points, dummies, unitLength }: SchemeRequest): Promise<Float64Array> {
  if (dummies) return concatenate([points.xy, dummies.xy]);
  const { box } = region;
  const shape = dummyShape(settings, box, siteCount(points), unitLength);
  const xy = layDummies(designOf(settings) ?? "grid", box, shape, new Random(seed), siteCount(points) + 4);
  xy.set(points.xy);
  xy.set([box[0], box[1], box[2], box[1], box[0], box[3], box[2], box[3]], points.xy.length);
  if (region.conditions.length === 0) return xy;
  const inside = (await insideFlags(region, { xy })).fill(1, 0, siteCount(points));
  return pickSites({ xy }, indicesOf(inside)).xy;
}

export function weightsOf(settings: QuadratureSettings): "counting" | "dirichlet" {
  const { dummy = "grid", weights, ntile, pixel } = settings;
  const counts = ntile !== undefined || pixel !== undefined || dummy === "grid" || dummy === "stratified";
  return weights ?? (counts ? "counting" : "dirichlet");
}

export async function bermanTurner(request: SchemeRequest): Promise<Scheme> {
  const { settings, region, points, dummies, raster, unitLength } = request;
  const dataPoints = siteCount(points);
  if (raster) return { ...(await pixelScheme(raster, request)), dataPoints };
  const xy = await sitesOf(request);
  if (weightsOf(settings) === "dirichlet") {
    return { ...fixedScheme({ sites: { xy }, weights: await dirichletWeights(xy, region, unitLength) }), dataPoints };
  }
  // Sample sites get about four to a tile, as a tile with none needs a point at which nothing was measured.
  const ntile = settings.ntile ?? (dummies && Math.ceil(Math.sqrt(siteCount(dummies)) / 2));
  const [nx, ny] = ntile ? shapeOf(ntile) : dummyShape(settings, region.box, dataPoints, unitLength);
  return { ...(await countingScheme(xy, { box: region.box, nx, ny }, request)), dataPoints };
}
