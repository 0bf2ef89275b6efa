import { boundsOf, heightOf, widthOf, type Box } from "../geometry/box";
import { latticeOver } from "./transform";

type Carry = (xy: Float64Array) => Float64Array;

/** A map tabulated over a box on `patches` × `patches` bicubic patches, each of 4 × 4 evenly spaced nodes. */
function tabulate(exact: Carry, box: Box, patches: number): Carry {
  const nodes = exact(latticeOver(box, 3 * patches));
  const stride = 2 * (3 * patches + 1);
  const [x0, y0] = box;
  const [xScale, yScale] = [patches / widthOf(box), patches / heightOf(box)];
  return (xy) => {
    const carried = new Float64Array(xy.length);
    for (let i = 0; i < xy.length; i += 2) {
      const across = (xy[i] - x0) * xScale;
      const up = (xy[i + 1] - y0) * yScale;
      const column = Math.min(across | 0, patches - 1);
      const row = Math.min(up | 0, patches - 1);
      const s = 3 * (across - column);
      const t = 3 * (up - row);
      // Lagrange's weights for nodes at 0, 1, 2 and 3.
      const a = ((1 - s) * (s - 2) * (s - 3)) / 6;
      const b = (s * (s - 2) * (s - 3)) / 2;
      const c = (s * (1 - s) * (s - 3)) / 2;
      const d = (s * (s - 1) * (s - 2)) / 6;
      const e = ((1 - t) * (t - 2) * (t - 3)) / 6;
      const f = (t * (t - 2) * (t - 3)) / 2;
      const g = (t * (1 - t) * (t - 3)) / 2;
      const h = (t * (t - 1) * (t - 2)) / 6;
      for (let axis = 0; axis < 2; axis++) {
        const p = 3 * row * stride + 6 * column + axis;
        const q = p + stride;
        const r = q + stride;
        const u = r + stride;
        carried[i + axis] =
          e * (a * nodes[p] + b * nodes[p + 2] + c * nodes[p + 4] + d * nodes[p + 6]) +
          f * (a * nodes[q] + b * nodes[q + 2] + c * nodes[q + 4] + d * nodes[q + 6]) +
          g * (a * nodes[r] + b * nodes[r + 2] + c * nodes[r + 4] + d * nodes[r + 6]) +
          h * (a * nodes[u] + b * nodes[u + 2] + c * nodes[u + 4] + d * nodes[u + 6]);
      }
    }
    return carried;
  };
}

/** Its greatest error at 5 × 5 points, each placed in its patch near where a cubic errs most. NaN if any is undefined. */
function worstError(exact: Carry, table: Carry, box: Box, patches: number): number {
  const inset = 0.125 / patches;
  const [dx, dy] = [inset * widthOf(box), inset * heightOf(box)];
  const probes = latticeOver([box[0] + dx, box[1] + dy, box[2] - dx, box[3] - dy], 4);
  const truth = exact(probes);
  return table(probes).reduce((worst, value, i) => Math.max(worst, Math.abs(value - truth[i])), 0);
}

/**
 * A quicker `exact`, within `tolerance` of it. Projections are smooth, so a large batch is interpolated from a table
 * over its bounds. Where no table is good enough (a pole, a seam, the edge of a projection), `exact` is used.
 */
export function interpolated(exact: Carry, tolerance: number): Carry {
  return (xy) => {
    const affordable = (patches: number) => (3 * patches + 1) ** 2 + 25 < xy.length / 8;
    if (!affordable(1)) return exact(xy);
    const bounds = boundsOf(xy);
    const margin = 1e-6 * Math.max(widthOf(bounds), heightOf(bounds));
    const box: Box = [bounds[0], bounds[1], bounds[2] + margin, bounds[3] + margin];
    for (let patches = 1; affordable(patches);) {
      const table = tabulate(exact, box, patches);
      const error = worstError(exact, table, box, patches);
      if (error <= tolerance / 2) return patchUp(table(xy), xy, exact);
      // The error falls as the fourth power of a patch's side.
      patches = Math.ceil(1.1 * patches * ((2 * error) / tolerance) ** 0.25);
    }
    return exact(xy);
  };
}

/** A node with no image spoils its whole patch, so a batch that meets one is done again exactly. */
function patchUp(carried: Float64Array, xy: Float64Array, exact: Carry): Float64Array {
  for (let i = 0; i < xy.length; i += 2)
    if (Number.isNaN(carried[i]) && !Number.isNaN(xy[i] + xy[i + 1])) return exact(xy);
  return carried;
}
