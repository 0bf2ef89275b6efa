/** A group of sites is searched directly once sites × candidate segments is this small. */
const DIRECT_WORK = 160;

/**
 * Splits the sites again and again, and hands each half only the segments that can be nearest to one of its sites.
 * This needs no index, and a site ends up measured against a handful of segments.
 */
class NearestSearch {
  readonly distances: Float64Array;
  /** The sites' indices, reordered so that each group is a run. */
  private readonly order: Uint32Array;
  private readonly siteCount: number;
  /** A stack of lists of segments, each as its offset in `ends`. */
  private candidates: Uint32Array;
  /** For each candidate of the group in hand: the vector from its nearest point to the group's centre. */
  private readonly offsets: Float64Array;

  constructor(
    private readonly ends: Float64Array,
    private readonly xy: Float64Array,
  ) {
    this.distances = new Float64Array(xy.length / 2).fill(NaN);
    this.order = new Uint32Array(xy.length / 2);
    let count = 0;
    for (let i = 0; i < this.order.length; i++) if (Number.isFinite(xy[2 * i] + xy[2 * i + 1])) this.order[count++] = i;
    this.siteCount = count;
    this.candidates = new Uint32Array(ends.length);
    for (let i = 0; i < ends.length / 4; i++) this.candidates[i] = 4 * i;
    this.offsets = new Float64Array(ends.length / 2);
  }

  run(): void {
    if (this.siteCount > 0 && this.ends.length > 0) this.search(0, this.siteCount, 0, this.ends.length / 4);
  }

  /** The sites order[first…last) against candidates[from…to). */
  private search(first: number, last: number, from: number, to: number): void {
    const { xy, order } = this;
    let xmin = Infinity;
    let ymin = Infinity;
    let xmax = -Infinity;
    let ymax = -Infinity;
    for (let i = first; i < last; i++) {
      const x = xy[2 * order[i]];
      const y = xy[2 * order[i] + 1];
      if (x < xmin) xmin = x;
      if (x > xmax) xmax = x;
      if (y < ymin) ymin = y;
      if (y > ymax) ymax = y;
    }
    const halfWidth = (xmax - xmin) / 2;
    const halfHeight = (ymax - ymin) / 2;
    const kept = this.prune(xmin + halfWidth, ymin + halfHeight, halfWidth, halfHeight, from, to);
    let middle = first;
    if (kept > 2 && (last - first) * kept > DIRECT_WORK) {
      middle =
        halfWidth > halfHeight
          ? this.partition(first, last, 0, xmin + halfWidth)
          : this.partition(first, last, 1, ymin + halfHeight);
    }
    if (middle === first || middle === last) return this.measure(first, last, to, to + kept);
    if (middle - first < 3) this.measure(first, middle, to, to + kept);
    else this.search(first, middle, to, to + kept);
    if (last - middle < 3) this.measure(middle, last, to, to + kept);
    else this.search(middle, last, to, to + kept);
  }

  /**
   * Pushes the candidates that can be nearest somewhere in a box, and returns how many. With dₛ and gₛ the distance to
   * segment s and its gradient at the centre, and δ an offset of length at most r: dₛ is convex, so it is at least
   * dₛ + gₛ·δ; and the distance to the centre's nearest point is at most d + g·δ + r²/(2d).
   */
  private prune(x: number, y: number, halfWidth: number, halfHeight: number, from: number, to: number): number {
    if (2 * to - from > this.candidates.length) {
      const grown = new Uint32Array(2 * this.candidates.length);
      grown.set(this.candidates);
      this.candidates = grown;
    }
    const { ends, candidates, offsets } = this;
    let least = Infinity;
    let nearest = 0;
    for (let i = from, k = 0; i < to; i++, k += 2) {
      const at = candidates[i];
      const alongX = ends[at + 2] - ends[at];
      const alongY = ends[at + 3] - ends[at + 1];
      let dx = x - ends[at];
      let dy = y - ends[at + 1];
      const projection = dx * alongX + dy * alongY;
      if (projection > 0) {
        const share = Math.min(1, projection / (alongX * alongX + alongY * alongY));
        dx -= share * alongX;
        dy -= share * alongY;
      }
      offsets[k] = dx;
      offsets[k + 1] = dy;
      if (dx * dx + dy * dy < least) {
        least = dx * dx + dy * dy;
        nearest = k;
      }
    }
    const d = Math.sqrt(least);
    const r2 = halfWidth * halfWidth + halfHeight * halfHeight;
    const reach = (d + 2 * Math.sqrt(r2)) * (1 + 1e-12);
    const bound = d * (1 + 1e-12) + r2 / (2 * d);
    const gx = offsets[nearest] / d;
    const gy = offsets[nearest + 1] / d;
    let top = to;
    for (let i = from, k = 0; i < to; i++, k += 2) {
      const squared = offsets[k] * offsets[k] + offsets[k + 1] * offsets[k + 1];
      if (squared > reach * reach) continue;
      const ds = Math.sqrt(squared);
      const gain = Math.abs(offsets[k] / ds - gx) * halfWidth + Math.abs(offsets[k + 1] / ds - gy) * halfHeight;
      // With d = 0 the bound is NaN, and the candidate stays.
      if (!(ds - gain > bound)) candidates[top++] = candidates[i];
    }
    return top - to;
  }

  /** Moves the sites whose coordinate is below `cut` to the front, and returns where the others start. */
  private partition(first: number, last: number, axis: number, cut: number): number {
    const { xy, order } = this;
    let middle = first;
    for (let i = first; i < last; i++) {
      const site = order[i];
      if (xy[2 * site + axis] < cut) {
        order[i] = order[middle];
        order[middle++] = site;
      }
    }
    return middle;
  }

  private measure(first: number, last: number, from: number, to: number): void {
    const { ends, xy, order, candidates, distances } = this;
    for (let i = first; i < last; i++) {
      const x = xy[2 * order[i]];
      const y = xy[2 * order[i] + 1];
      let least = Infinity;
      for (let j = from; j < to; j++) {
        const at = candidates[j];
        const alongX = ends[at + 2] - ends[at];
        const alongY = ends[at + 3] - ends[at + 1];
        const dx = x - ends[at];
        const dy = y - ends[at + 1];
        const projection = dx * alongX + dy * alongY;
        const share = projection > 0 ? Math.min(1, projection / (alongX * alongX + alongY * alongY)) : 0;
        const squared = (dx - share * alongX) * (dx - share * alongX) + (dy - share * alongY) * (dy - share * alongY);
        if (squared < least) least = squared;
      }
      distances[order[i]] = Math.sqrt(least);
    }
  }
}

/**
 * The exact distance from each of [x0, y0, x1, y1, …] to the nearest segment, given as [x0, y0, x1, y1] each.
 * NaN for a site with no location, or if there is no segment.
 */
export function nearestDistances(ends: Float64Array, xy: Float64Array): Float64Array {
  const search = new NearestSearch(ends, xy);
  search.run();
  return search.distances;
}
