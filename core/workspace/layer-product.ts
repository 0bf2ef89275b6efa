import { placeRaster, placeVector } from "../crs/placement";
import type { Frame } from "../crs/types";
import type { Dataset, VectorData } from "../data/dataset";
import { boundsOf } from "../geometry/box";
import { polygonSurface } from "../surfaces/polygon-surface";
import { rasterSurface } from "../surfaces/raster-surface";
import type { Product } from "./product";

/** Features that are already in map coordinates, as a product. */
export function vectorProduct(vector: VectorData): Product {
  const { geometry } = vector;
  return {
    vector,
    surface: geometry.kind === "polygons" ? polygonSurface(geometry) : undefined,
    extent: geometry.xy.length > 0 ? boundsOf(geometry.xy) : undefined,
  };
}

/** A layer as read, placed on the project's map. */
export function layerProduct(name: string, dataset: Dataset, frame: Frame): Product {
  if (dataset.type === "vector") {
    const vector = placeVector(name, dataset, frame);
    return { ...vectorProduct(vector), dataset, warnings: vector.warnings };
  }
  const placement = placeRaster(name, dataset, frame);
  return {
    dataset,
    surface: rasterSurface(dataset, placement),
    extent: placement.extent,
    // A large raster can raise a doubt when one of its tiles is first read.
    get warnings() {
      return [...new Set([...dataset.warnings, ...placement.warnings])];
    },
  };
}
