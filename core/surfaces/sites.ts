import { finiteBounds, type Box } from "../geometry/box";
import type { Grid } from "../geometry/grid";

/** A batch of locations in map coordinates. Never change one: values are remembered by its identity. */
export interface Sites {
  /** [x0, y0, x1, y1, …] */
  readonly xy: Float64Array;
  /**
   * Where polygons and rasters are looked up, if not at `xy`. A quadrature site stands for a part of a cell, and may
   * lie just outside that part; its anchor lies inside.
   */
  readonly anchors?: Float64Array;
  /** Present if the sites are the centres of this grid's cells, in order, which lets a surface take a faster path. */
  readonly grid?: Grid;
  /** Present if the values are only to be drawn, with pixels of this size: a raster may then read an overview. */
  readonly pixelSize?: number;
  /** Present if these are some of another batch's sites, so that values known there are not computed again. */
  readonly pickedFrom?: { readonly sites: Sites; readonly indices: Uint32Array };
}

export function siteCount(sites: Sites): number {
  return sites.grid ? sites.grid.width * sites.grid.height : sites.xy.length / 2;
}

const extents = new WeakMap<Sites, Box | null>();

/** The bounds of the places where rasters are looked up, or null unless every one is finite. */
export function extentOfSites(sites: Sites): Box | null {
  if (!extents.has(sites)) extents.set(sites, finiteBounds(sites.anchors ?? sites.xy));
  return extents.get(sites) ?? null;
}

function centresOf({ width, height, transform: t }: Grid): Float64Array {
  const xy = new Float64Array(2 * width * height);
  for (let row = 0, i = 0; row < height; row++) {
    const x = t[0] + (row + 0.5) * t[2];
    const y = t[3] + (row + 0.5) * t[5];
    for (let column = 0.5; column < width; column++) {
      xy[i++] = x + column * t[1];
      xy[i++] = y + column * t[4];
    }
  }
  return xy;
}

/** The coordinates are listed only if they are asked for, as distances and rasters can do with the grid. */
export function cellCentres(grid: Grid): Sites {
  let xy: Float64Array | undefined;
  return {
    grid,
    get xy() {
      return (xy ??= centresOf(grid));
    },
  };
}

function pickPairs(xy: Float64Array, indices: Uint32Array): Float64Array {
  const picked = new Float64Array(2 * indices.length);
  for (let i = 0; i < indices.length; i++) {
    picked[2 * i] = xy[2 * indices[i]];
    picked[2 * i + 1] = xy[2 * indices[i] + 1];
  }
  return picked;
}

export function pickValues(values: Float64Array, indices: Uint32Array): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = values[indices[i]];
  return picked;
}

export function pickSites(sites: Sites, indices: Uint32Array): Sites {
  const anchors = sites.anchors && pickPairs(sites.anchors, indices);
  return { xy: pickPairs(sites.xy, indices), anchors, pixelSize: sites.pixelSize, pickedFrom: { sites, indices } };
}

/** The positions of the flags that are set. */
export function indicesOf(flags: Uint8Array): Uint32Array {
  const indices = new Uint32Array(flags.length);
  let count = 0;
  for (let i = 0; i < flags.length; i++) if (flags[i]) indices[count++] = i;
  return indices.subarray(0, count);
}
