import { EdgeBuckets } from "./edge-buckets";
import { Floats, Integers, loadPair, resized, setResult } from "./memory";

/** The positions in the array of numbers that describes the bands. */
enum Layout {
  South,
  BandsPerUnit,
  Tolerance,
}

/** Bands are made thin until an edge lies in about one more than this many of them on average. */
const BANDS_PER_EDGE = 2.0;

function bandOf(y: f64, layout: Floats, bandCount: i32): i32 {
  return i32(max(0.0, min(f64(bandCount - 1), (y - layout[Layout.South]) * layout[Layout.BandsPerUnit])));
}

/**
 * Sorts polygon edges into horizontal bands. Results: the layout; and `starts` and `edges`, such that band b holds
 * edges[starts[b]] up to edges[starts[b + 1]], in their own order.
 */
export function bandEdges(ends: Floats): void {
  const count = ends.length / 4;
  let south: f64 = Infinity;
  let north: f64 = -Infinity;
  let rise = 0.0;
  let magnitude = 0.0;
  for (let i = 0; i < ends.length; i += 4) {
    south = min(south, ends[i + 1]);
    north = max(north, ends[i + 1]);
    rise += abs(ends[i + 3] - ends[i + 1]);
    magnitude = max(magnitude, max(abs(ends[i]), abs(ends[i + 1])));
  }
  const bandCount =
    rise > 0 ? i32(min(BANDS_PER_EDGE * count * max(1e-9, (north - south) / rise), f64(4 * count))) + 1 : 1;
  const layout = new StaticArray<f64>(3);
  // A point within a few roundings of a coordinate from an edge is on it.
  const tolerance = 1e-14 * magnitude;
  layout[Layout.South] = count > 0 ? south : 0;
  layout[Layout.BandsPerUnit] = rise > 0 ? f64(bandCount) / (north - south) : 0;
  layout[Layout.Tolerance] = tolerance;

  const starts = new StaticArray<i32>(bandCount + 1);
  const spans = new StaticArray<i32>(2 * count);
  for (let edge = 0; edge < count; edge++) {
    spans[2 * edge] = bandOf(min(ends[4 * edge + 1], ends[4 * edge + 3]) - tolerance, layout, bandCount);
    spans[2 * edge + 1] = bandOf(max(ends[4 * edge + 1], ends[4 * edge + 3]) + tolerance, layout, bandCount);
    for (let band = spans[2 * edge]; band <= spans[2 * edge + 1]; band++) starts[band]++;
  }
  for (let band = 1; band <= bandCount; band++) starts[band] += starts[band - 1];
  const edges = new StaticArray<i32>(starts[bandCount]);
  for (let edge = count - 1; edge >= 0; edge--) {
    for (let band = spans[2 * edge]; band <= spans[2 * edge + 1]; band++) edges[--starts[band]] = edge;
  }
  setResult(0, layout);
  setResult(1, starts);
  setResult(2, edges);
}

/** Point-in-polygon tests. A feature's boundary is inside it. */
class Bands {
  constructor(
    private readonly ends: Floats,
    private readonly features: Integers,
    private readonly layout: Floats,
    private readonly starts: Integers,
    private readonly edges: Integers,
  ) {}

  /** The first feature after `after` that holds the point, or −1. */
  featureAt(x: f64, y: f64, after: i32): i32 {
    if (!isFinite(x + y)) return -1;
    const ends = this.ends;
    const tolerance = this.layout[Layout.Tolerance];
    const band = bandOf(y, this.layout, this.starts.length - 1);
    // The feature whose edges a ray to the east has crossed an odd number of times.
    let odd = -1;
    for (let i = this.starts[band], last = this.starts[band + 1]; i < last; i++) {
      const edge = this.edges[i];
      const feature = this.features[edge];
      if (odd >= 0 && feature != odd) break;
      const x0 = ends[4 * edge] - x;
      const x1 = ends[4 * edge + 2] - x;
      if ((x0 < -tolerance && x1 < -tolerance) || feature <= after) continue;
      const y0 = ends[4 * edge + 1] - y;
      const y1 = ends[4 * edge + 3] - y;
      if ((y0 < -tolerance && y1 < -tolerance) || (y0 > tolerance && y1 > tolerance)) continue;
      const cross = x0 * y1 - x1 * y0;
      const reaches = x0 <= tolerance || x1 <= tolerance;
      if (reaches && abs(cross) <= tolerance * (abs(x1 - x0) + abs(y1 - y0))) return feature;
      if (y0 > 0 != y1 > 0 && cross > 0 == y1 > y0) odd = odd < 0 ? feature : -1;
    }
    return odd;
  }

  /** The least x, at or beyond `x`, at which an edge comes near the horizontal line through y. */
  nextEdge(x: f64, y: f64): f64 {
    const ends = this.ends;
    const tolerance = this.layout[Layout.Tolerance];
    const band = bandOf(y, this.layout, this.starts.length - 1);
    let next: f64 = Infinity;
    for (let i = this.starts[band], last = this.starts[band + 1]; i < last; i++) {
      const at = 4 * this.edges[i];
      const y0 = ends[at + 1] - y;
      const y1 = ends[at + 3] - y;
      if ((y0 < -tolerance && y1 < -tolerance) || (y0 > tolerance && y1 > tolerance)) continue;
      if (max(ends[at], ends[at + 2]) + tolerance >= x) next = min(next, min(ends[at], ends[at + 2]) - tolerance);
    }
    return next;
  }
}

/** With this many points for each edge, it pays to find the buckets that no edge touches. */
const POINTS_PER_EDGE = 4;
const POINTS_PER_BUCKET = 4;

/** Without those that repeat the point before them, as the anchors of a cell's sites do. */
function countPlaces(xy: Floats): i32 {
  let count = 1;
  for (let i = 2; i < xy.length; i += 2) count += i32(v128.any_true(f64x2.ne(loadPair(xy, i), loadPair(xy, i - 2))));
  return count;
}

/** Tests only one point in each run of such buckets. False if the points are not fit for that. */
function findByBuckets(bands: Bands, ends: Floats, tolerance: f64, xy: Floats, after: i32, found: Integers): bool {
  let low = loadPair(xy, 0);
  let high = low;
  for (let i = 2; i < xy.length; i += 2) {
    low = f64x2.min(low, loadPair(xy, i));
    high = f64x2.pmax(high, loadPair(xy, i));
  }
  const box = new StaticArray<f64>(4);
  v128.store(changetype<usize>(box), low);
  v128.store(changetype<usize>(box), high, 16);
  const across = min(512, i32(sqrt(f64(found.length / POINTS_PER_BUCKET))));
  const side = min(box[2] - box[0], box[3] - box[1]) / across;
  if (!(side > 1e6 * tolerance && isFinite(box[2] - box[0] + box[3] - box[1]))) return false;
  const buckets = new EdgeBuckets(ends, box, across);
  // Each is 2 more than its answer, or 0 while that is unknown.
  const answers = new StaticArray<i32>(across * across);
  for (let i = 0; i < found.length; i++) {
    if (i > 0 && xy[2 * i] == xy[2 * i - 2] && xy[2 * i + 1] == xy[2 * i - 1]) {
      found[i] = found[i - 1];
      continue;
    }
    const bucket = buckets.clearBucketAt(xy[2 * i], xy[2 * i + 1]);
    if (bucket >= 0 && answers[bucket] == 0) {
      if (bucket % across > 0) answers[bucket] = answers[bucket - 1];
      if (bucket >= across && answers[bucket] == 0) answers[bucket] = answers[bucket - across];
    }
    const known = bucket >= 0 ? answers[bucket] : 0;
    found[i] = known > 0 ? known - 2 : bands.featureAt(xy[2 * i], xy[2 * i + 1], after);
    if (bucket >= 0) answers[bucket] = found[i] + 2;
  }
  return true;
}

/** For each point, the first feature after `after` that holds it, or −1. Points along a row of a grid cost least. */
export function featuresAt(
  ends: Floats,
  features: Integers,
  layout: Floats,
  starts: Integers,
  edges: Integers,
  xy: Floats,
  after: i32,
): Integers {
  const bands = new Bands(ends, features, layout, starts, edges);
  const found = new StaticArray<i32>(xy.length / 2);
  const many = countPlaces(xy) > max(1024, POINTS_PER_EDGE * features.length);
  if (many && findByBuckets(bands, ends, layout[Layout.Tolerance], xy, after, found)) return found;
  // The last answer holds along its row from `from` until just before `until`.
  let from: f64 = NaN;
  let until: f64 = NaN;
  let row: f64 = NaN;
  for (let i = 0; i < found.length; i++) {
    const x = xy[2 * i];
    const y = xy[2 * i + 1];
    if (y == row && (x == from || (x > from && x < until))) {
      found[i] = found[i - 1];
      continue;
    }
    found[i] = bands.featureAt(x, y, after);
    const rowGoesOn = i + 4 < found.length && xy[2 * i + 9] == y && xy[2 * i + 2] > x;
    from = x;
    until = rowGoesOn ? bands.nextEdge(x, y) : x;
    row = y;
  }
  return found;
}

/** 1 for each point that any feature holds, else 0. It is written over `xy`. */
export function cover(
  ends: Floats,
  features: Integers,
  layout: Floats,
  starts: Integers,
  edges: Integers,
  xy: Floats,
): Floats {
  const found = featuresAt(ends, features, layout, starts, edges, xy, -1);
  for (let i = 0; i < found.length; i++) xy[i] = found[i] >= 0 ? 1 : 0;
  return resized(xy, found.length);
}
