// See core/evidence/line-density.ts, which lays out the pieces and their buckets.
import { Floats, Integers } from "./memory";

/** Φ(z), by cubic Hermite interpolation in a table of [Φ, φ] at even steps from −limit to limit. */
function normalCdf(table: Floats, limit: f64, z: f64): f64 {
  const steps = table.length / 2 - 1;
  const step = (2 * limit) / f64(steps);
  const position = (max(-limit, min(limit, z)) + limit) / step;
  const at = 2 * min(i32(position), steps - 1);
  const t = position - f64(at >> 1);
  const rise = table[at + 2] - table[at];
  const bend = (1 - t) * (step * table[at + 1] - rise) - t * (step * table[at + 3] - rise);
  return table[at] + t * (rise + (1 - t) * bend);
}

function clamped(position: f64, count: i32): i32 {
  return i32(max(0.0, min(f64(count - 1), position)));
}

/** A piece is [x, y of its middle, its unit direction, half its length]. With an empty table the kernel is a disc. */
export function lineDensity(
  pieces: Floats,
  starts: Integers,
  across: i32,
  west: f64,
  south: f64,
  side: f64,
  reach: f64,
  sigma: f64,
  table: Floats,
  factor: f64,
  xy: Floats,
): Floats {
  const values = new StaticArray<f64>(xy.length / 2);
  const down = (starts.length - 1) / across;
  const margin = reach + side / 2;
  for (let i = 0; i < values.length; i++) {
    const x = xy[2 * i];
    const y = xy[2 * i + 1];
    values[i] = NaN;
    if (!isFinite(x + y)) continue;
    const left = clamped((x - margin - west) / side, across);
    const right = clamped((x + margin - west) / side, across);
    const top = clamped((y + margin - south) / side, down);
    let total = 0.0;
    for (let row = clamped((y - margin - south) / side, down); row <= top; row++) {
      for (let at = 5 * starts[row * across + left], end = 5 * starts[row * across + right + 1]; at < end; at += 5) {
        const dx = x - pieces[at];
        const dy = y - pieces[at + 1];
        const along = abs(dx * pieces[at + 2] + dy * pieces[at + 3]);
        const aside = dx * pieces[at + 3] - dy * pieces[at + 2];
        const half = pieces[at + 4];
        const gap = max(0.0, along - half);
        if (gap * gap + aside * aside >= reach * reach) continue;
        if (table.length == 0) {
          const chord = sqrt(reach * reach - aside * aside);
          total += min(half, along + chord) - max(-half, along - chord);
        } else {
          const near = normalCdf(table, reach / sigma, (half - along) / sigma);
          const far = normalCdf(table, reach / sigma, (-half - along) / sigma);
          total += (near - far) * Math.exp((-aside * aside) / (2 * sigma * sigma));
        }
      }
    }
    values[i] = total * factor;
  }
  return values;
}
