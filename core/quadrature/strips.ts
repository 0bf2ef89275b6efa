import { heightOf, type Box } from "../geometry/box";
import { variesSmoothly } from "../surfaces/jumps";
import { detailsOf } from "../surfaces/surface";
import { breakLinesOf, latticeSize } from "./break-lines";
import { buildQuadrature } from "./build";
import type { Quadrature, QuadratureRequest } from "./quadrature";

/** Small enough to stay in the processor's cache, and for its memory to be used again. */
const STRIP_CELLS = 2 ** 17;
/** Beyond this many cells an exact sum takes too long to be the default. */
const MOST_CELLS = 2 ** 24;

/**
 * The exact quadrature of rasters and polygons as strips from south to north, for sums over more cells than the budget
 * of sites allows at once. Null if there is no exact quadrature, or it would be too large: then use `converge`.
 */
export function exactStrips(request: QuadratureRequest, mostCells = MOST_CELLS): AsyncIterable<Quadrature> | null {
  const { box, conditions } = request.region;
  const details = [...request.details, ...detailsOf(conditions)];
  if (request.network || variesSmoothly(details) || details.some(({ type }) => type === "rough")) return null;
  const lines = breakLinesOf(box, details);
  if (latticeSize(lines) > mostCells) return null;
  const rows = Math.max(1, Math.floor(STRIP_CELLS / (lines.xs.length + 1)));
  const edges = [box[1], ...lines.ys.filter((_, i) => (i + 1) % rows === 0), box[3]];
  return (async function* () {
    for (let i = 1; i < edges.length; i++) {
      const strip: Box = [box[0], edges[i - 1], box[2], edges[i]];
      if (heightOf(strip) > 0) yield await buildQuadrature({ ...request, region: { box: strip, conditions } }, 2);
    }
  })();
}
