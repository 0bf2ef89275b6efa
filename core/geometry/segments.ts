import { runKernel } from "../kernels/runtime";
import type { Geometry } from "./geometry";

/** The straight pieces of a layer, in the order of its features. A lone vertex is a piece of no length. */
export interface Segments {
  /** [x0, y0, x1, y1] for each. */
  readonly ends: Float64Array;
  readonly features: Uint32Array;
}

const known = new WeakMap<Geometry, Segments>();

export function segmentsOf(geometry: Geometry): Segments {
  const segments = known.get(geometry) ?? split(geometry);
  known.set(geometry, segments);
  return segments;
}

function split({ xy, partStarts, featureStarts }: Geometry): Segments {
  const output = runKernel("splitSegments", xy, partStarts, featureStarts);
  return { ends: output.floats(0), features: new Uint32Array(output.integers(1).buffer) };
}
