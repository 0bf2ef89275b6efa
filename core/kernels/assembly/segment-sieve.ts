import { Floats, Integers, loadPair, resized, unfilled } from "./memory";

/** Far above what single precision can lose in a distance, on the scale where all coordinates are within ±1. */
const SLACK: f32 = 2e-6;
/** Stands for the squared length of a segment that is a point. */
const TINY: f32 = 1e-30;

function least(values: v128): f32 {
  const pairs = f32x4.pmin(values, f32x4.shuffle(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmin(pairs, f32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

/**
 * Rules out the segments that cannot be nearest to any place in a box. It works on four at a time in single precision,
 * and keeps any about which that leaves a doubt, so distances to those that it keeps are still exact.
 */
export class SegmentSieve {
  /** A stack of lists of segments. The first list holds them all. */
  candidates: Integers;
  /** [x, y, its run, its rise] for each segment, less `middle` and times `scale`. */
  private readonly segments: StaticArray<f32>;
  /** For each four candidates in hand: x and then y of the vectors from their nearest points to the box's centre. */
  private readonly offsets: StaticArray<f32>;
  private readonly middleX: f64;
  private readonly middleY: f64;
  private readonly scale: f64;

  /** `ends` is [x0, y0, x1, y1] for each segment. Every box will lie between the corners `low` and `high`. */
  constructor(ends: Floats, low: v128, high: v128) {
    const count = ends.length / 4;
    const candidates = unfilled<i32>(4 * count + 8);
    const segments = unfilled<f32>(4 * count);
    this.candidates = candidates;
    this.segments = segments;
    this.offsets = unfilled<f32>(2 * count + 8);
    for (let i = 0; i < ends.length; i += 2) {
      low = f64x2.pmin(low, loadPair(ends, i));
      high = f64x2.pmax(high, loadPair(ends, i));
    }
    const half = f64x2.mul(f64x2.sub(high, low), f64x2.splat(0.5));
    const middle = f64x2.add(low, half);
    const extent = max(f64x2.extract_lane(half, 0), f64x2.extract_lane(half, 1));
    const scale = f64x2.splat(extent > 0 ? 1 / extent : 1);
    this.middleX = f64x2.extract_lane(middle, 0);
    this.middleY = f64x2.extract_lane(middle, 1);
    this.scale = f64x2.extract_lane(scale, 0);
    for (let i = 0; i < count; i++) {
      const start = loadPair(ends, 4 * i);
      const origin = f32x4.demote_f64x2_zero(f64x2.mul(f64x2.sub(start, middle), scale));
      const span = f32x4.demote_f64x2_zero(f64x2.mul(f64x2.sub(loadPair(ends, 4 * i + 2), start), scale));
      v128.store(changetype<usize>(segments) + (i << 4), f32x4.shuffle(origin, span, 0, 1, 4, 5));
      candidates[i] = i;
    }
  }

  /** Fills `offsets` for the list from `from` up to `to`, and returns where the shortest has its x. */
  private measureFrom(x: f32, y: f32, from: i32, to: i32): i32 {
    const candidates = this.candidates;
    const segments = changetype<usize>(this.segments);
    const offsets = changetype<usize>(this.offsets);
    // Copies of the last candidate fill up the last four.
    v128.store(changetype<usize>(candidates) + (to << 2), i32x4.splat(candidates[to - 1]));
    const centreX = f32x4.splat(x);
    const centreY = f32x4.splat(y);
    const zero = f32x4.splat(0);
    const one = f32x4.splat(1);
    const tiny = f32x4.splat(TINY);
    let shortest = f32x4.splat(Infinity);
    let places = i32x4.splat(0);
    for (let i = from, k = 0; i < to; i += 4, k += 8) {
      const a = v128.load(segments + (candidates[i] << 4));
      const b = v128.load(segments + (candidates[i + 1] << 4));
      const c = v128.load(segments + (candidates[i + 2] << 4));
      const d = v128.load(segments + (candidates[i + 3] << 4));
      const originsAB = f32x4.shuffle(a, b, 0, 4, 1, 5);
      const originsCD = f32x4.shuffle(c, d, 0, 4, 1, 5);
      const spansAB = f32x4.shuffle(a, b, 2, 6, 3, 7);
      const spansCD = f32x4.shuffle(c, d, 2, 6, 3, 7);
      const run = f32x4.shuffle(spansAB, spansCD, 0, 1, 4, 5);
      const rise = f32x4.shuffle(spansAB, spansCD, 2, 3, 6, 7);
      let dx = f32x4.sub(centreX, f32x4.shuffle(originsAB, originsCD, 0, 1, 4, 5));
      let dy = f32x4.sub(centreY, f32x4.shuffle(originsAB, originsCD, 2, 3, 6, 7));
      const squaredLength = f32x4.pmax(f32x4.add(f32x4.mul(run, run), f32x4.mul(rise, rise)), tiny);
      const projection = f32x4.div(f32x4.add(f32x4.mul(dx, run), f32x4.mul(dy, rise)), squaredLength);
      const share = f32x4.pmin(f32x4.pmax(projection, zero), one);
      dx = f32x4.sub(dx, f32x4.mul(share, run));
      dy = f32x4.sub(dy, f32x4.mul(share, rise));
      v128.store(offsets + (k << 2), dx);
      v128.store(offsets + (k << 2), dy, 16);
      const squared = f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy));
      places = v128.bitselect(i32x4.splat(k), places, f32x4.lt(squared, shortest));
      shortest = f32x4.pmin(shortest, squared);
    }
    const lane = ctz(i32x4.bitmask(f32x4.eq(shortest, f32x4.splat(least(shortest)))));
    v128.store(changetype<usize>(candidates) + (to << 2), places);
    return candidates[to + lane] + lane;
  }

  /**
   * Pushes those of the list from `from` up to `to` that can be nearest somewhere in a box, and returns how many. With
   * dₛ and gₛ the distance to segment s and its gradient at the centre, and δ an offset of length at most r: dₛ is
   * convex, so it is at least dₛ + gₛ·δ; and the distance to the centre's nearest point is at most d + g·δ + r²/(2d).
   */
  sift(x: f64, y: f64, halfWidth: f64, halfHeight: f64, from: i32, to: i32): i32 {
    const needed = 2 * to - from + 4;
    if (needed > this.candidates.length) this.candidates = resized(this.candidates, 2 * needed);
    const nearest = this.measureFrom(
      f32((x - this.middleX) * this.scale),
      f32((y - this.middleY) * this.scale),
      from,
      to,
    );
    const candidates = this.candidates;
    const offsets = changetype<usize>(this.offsets);
    const across = f32(halfWidth * this.scale);
    const along = f32(halfHeight * this.scale);
    const nearX = this.offsets[nearest];
    const nearY = this.offsets[nearest + 4];
    const d = sqrt(nearX * nearX + nearY * nearY);
    const r2 = across * across + along * along;
    const reach = f32x4.splat(d + 2 * sqrt(r2) + 4 * SLACK);
    const bound = f32x4.splat(d + r2 / (2 * d) + 4 * SLACK);
    const doubt = f32x4.splat(4 * SLACK * (across + along));
    const gx = f32x4.splat(nearX / d);
    const gy = f32x4.splat(nearY / d);
    const width = f32x4.splat(across);
    const height = f32x4.splat(along);
    let top = to;
    for (let i = from, k = 0; i < to; i += 4, k += 8) {
      const dx = v128.load(offsets + (k << 2));
      const dy = v128.load(offsets + (k << 2), 16);
      const squared = f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy));
      const ds = f32x4.sqrt(squared);
      // Both sides are multiplied by dₛ. With d = 0 the gain is NaN, and the candidate stays.
      const gain = f32x4.add(
        f32x4.mul(f32x4.abs(f32x4.sub(dx, f32x4.mul(gx, ds))), width),
        f32x4.mul(f32x4.abs(f32x4.sub(dy, f32x4.mul(gy, ds))), height),
      );
      const beaten = f32x4.gt(f32x4.sub(squared, gain), f32x4.add(f32x4.mul(bound, ds), doubt));
      let kept = ~i32x4.bitmask(v128.or(beaten, f32x4.gt(ds, reach)));
      if (to - i < 4) kept &= (1 << (to - i)) - 1;
      candidates[top] = candidates[i];
      top += kept & 1;
      candidates[top] = candidates[i + 1];
      top += (kept >> 1) & 1;
      candidates[top] = candidates[i + 2];
      top += (kept >> 2) & 1;
      candidates[top] = candidates[i + 3];
      top += (kept >> 3) & 1;
    }
    return top - to;
  }
}
