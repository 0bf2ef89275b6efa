import type { EdgeBuckets } from "./edge-buckets";

/** The numbers kept for each part, in coordinates that run from 0 to 1 across the cell. */
export const PART = { area: 0, x: 1, y: 2, xx: 3, xy: 4, yy: 5, anchorX: 6, anchorY: 7, room: 8, size: 9 } as const;

/** Edges that cross by less than this share of the cell only touch. */
const TOUCHING = 1e-9;
/** Gauss's two-point rule on [0, 1] has its nodes this far from the middle. It is exact for cubics. */
export const GAUSS_OFFSET = 0.5 / Math.sqrt(3);

/**
 * Splits a rectangular cell exactly by polygon edges. A vertical line through every vertex and crossing makes slabs,
 * and the edges cut each slab into trapezoids. Trapezoids that lie in the same set of features make one part.
 * A set is known by the XOR of its features' keys, relative to the cell's south-west corner, so no point-in-polygon
 * test is needed.
 */
export class CellSplitter {
  /** For each part: ∫1, ∫x, ∫y, ∫x², ∫xy and ∫y² over it, and a point well inside it. See `PART`. */
  parts = new Float64Array(16 * PART.size);
  private readonly partKeys: number[] = [];
  private partCount = 0;
  /** The edges clipped to the cell, as [west x, its y, east x, slope] each. */
  private readonly lines: Float64Array;
  private readonly lineKeys: Int32Array;
  /** Each place where the sweep stops, what starts there (a line, or −1), and how the key along the south side flips. */
  private readonly stopXs: Float64Array;
  private readonly stopLines: Int32Array;
  private readonly stopFlips: Int32Array;
  private readonly stopOrder: Uint32Array;
  private stopCount = 0;
  /** The lines that span the slab in hand. */
  private readonly active: Uint32Array;

  constructor(private readonly edges: EdgeBuckets) {
    const count = edges.keys.length;
    this.lines = new Float64Array(4 * count);
    this.lineKeys = new Int32Array(count);
    this.active = new Uint32Array(count);
    this.stopXs = new Float64Array(3 * count + 1);
    this.stopLines = new Int32Array(3 * count + 1);
    this.stopFlips = new Int32Array(3 * count + 1);
    this.stopOrder = new Uint32Array(3 * count + 1);
  }

  /** Fills `parts` and returns how many there are, or 0 if no edge enters the cell. */
  split(xmin: number, ymin: number, xmax: number, ymax: number): number {
    const edgeCount = this.edges.gather(xmin, ymin, xmax, ymax);
    if (edgeCount === 0) return 0;
    this.clip(edgeCount, xmin, ymin, xmax - xmin, ymax - ymin);
    if (this.stopCount === 0) return 0;
    this.addStop(1, -1, 0);
    this.sortStops();
    this.sweep();
    return this.partCount;
  }

  private addStop(x: number, line: number, flip: number): void {
    const stop = this.stopCount++;
    this.stopXs[stop] = x;
    this.stopLines[stop] = line;
    this.stopFlips[stop] = flip;
    this.stopOrder[stop] = stop;
  }

  private clip(edgeCount: number, xmin: number, ymin: number, width: number, height: number): void {
    const { ends, keys, found } = this.edges;
    const { lines } = this;
    this.stopCount = 0;
    for (let i = 0, line = 0; i < edgeCount; i++) {
      const edge = found[i];
      const west = ends[4 * edge] <= ends[4 * edge + 2] ? 4 * edge : 4 * edge + 2;
      const x0 = (ends[west] - xmin) / width;
      const y0 = (ends[west + 1] - ymin) / height;
      const x1 = (ends[west ^ 2] - xmin) / width;
      const y1 = (ends[(west ^ 2) + 1] - ymin) / height;
      if (x1 <= 0 || x0 >= 1 || (y0 <= 0 && y1 <= 0) || (y0 >= 1 && y1 >= 1)) continue;
      let from = x0;
      let to = x1;
      if (y0 <= 0 || y1 <= 0) {
        const crossing = x0 + ((x1 - x0) * y0) / (y0 - y1);
        if (crossing > 0 && crossing < 1) this.addStop(crossing, -1, keys[edge]);
        if (y0 <= 0) from = crossing;
        else to = crossing;
      }
      if (y0 > 1) from = x0 + ((x1 - x0) * (y0 - 1)) / (y0 - y1);
      if (y1 > 1) to = x0 + ((x1 - x0) * (y0 - 1)) / (y0 - y1);
      if (from < 0) from = 0;
      if (to > 1) to = 1;
      if (!(to > from)) continue;
      const slope = (y1 - y0) / (x1 - x0);
      lines[4 * line] = from;
      lines[4 * line + 1] = y0 + slope * (from - x0);
      lines[4 * line + 2] = to;
      lines[4 * line + 3] = slope;
      this.lineKeys[line] = keys[edge];
      this.addStop(from, line++, 0);
      this.addStop(to, -1, 0);
    }
  }

  /** Shell's sort, which needs no callback and is quickest for the few stops that most cells have. */
  private sortStops(): void {
    const { stopOrder, stopXs, stopCount } = this;
    let gap = 1;
    while (9 * gap < stopCount) gap = 3 * gap + 1;
    for (; gap > 0; gap = (gap / 3) | 0) {
      for (let i = gap; i < stopCount; i++) {
        const stop = stopOrder[i];
        let j = i;
        for (; j >= gap && stopXs[stopOrder[j - gap]] > stopXs[stop]; j -= gap) stopOrder[j] = stopOrder[j - gap];
        stopOrder[j] = stop;
      }
    }
  }

  private sweep(): void {
    const { lines, active } = this;
    let west = 0;
    let southKey = 0;
    let activeCount = 0;
    this.partCount = 0;
    for (let i = 0; i < this.stopCount; i++) {
      const stop = this.stopOrder[i];
      const east = this.stopXs[stop];
      if (east > west) {
        let kept = 0;
        for (let j = 0; j < activeCount; j++) if (lines[4 * active[j] + 2] > west) active[kept++] = active[j];
        activeCount = kept;
        while (west < east) west = this.addSlab(west, east, activeCount, southKey);
      }
      southKey ^= this.stopFlips[stop];
      if (this.stopLines[stop] >= 0) active[activeCount++] = this.stopLines[stop];
    }
  }

  private heightOf(line: number, x: number): number {
    return this.lines[4 * line + 1] + this.lines[4 * line + 3] * (x - this.lines[4 * line]);
  }

  /** Orders the active lines from south to north, and returns where two cross within the slab, or else `east`. */
  private orderLines(west: number, east: number, count: number): number {
    const { active } = this;
    const middle = (west + east) / 2;
    for (let i = 1; i < count; i++) {
      const line = active[i];
      const y = this.heightOf(line, middle);
      let j = i;
      for (; j > 0 && this.heightOf(active[j - 1], middle) > y; j--) active[j] = active[j - 1];
      active[j] = line;
    }
    for (let i = 1; i < count; i++) {
      const westGap = this.heightOf(active[i], west) - this.heightOf(active[i - 1], west);
      const eastGap = this.heightOf(active[i], east) - this.heightOf(active[i - 1], east);
      if (westGap > -TOUCHING && eastGap > -TOUCHING) continue;
      const crossing = west + ((east - west) * westGap) / (westGap - eastGap);
      if (crossing > west + TOUCHING && crossing < east - TOUCHING) return crossing;
    }
    return east;
  }

  /** Adds the trapezoids from `west` up to `limit` or the first crossing, and returns where they end. */
  private addSlab(west: number, limit: number, count: number, southKey: number): number {
    let east = limit;
    for (let end = east; count > 1 && (end = this.orderLines(west, east, count)) < east;) east = end;
    const first = (west + east) / 2 - GAUSS_OFFSET * (east - west);
    const second = west + east - first;
    let key = southKey;
    let firstBottom = 0;
    let secondBottom = 0;
    for (let i = 0; i <= count; i++) {
      const firstTop = i < count ? this.heightOf(this.active[i], first) : 1;
      const secondTop = i < count ? this.heightOf(this.active[i], second) : 1;
      const height = (firstTop - firstBottom + secondTop - secondBottom) / 2;
      if (height > TOUCHING) {
        const part = this.partWith(key);
        this.addStrip(part, first, (east - west) / 2, firstBottom, firstTop);
        this.addStrip(part, second, (east - west) / 2, secondBottom, secondTop);
        const room = Math.min(height, east - west);
        if (room > this.parts[part + PART.room]) {
          this.parts[part + PART.room] = room;
          this.parts[part + PART.anchorX] = (west + east) / 2;
          this.parts[part + PART.anchorY] = (firstBottom + secondBottom + height) / 2;
        }
      }
      if (i < count) key ^= this.lineKeys[this.active[i]];
      firstBottom = firstTop;
      secondBottom = secondTop;
    }
    return east;
  }

  /** A trapezoid's moments are cubics in x, so two strips at Gauss's nodes give them exactly. */
  private addStrip(part: number, x: number, width: number, bottom: number, top: number): void {
    const { parts } = this;
    const area = width * (top - bottom);
    const y = (top + bottom) / 2;
    parts[part + PART.area] += area;
    parts[part + PART.x] += area * x;
    parts[part + PART.y] += area * y;
    parts[part + PART.xx] += area * x * x;
    parts[part + PART.xy] += area * x * y;
    parts[part + PART.yy] += (area * (top * top + top * bottom + bottom * bottom)) / 3;
  }

  /** Where the part with this key starts in `parts`. A new key starts a new part. */
  private partWith(key: number): number {
    for (let part = this.partCount - 1; part >= 0; part--) if (this.partKeys[part] === key) return part * PART.size;
    const start = this.partCount * PART.size;
    this.partKeys[this.partCount++] = key;
    if (start === this.parts.length) {
      const grown = new Float64Array(2 * start);
      grown.set(this.parts);
      this.parts = grown;
    }
    for (let i = start; i < start + PART.size; i++) this.parts[i] = 0;
    return start;
  }
}
