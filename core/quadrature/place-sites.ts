import type { Box } from "../geometry/box";
import { featureCount, type Geometry } from "../geometry/geometry";
import { segmentsOf, type Segments } from "../geometry/segments";
import { runKernel } from "../kernels/runtime";
import type { Sites } from "../surfaces/sites";

/**
 * How a cell, or each part of one that polygons split, is represented.
 * `centre`: one site. `staggered`: one site, shifted by row and column so that no two share an x or a y, which stops
 * a grid of sites from beating against straight faults or raster cells. `gauss`: four equal sites with the part's
 * centroid and second moments.
 */
const SITE_RULES = ["centre", "staggered", "gauss"] as const;
export type SiteRule = (typeof SITE_RULES)[number];

/** The edges of several layers, with their features numbered on from one layer to the next. */
function edgesOf(layers: readonly Geometry[]): Segments {
  if (layers.length === 1) return segmentsOf(layers[0]);
  const count = layers.reduce((total, layer) => total + segmentsOf(layer).features.length, 0);
  const all = { ends: new Float64Array(4 * count), features: new Uint32Array(count) };
  let [edge, firstFeature] = [0, 0];
  for (const layer of layers) {
    const { ends, features } = segmentsOf(layer);
    all.ends.set(ends, 4 * edge);
    for (let i = 0; i < features.length; i++) all.features[edge++] = firstFeature + features[i];
    firstFeature += featureCount(layer);
  }
  return all;
}

/**
 * Splits the cells of a box by the polygons, and gives every part its sites. Weights are in units of `unitArea`.
 * `tiles` are those of a `Tiling`.
 */
export function placeSites(
  box: Box,
  cells: Float64Array,
  polygons: readonly Geometry[],
  rule: SiteRule,
  unitArea: number,
  tiles: Int32Array = new Int32Array(),
): { sites: Sites; weights: Float64Array } {
  const { ends, features } = edgesOf(polygons);
  const output = runKernel(
    "placeSites",
    Float64Array.from(box),
    cells,
    tiles,
    ends,
    features,
    SITE_RULES.indexOf(rule),
    unitArea,
  );
  const sites = { xy: output.floats(0), anchors: features.length > 0 ? output.floats(1) : undefined };
  return { sites, weights: output.floats(2) };
}
