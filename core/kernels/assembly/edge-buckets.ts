import { Floats, Integers, resized, unfilled } from "./memory";

/** In buckets: rounding must never hide an edge from a cell that it touches. */
const SLACK = 1e-6;

/** Polygon edges, sorted into a square grid of buckets over a box. */
export class EdgeBuckets {
  /** The result of `gather`. */
  readonly found: Integers;
  private readonly west: f64;
  private readonly south: f64;
  private readonly columnsPerUnit: f64;
  private readonly rowsPerUnit: f64;
  /** Each bucket's edges are a chain of links, each [the next link, an edge]. Link 0 ends a chain. */
  private readonly firstLinks: Integers;
  private links: Integers;
  private linksEnd: i32 = 2;
  private readonly lastGathered: Integers;
  private gathering: i32 = 0;

  /** `ends` is [x0, y0, x1, y1] for each edge. */
  constructor(
    readonly ends: Floats,
    box: Floats,
    private readonly across: i32,
  ) {
    const count = ends.length / 4;
    this.found = unfilled<i32>(count);
    this.lastGathered = new StaticArray<i32>(count);
    this.firstLinks = new StaticArray<i32>(across * across);
    this.links = unfilled<i32>(4 * count + 4);
    this.west = box[0];
    this.south = box[1];
    this.columnsPerUnit = f64(across) / (box[2] - box[0]);
    this.rowsPerUnit = f64(across) / (box[3] - box[1]);
    for (let edge = 0; edge < count; edge++) this.insert(edge);
  }

  /** The first and last rows or columns that a range of positions touches. A range beyond the grid touches none. */
  private firstBucket(position: f64): i32 {
    return position > 0 ? i32(min<f64>(position, this.across)) : 0;
  }

  private lastBucket(position: f64): i32 {
    return position < 0 ? -1 : i32(min<f64>(position, this.across - 1));
  }

  private insert(edge: i32): void {
    const ends = this.ends;
    const x0 = (ends[4 * edge] - this.west) * this.columnsPerUnit;
    const y0 = (ends[4 * edge + 1] - this.south) * this.rowsPerUnit;
    const x1 = (ends[4 * edge + 2] - this.west) * this.columnsPerUnit;
    const y1 = (ends[4 * edge + 3] - this.south) * this.rowsPerUnit;
    const low = min(y0, y1);
    const high = max(y0, y1);
    const level = high - low < SLACK;
    const lastRow = this.lastBucket(high + SLACK);
    for (let row = this.firstBucket(low - SLACK); row <= lastRow; row++) {
      const from = level ? x0 : x0 + ((x1 - x0) * (max(low, f64(row) - 2 * SLACK) - y0)) / (y1 - y0);
      const to = level ? x1 : x0 + ((x1 - x0) * (min(high, f64(row + 1) + 2 * SLACK) - y0)) / (y1 - y0);
      const lastColumn = this.lastBucket(max(from, to) + SLACK);
      for (let column = this.firstBucket(min(from, to) - SLACK); column <= lastColumn; column++) {
        if (this.linksEnd == this.links.length) this.links = resized(this.links, 2 * this.linksEnd);
        this.links[this.linksEnd] = this.firstLinks[row * this.across + column];
        this.links[this.linksEnd + 1] = edge;
        this.firstLinks[row * this.across + column] = this.linksEnd;
        this.linksEnd += 2;
      }
    }
  }

  /** The bucket that holds a point of the box, or −1 if an edge touches that. */
  clearBucketAt(x: f64, y: f64): i32 {
    const column = min(i32((x - this.west) * this.columnsPerUnit), this.across - 1);
    const bucket = min(i32((y - this.south) * this.rowsPerUnit), this.across - 1) * this.across + column;
    return this.firstLinks[bucket] == 0 ? bucket : -1;
  }

  /** Puts in `found` every edge that may touch the cell, once, and returns how many there are. */
  gather(xmin: f64, ymin: f64, xmax: f64, ymax: f64): i32 {
    const links = this.links;
    const gathering = ++this.gathering;
    const firstColumn = this.firstBucket((xmin - this.west) * this.columnsPerUnit);
    const lastColumn = this.lastBucket((xmax - this.west) * this.columnsPerUnit);
    const lastRow = this.lastBucket((ymax - this.south) * this.rowsPerUnit);
    let count = 0;
    for (let row = this.firstBucket((ymin - this.south) * this.rowsPerUnit); row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) {
        for (let link = this.firstLinks[row * this.across + column]; link > 0; link = links[link]) {
          const edge = links[link + 1];
          if (this.lastGathered[edge] == gathering) continue;
          this.lastGathered[edge] = gathering;
          this.found[count++] = edge;
        }
      }
    }
    return count;
  }
}
