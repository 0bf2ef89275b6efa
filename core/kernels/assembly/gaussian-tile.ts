// A Gaussian sum on a square of lattice nodes. Sites are spread onto the lattice by cubic B-splines, blurred along each
// axis, and read back by the same splines. Each spline adds a variance of exactly 1/3 node², which the blur leaves out.
import { Floats, loadPair, newFloat64 } from "./memory";

/** The B-spline's weights on four nodes, for a place `t` of the way from the second to the third. */
function splineWeights(t: f64, into: Floats, at: i32): void {
  const rest = 1 - t;
  into[at] = (rest * rest * rest) / 6;
  into[at + 1] = 2.0 / 3 - t * t * (1 - t / 2);
  into[at + 2] = 2.0 / 3 - rest * rest * (1 - rest / 2);
  into[at + 3] = (t * t * t) / 6;
}

/** target[to…] += factor × source[from…], for `count` elements. */
function addScaled(target: Floats, to: i32, source: Floats, from: i32, count: i32, factor: f64): void {
  const factors = f64x2.splat(factor);
  let k = 0;
  for (; k + 1 < count; k += 2) {
    const sums = f64x2.add(loadPair(target, to + k), f64x2.mul(factors, loadPair(source, from + k)));
    v128.store(changetype<usize>(target) + ((to + k) << 3), sums);
  }
  if (k < count) target[to + k] += factor * source[from + k];
}

/**
 * `sites` holds [x, y, weight] each, in nodes from the first of the side × side nodes returned, which run row by row.
 * `taps` is the blur, of odd length. Sites beyond its reach are left out.
 */
export function gaussianTile(sites: Floats, side: i32, taps: Floats): Floats {
  const radius = taps.length >> 1;
  const padded = side + 2 * radius;
  const spread = newFloat64(padded * padded);
  const splines = newFloat64(8);
  for (let i = 0; i < sites.length; i += 3) {
    const x = sites[i] + radius;
    const y = sites[i + 1] + radius;
    if (!(x >= 1 && y >= 1 && x < padded - 2 && y < padded - 2)) continue;
    splineWeights(x - Math.floor(x), splines, 0);
    splineWeights(y - Math.floor(y), splines, 4);
    const corner = (<i32>y - 1) * padded + <i32>x - 1;
    for (let j = 0; j < 4; j++) addScaled(spread, corner + j * padded, splines, 0, 4, sites[i + 2] * splines[4 + j]);
  }
  const nodes = newFloat64(side * side);
  const blurred = newFloat64(side);
  for (let row = 0; row < padded; row++) {
    let empty = true;
    for (let column = 0; column < padded; column++) {
      const weight = spread[row * padded + column];
      if (weight == 0) continue;
      if (empty) blurred.fill(0);
      empty = false;
      const first = max(0, column - 2 * radius);
      addScaled(blurred, first, taps, first - column + 2 * radius, min(side - 1, column) - first + 1, weight);
    }
    if (empty) continue;
    for (let target = max(0, row - 2 * radius); target <= min(side - 1, row); target++) {
      addScaled(nodes, target * side, blurred, 0, side, taps[row - target]);
    }
  }
  return nodes;
}
