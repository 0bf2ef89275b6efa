import { EdgeBuckets } from "./edge-buckets";
import { Floats, Integers, resized, unfilled } from "./memory";

/**
 * The numbers kept for each part, in coordinates that run from 0 to 1 across the cell: ∫1, ∫x, ∫y, ∫x², ∫xy and ∫y²
 * over it, a point well inside it, and how much room there is round that point.
 */
export enum Part {
  Area,
  X,
  Y,
  XX,
  XY,
  YY,
  AnchorX,
  AnchorY,
  Room,
  Size,
}

/** Edges that cross by less than this share of the cell only touch. */
const TOUCHING = 1e-9;
/** Gauss's two-point rule on [0, 1] has its nodes this far from the middle. It is exact for cubics. */
export const GAUSS_OFFSET = 0.28867513459481287;

/** A number with well-mixed bits for each feature. The XOR of a set of them identifies the set. */
function keyOf(feature: i32): i32 {
  const mixed = ((feature + 1) ^ ((feature + 1) >>> 16)) * 0x45d9f3b;
  const again = (mixed ^ (mixed >>> 16)) * 0x45d9f3b;
  return again ^ (again >>> 16);
}

/**
 * Splits a rectangular cell exactly by polygon edges. A vertical line through every vertex and crossing makes slabs,
 * and the edges cut each slab into trapezoids. Trapezoids that lie in the same set of features make one part.
 * A set is known by the XOR of its features' keys, relative to the cell's south-west corner, so no point-in-polygon
 * test is needed.
 */
export class CellSplitter {
  parts: Floats = unfilled<f64>(16 * Part.Size);
  private partKeys: Integers = unfilled<i32>(16);
  private partCount: i32 = 0;
  /** The edges clipped to the cell, as [west x, its y, east x, slope] each. */
  private readonly lines: Floats;
  private readonly lineKeys: Integers;
  /** Each place where the sweep stops, what starts there (a line, or −1), and how the key along the south side flips. */
  private readonly stopXs: Floats;
  private readonly stopLines: Integers;
  private readonly stopFlips: Integers;
  private readonly stopOrder: Integers;
  private stopCount: i32 = 0;
  /** The lines that span the slab in hand. */
  private readonly active: Integers;

  /** `features` says whose each edge is. */
  constructor(
    private readonly edges: EdgeBuckets,
    private readonly features: Integers,
  ) {
    const count = features.length;
    this.lines = unfilled<f64>(4 * count);
    this.lineKeys = unfilled<i32>(count);
    this.active = unfilled<i32>(count);
    this.stopXs = unfilled<f64>(3 * count + 1);
    this.stopLines = unfilled<i32>(3 * count + 1);
    this.stopFlips = unfilled<i32>(3 * count + 1);
    this.stopOrder = unfilled<i32>(3 * count + 1);
  }

  /** Fills `parts` and returns how many there are, or 0 if no edge enters the cell. */
  split(xmin: f64, ymin: f64, xmax: f64, ymax: f64): i32 {
    const edgeCount = this.edges.gather(xmin, ymin, xmax, ymax);
    if (edgeCount == 0) return 0;
    this.clip(edgeCount, xmin, ymin, xmax - xmin, ymax - ymin);
    if (this.stopCount == 0) return 0;
    this.addStop(1, -1, 0);
    this.sortStops();
    this.sweep();
    return this.partCount;
  }

  private addStop(x: f64, line: i32, flip: i32): void {
    const stop = this.stopCount++;
    this.stopXs[stop] = x;
    this.stopLines[stop] = line;
    this.stopFlips[stop] = flip;
    this.stopOrder[stop] = stop;
  }

  private clip(edgeCount: i32, xmin: f64, ymin: f64, width: f64, height: f64): void {
    const ends = this.edges.ends;
    const found = this.edges.found;
    const lines = this.lines;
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
        if (crossing > 0 && crossing < 1) this.addStop(crossing, -1, keyOf(this.features[edge]));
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
      this.lineKeys[line] = keyOf(this.features[edge]);
      this.addStop(from, line++, 0);
      this.addStop(to, -1, 0);
    }
  }

  /** Shell's sort, which needs no callback and is quickest for the few stops that most cells have. */
  private sortStops(): void {
    const stopOrder = this.stopOrder;
    const stopXs = this.stopXs;
    const stopCount = this.stopCount;
    let gap = 1;
    while (9 * gap < stopCount) gap = 3 * gap + 1;
    for (; gap > 0; gap = gap / 3) {
      for (let i = gap; i < stopCount; i++) {
        const stop = stopOrder[i];
        let j = i;
        for (; j >= gap && stopXs[stopOrder[j - gap]] > stopXs[stop]; j -= gap) stopOrder[j] = stopOrder[j - gap];
        stopOrder[j] = stop;
      }
    }
  }

  private sweep(): void {
    const lines = this.lines;
    const active = this.active;
    let west: f64 = 0;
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

  private heightOf(line: i32, x: f64): f64 {
    return this.lines[4 * line + 1] + this.lines[4 * line + 3] * (x - this.lines[4 * line]);
  }

  /** Orders the active lines from south to north, and returns where two cross within the slab, or else `east`. */
  private orderLines(west: f64, east: f64, count: i32): f64 {
    const active = this.active;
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
  private addSlab(west: f64, limit: f64, count: i32, southKey: i32): f64 {
    let east = limit;
    while (count > 1) {
      const crossing = this.orderLines(west, east, count);
      if (crossing == east) break;
      east = crossing;
    }
    const first = (west + east) / 2 - GAUSS_OFFSET * (east - west);
    const second = west + east - first;
    let key = southKey;
    let firstBottom: f64 = 0;
    let secondBottom: f64 = 0;
    for (let i = 0; i <= count; i++) {
      const firstTop = i < count ? this.heightOf(this.active[i], first) : 1;
      const secondTop = i < count ? this.heightOf(this.active[i], second) : 1;
      const height = (firstTop - firstBottom + secondTop - secondBottom) / 2;
      if (height > TOUCHING) {
        const part = this.partWith(key);
        this.addStrip(part, first, (east - west) / 2, firstBottom, firstTop);
        this.addStrip(part, second, (east - west) / 2, secondBottom, secondTop);
        const room = min(height, east - west);
        if (room > this.parts[part + Part.Room]) {
          this.parts[part + Part.Room] = room;
          this.parts[part + Part.AnchorX] = (west + east) / 2;
          this.parts[part + Part.AnchorY] = (firstBottom + secondBottom + height) / 2;
        }
      }
      if (i < count) key ^= this.lineKeys[this.active[i]];
      firstBottom = firstTop;
      secondBottom = secondTop;
    }
    return east;
  }

  /** A trapezoid's moments are cubics in x, so two strips at Gauss's nodes give them exactly. */
  private addStrip(part: i32, x: f64, width: f64, bottom: f64, top: f64): void {
    const parts = this.parts;
    const area = width * (top - bottom);
    const y = (top + bottom) / 2;
    parts[part + Part.Area] += area;
    parts[part + Part.X] += area * x;
    parts[part + Part.Y] += area * y;
    parts[part + Part.XX] += area * x * x;
    parts[part + Part.XY] += area * x * y;
    parts[part + Part.YY] += (area * (top * top + top * bottom + bottom * bottom)) / 3;
  }

  /** Where the part with this key starts in `parts`. A new key starts a new part. */
  private partWith(key: i32): i32 {
    for (let part = this.partCount - 1; part >= 0; part--) if (this.partKeys[part] == key) return part * Part.Size;
    const start = this.partCount * Part.Size;
    if (start == this.parts.length) {
      this.parts = resized(this.parts, 2 * start);
      this.partKeys = resized(this.partKeys, 2 * this.partCount);
    }
    this.partKeys[this.partCount++] = key;
    for (let i = start; i < start + Part.Size; i++) this.parts[i] = 0;
    return start;
  }
}
