import { runKernel, type KernelArgument } from "../kernels/runtime";
import type { Geometry } from "./geometry";
import { segmentsOf } from "./segments";

/** Point-in-polygon tests. A feature's boundary is inside it. Each call copies the index, so ask in batches. */
export class PolygonIndex {
  private readonly bands: readonly KernelArgument[];

  constructor(polygons: Geometry) {
    const { ends, features } = segmentsOf(polygons);
    const output = runKernel("bandEdges", ends);
    this.bands = [ends, features, output.floats(0), output.integers(1), output.integers(2)];
  }

  /** For each of [x0, y0, x1, y1, …], the first feature after `after` that holds it, or −1. */
  firstFeatures(xy: Float64Array, after = -1): Int32Array {
    return runKernel("featuresAt", ...this.bands, xy, after).integers();
  }

  /** Every feature that holds one point. */
  featuresAt(x: number, y: number): number[] {
    const next = (after: number) => this.firstFeatures(Float64Array.of(x, y), after)[0];
    const found: number[] = [];
    for (let feature = next(-1); feature >= 0; feature = next(feature)) found.push(feature);
    return found;
  }

  /** 1 for each of [x0, y0, x1, y1, …] that any feature holds, else 0. */
  cover(xy: Float64Array): Float64Array {
    return runKernel("cover", ...this.bands, xy).floats();
  }
}

const indices = new WeakMap<Geometry, PolygonIndex>();

export function polygonIndexOf(polygons: Geometry): PolygonIndex {
  const index = indices.get(polygons) ?? new PolygonIndex(polygons);
  indices.set(polygons, index);
  return index;
}
