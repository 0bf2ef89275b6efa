import { Floats, Integers, loadPair, storePair, unfilled } from "./memory";
import { SegmentSieve } from "./segment-sieve";

/** A group of sites is measured directly once sites × candidate segments is this small. */
const DIRECT_WORK: i64 = 1000;
/** The sites' bounds, as the latest call of `bound` found them. */
let low = f64x2.splat(0);
let high = f64x2.splat(0);

function bound(xy: Floats, first: i32, last: i32): void {
  let least = loadPair(xy, 2 * first);
  let greatest = least;
  for (let i = first + 1; i < last; i++) {
    least = f64x2.pmin(least, loadPair(xy, 2 * i));
    greatest = f64x2.pmax(greatest, loadPair(xy, 2 * i));
  }
  low = least;
  high = greatest;
}

/** 1/length², or 0 for a segment that is a point. */
export function inverseSquare(run: f64, rise: f64): f64 {
  return run * run + rise * rise > 0 ? 1 / (run * run + rise * rise) : 0;
}

/** The squared distances to a segment from two places, which are given relative to its start. */
export function squaresToSegment(x: v128, y: v128, run: v128, rise: v128, inverse: v128): v128 {
  const projection = f64x2.mul(f64x2.add(f64x2.mul(x, run), f64x2.mul(y, rise)), inverse);
  const share = f64x2.pmin(f64x2.pmax(projection, f64x2.splat(0)), f64x2.splat(1));
  const east = f64x2.sub(x, f64x2.mul(share, run));
  const north = f64x2.sub(y, f64x2.mul(share, rise));
  return f64x2.add(f64x2.mul(east, east), f64x2.mul(north, north));
}

/** Sites are measured in runs of at most this many. */
const RUN = 128;
/** For each two sites of a run: their x, their y and their least squared distances so far. */
const PAIRS = memory.data(24 * RUN, 16);

/**
 * Splits the sites again and again, and hands each half only the segments that can be nearest to one of its sites.
 * This needs no index, and a site ends up measured against a handful of segments.
 */
class NearestSearch {
  /** `xy` and the sites' indices `ids` are reordered, so that each group is a run. */
  constructor(
    private readonly ends: Floats,
    private readonly sieve: SegmentSieve,
    private readonly xy: Floats,
    private readonly ids: Integers,
    private readonly distances: Floats,
    private readonly unitLength: f64,
  ) {}

  /** The sites from `first` up to `last`, against the candidates from `from` up to `to`. */
  search(first: i32, last: i32, from: i32, to: i32): void {
    bound(this.xy, first, last);
    const halfWidth = (f64x2.extract_lane(high, 0) - f64x2.extract_lane(low, 0)) / 2;
    const halfHeight = (f64x2.extract_lane(high, 1) - f64x2.extract_lane(low, 1)) / 2;
    const x = f64x2.extract_lane(low, 0) + halfWidth;
    const y = f64x2.extract_lane(low, 1) + halfHeight;
    const kept = this.sieve.sift(x, y, halfWidth, halfHeight, from, to);
    let middle = first;
    if (kept > 4 && last - first > 4 && i64(last - first) * kept > DIRECT_WORK) {
      middle = halfWidth > halfHeight ? this.partition(first, last, 0, x) : this.partition(first, last, 1, y);
    }
    if (middle == first || middle == last) {
      for (let start = first; start < last; start += RUN) this.measure(start, min(last, start + RUN), to, to + kept);
      return;
    }
    this.search(first, middle, to, to + kept);
    this.search(middle, last, to, to + kept);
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
      storePair(xy, 2 * i, loadPair(xy, 2 * middle));
      storePair(xy, 2 * middle, site);
      ids[i] = ids[middle];
      ids[middle] = id;
      middle += i32(below);
    }
    return middle;
  }

  private measure(first: i32, last: i32, from: i32, to: i32): void {
    const ends = this.ends;
    const candidates = this.sieve.candidates;
    let end = PAIRS;
    for (let i = first; i < last; i += 2, end += 48) {
      const one = loadPair(this.xy, 2 * i);
      const other = loadPair(this.xy, 2 * min(i + 1, last - 1));
      v128.store(end, f64x2.shuffle(one, other, 0, 2));
      v128.store(end, f64x2.shuffle(one, other, 1, 3), 16);
      v128.store(end, f64x2.splat(Infinity), 32);
    }
    for (let j = from; j < to; j++) {
      const at = 4 * candidates[j];
      const startX = f64x2.splat(ends[at]);
      const startY = f64x2.splat(ends[at + 1]);
      const run = f64x2.splat(ends[at + 2] - ends[at]);
      const rise = f64x2.splat(ends[at + 3] - ends[at + 1]);
      const inverse = f64x2.splat(inverseSquare(f64x2.extract_lane(run, 0), f64x2.extract_lane(rise, 0)));
      for (let pair = PAIRS; pair < end; pair += 48) {
        const x = f64x2.sub(v128.load(pair), startX);
        const y = f64x2.sub(v128.load(pair, 16), startY);
        v128.store(pair, f64x2.pmin(v128.load(pair, 32), squaresToSegment(x, y, run, rise, inverse)), 32);
      }
    }
    const unit = f64x2.splat(this.unitLength);
    for (let i = first, pair = PAIRS; i < last; i += 2, pair += 48) {
      const found = f64x2.div(f64x2.sqrt(v128.load(pair, 32)), unit);
      this.distances[this.ids[i]] = f64x2.extract_lane(found, 0);
      this.distances[this.ids[min(i + 1, last - 1)]] = f64x2.extract_lane(found, 1);
    }
  }
}

/** See core/geometry/nearest-distance.ts. Overwrites `xy`. */
export function nearestDistances(ends: Floats, xy: Floats, unitLength: f64): Floats {
  const distances = unfilled<f64>(xy.length / 2);
  const ids = unfilled<i32>(distances.length);
  let located = 0;
  for (let i = 0; i < distances.length; i++) {
    distances[i] = NaN;
    if (!isFinite(xy[2 * i] + xy[2 * i + 1])) continue;
    storePair(xy, 2 * located, loadPair(xy, 2 * i));
    ids[located++] = i;
  }
  if (located == 0 || ends.length == 0) return distances;
  bound(xy, 0, located);
  const sieve = new SegmentSieve(ends, low, high);
  new NearestSearch(ends, sieve, xy, ids, distances, unitLength).search(0, located, 0, ends.length / 4);
  return distances;
}
