import { Floats, Integers, loadPair, resized } from "./memory";

/** A group of sites is measured directly once sites × candidate segments is this small. */
const DIRECT_WORK: i64 = 600;

/**
 * Splits the sites again and again, and hands each half only the segments that can be nearest to one of its sites.
 * This needs no index, and a site ends up measured against a handful of segments.
 */
export class NearestSearch {
  readonly distances: Floats;
  /** The sites and their indices, reordered so that each group is a run. */
  private readonly xy: Floats;
  private readonly ids: Integers;
  /** [x, y, its run, its rise, 1/length²] for each segment. */
  protected readonly segments: Floats;
  /** A stack of lists of segments, each as its offset in `segments`. */
  protected candidates: Integers;
  /** For each candidate of the group in hand: the vector from its nearest point to the group's centre. */
  private readonly offsets: Floats;

  constructor(
    ends: Floats,
    xy: Floats,
    private readonly unitLength: f64,
  ) {
    const count = ends.length / 4;
    const segments = new StaticArray<f64>(5 * count);
    const candidates = new StaticArray<i32>(4 * count);
    for (let i = 0; i < count; i++) {
      const run = ends[4 * i + 2] - ends[4 * i];
      const rise = ends[4 * i + 3] - ends[4 * i + 1];
      segments[5 * i] = ends[4 * i];
      segments[5 * i + 1] = ends[4 * i + 1];
      segments[5 * i + 2] = run;
      segments[5 * i + 3] = rise;
      segments[5 * i + 4] = run * run + rise * rise > 0 ? 1 / (run * run + rise * rise) : 0;
      candidates[i] = 5 * i;
    }
    this.segments = segments;
    this.candidates = candidates;
    this.offsets = new StaticArray<f64>(2 * count);
    this.xy = xy;
    this.ids = new StaticArray<i32>(xy.length / 2);
    this.distances = new StaticArray<f64>(xy.length / 2);
  }

  run(): void {
    const xy = this.xy;
    let located = 0;
    for (let i = 0; i < this.ids.length; i++) {
      this.distances[i] = NaN;
      if (!isFinite(xy[2 * i] + xy[2 * i + 1])) continue;
      xy[2 * located] = xy[2 * i];
      xy[2 * located + 1] = xy[2 * i + 1];
      this.ids[located++] = i;
    }
    if (located > 0 && this.segments.length > 0) this.search(0, located, 0, this.segments.length / 5);
  }

  /** The sites from `first` up to `last`, against the candidates from `from` up to `to`. */
  private search(first: i32, last: i32, from: i32, to: i32): void {
    if (last - first <= 4) return this.measure(first, last, from, to);
    let low = loadPair(this.xy, 2 * first);
    let high = low;
    for (let i = first + 1; i < last; i++) {
      low = f64x2.pmin(low, loadPair(this.xy, 2 * i));
      high = f64x2.pmax(high, loadPair(this.xy, 2 * i));
    }
    const halfWidth = (f64x2.extract_lane(high, 0) - f64x2.extract_lane(low, 0)) / 2;
    const halfHeight = (f64x2.extract_lane(high, 1) - f64x2.extract_lane(low, 1)) / 2;
    const x = f64x2.extract_lane(low, 0) + halfWidth;
    const y = f64x2.extract_lane(low, 1) + halfHeight;
    const kept = this.prune(x, y, halfWidth, halfHeight, from, to);
    let middle = first;
    if (kept > 4 && i64(last - first) * kept > DIRECT_WORK) {
      middle = halfWidth > halfHeight ? this.partition(first, last, 0, x) : this.partition(first, last, 1, y);
    }
    if (middle == first || middle == last) return this.measure(first, last, to, to + kept);
    this.search(first, middle, to, to + kept);
    this.search(middle, last, to, to + kept);
  }

  /**
   * Pushes the candidates that can be nearest somewhere in a box, and returns how many. With dₛ and gₛ the distance to
   * segment s and its gradient at the centre, and δ an offset of length at most r: dₛ is convex, so it is at least
   * dₛ + gₛ·δ; and the distance to the centre's nearest point is at most d + g·δ + r²/(2d).
   */
  protected prune(x: f64, y: f64, halfWidth: f64, halfHeight: f64, from: i32, to: i32): i32 {
    if (2 * to - from > this.candidates.length) this.candidates = resized(this.candidates, 2 * this.candidates.length);
    const segments = this.segments;
    const candidates = this.candidates;
    const offsets = this.offsets;
    let least: f64 = Infinity;
    let nearest = 0;
    for (let i = from, k = 0; i < to; i++, k += 2) {
      const at = candidates[i];
      let dx = x - segments[at];
      let dy = y - segments[at + 1];
      const projection = f64x2.splat((dx * segments[at + 2] + dy * segments[at + 3]) * segments[at + 4]);
      const share = f64x2.extract_lane(withinSegment(projection), 0);
      dx -= share * segments[at + 2];
      dy -= share * segments[at + 3];
      offsets[k] = dx;
      offsets[k + 1] = dy;
      if (dx * dx + dy * dy < least) {
        least = dx * dx + dy * dy;
        nearest = k;
      }
    }
    const d = sqrt(least);
    const r2 = halfWidth * halfWidth + halfHeight * halfHeight;
    const reach = (d + 2 * sqrt(r2)) * (1 + 1e-12);
    const bound = d * (1 + 1e-12) + r2 / (2 * d);
    const gx = offsets[nearest] / d;
    const gy = offsets[nearest + 1] / d;
    let top = to;
    for (let i = from, k = 0; i < to; i++, k += 2) {
      const squared = offsets[k] * offsets[k] + offsets[k + 1] * offsets[k + 1];
      const ds = sqrt(squared);
      // Both sides are multiplied by dₛ. With d = 0 the bound is NaN, and the candidate stays.
      const gain = abs(offsets[k] - gx * ds) * halfWidth + abs(offsets[k + 1] - gy * ds) * halfHeight;
      candidates[top] = candidates[i];
      top += i32(ds <= reach) & i32(!(squared - gain > bound * ds));
    }
    return top - to;
  }

  /** Moves the sites whose coordinate is below `cut` to the front, and returns where the others start. */
  private partition(first: i32, last: i32, axis: i32, cut: f64): i32 {
    const xy = this.xy;
    const ids = this.ids;
    let middle = first;
    for (let i = first; i < last; i++) {
      const below = xy[2 * i + axis] < cut;
      const site = loadPair(xy, 2 * i);
      const id = ids[i];
      v128.store(changetype<usize>(xy) + (i << 4), loadPair(xy, 2 * middle));
      v128.store(changetype<usize>(xy) + (middle << 4), site);
      ids[i] = ids[middle];
      ids[middle] = id;
      middle += i32(below);
    }
    return middle;
  }

  /** Two sites at a time. */
  private measure(first: i32, last: i32, from: i32, to: i32): void {
    const segments = this.segments;
    const candidates = this.candidates;
    for (let i = first; i < last; i += 2) {
      const other = i + 1 < last ? i + 1 : i;
      const x = f64x2(this.xy[2 * i], this.xy[2 * other]);
      const y = f64x2(this.xy[2 * i + 1], this.xy[2 * other + 1]);
      let least = f64x2.splat(Infinity);
      for (let j = from; j < to; j++) {
        const at = candidates[j];
        const run = f64x2.splat(segments[at + 2]);
        const rise = f64x2.splat(segments[at + 3]);
        let dx = f64x2.sub(x, f64x2.splat(segments[at]));
        let dy = f64x2.sub(y, f64x2.splat(segments[at + 1]));
        const projection = f64x2.add(f64x2.mul(dx, run), f64x2.mul(dy, rise));
        const share = withinSegment(f64x2.mul(projection, f64x2.splat(segments[at + 4])));
        dx = f64x2.sub(dx, f64x2.mul(share, run));
        dy = f64x2.sub(dy, f64x2.mul(share, rise));
        least = f64x2.pmin(least, f64x2.add(f64x2.mul(dx, dx), f64x2.mul(dy, dy)));
      }
      const found = f64x2.div(f64x2.sqrt(least), f64x2.splat(this.unitLength));
      this.distances[this.ids[i]] = f64x2.extract_lane(found, 0);
      this.distances[this.ids[other]] = f64x2.extract_lane(found, 1);
    }
  }
}

export function withinSegment(share: v128): v128 {
  return f64x2.pmin(f64x2.pmax(share, f64x2.splat(0)), f64x2.splat(1));
}

/** See core/geometry/nearest-distance.ts. Overwrites `xy`. */
export function nearestDistances(ends: Floats, xy: Floats, unitLength: f64): Floats {
  const search = new NearestSearch(ends, xy, unitLength);
  search.run();
  return search.distances;
}
