import { heightOf, widthOf, type Box } from "../geometry/box";
import type { Geometry } from "../geometry/geometry";
import { segmentsOf } from "../geometry/segments";

/** In buckets: rounding must never hide an edge from a cell that it touches. */
const SLACK = 1e-6;

/** A number with well-mixed bits for each feature. The XOR of a set of them identifies the set. */
function featureKey(index: number): number {
  const mixed = Math.imul((index + 1) ^ ((index + 1) >>> 16), 0x45d9f3b);
  const again = Math.imul(mixed ^ (mixed >>> 16), 0x45d9f3b);
  return again ^ (again >>> 16);
}

/** The edges of several polygon layers, sorted into a grid of buckets over a box. */
export class EdgeBuckets {
  /** [x0, y0, x1, y1] for each edge. */
  readonly ends: Float64Array;
  /** The key of each edge's feature. */
  readonly keys: Int32Array;
  /** The result of `gather`. */
  readonly found: Uint32Array;
  private readonly west: number;
  private readonly south: number;
  private readonly columnsPerUnit: number;
  private readonly rowsPerUnit: number;
  /** Each bucket's edges are a chain of links. Link 0 ends a chain. */
  private readonly firstLinks: Uint32Array;
  private readonly nextLinks: number[] = [0];
  private readonly linkedEdges: number[] = [0];
  private readonly lastGathered: Uint32Array;
  private gathering = 0;

  constructor(
    layers: readonly Geometry[],
    box: Box,
    private readonly across: number,
  ) {
    const segments = layers.map(segmentsOf);
    const count = segments.reduce((sum, { features }) => sum + features.length, 0);
    this.ends = new Float64Array(4 * count);
    this.keys = new Int32Array(count);
    this.found = new Uint32Array(count);
    this.lastGathered = new Uint32Array(count);
    this.firstLinks = new Uint32Array(across * across);
    [this.west, this.south] = box;
    [this.columnsPerUnit, this.rowsPerUnit] = [across / widthOf(box), across / heightOf(box)];
    let [edge, firstFeature] = [0, 0];
    for (const { ends, features } of segments) {
      this.ends.set(ends, 4 * edge);
      for (let i = 0; i < features.length; i++, edge++) {
        this.keys[edge] = featureKey(firstFeature + features[i]);
        this.insert(edge);
      }
      firstFeature += (features.at(-1) ?? 0) + 1;
    }
  }

  private insert(edge: number): void {
    const { ends, across, firstLinks } = this;
    const x0 = (ends[4 * edge] - this.west) * this.columnsPerUnit;
    const y0 = (ends[4 * edge + 1] - this.south) * this.rowsPerUnit;
    const x1 = (ends[4 * edge + 2] - this.west) * this.columnsPerUnit;
    const y1 = (ends[4 * edge + 3] - this.south) * this.rowsPerUnit;
    const low = Math.min(y0, y1);
    const high = Math.max(y0, y1);
    const level = high - low < SLACK;
    const lastRow = Math.min(across - 1, Math.floor(high + SLACK));
    for (let row = Math.max(0, Math.floor(low - SLACK)); row <= lastRow; row++) {
      const from = level ? x0 : x0 + ((x1 - x0) * (Math.max(low, row - 2 * SLACK) - y0)) / (y1 - y0);
      const to = level ? x1 : x0 + ((x1 - x0) * (Math.min(high, row + 1 + 2 * SLACK) - y0)) / (y1 - y0);
      const lastColumn = Math.min(across - 1, Math.floor(Math.max(from, to) + SLACK));
      for (let column = Math.max(0, Math.floor(Math.min(from, to) - SLACK)); column <= lastColumn; column++) {
        this.nextLinks.push(firstLinks[row * across + column]);
        firstLinks[row * across + column] = this.linkedEdges.push(edge) - 1;
      }
    }
  }

  /** Puts in `found` every edge that may touch the cell, once, and returns how many there are. */
  gather(xmin: number, ymin: number, xmax: number, ymax: number): number {
    const { across, firstLinks, nextLinks, linkedEdges, lastGathered, found } = this;
    const gathering = ++this.gathering;
    const firstColumn = Math.max(0, Math.floor((xmin - this.west) * this.columnsPerUnit));
    const lastColumn = Math.min(across - 1, Math.floor((xmax - this.west) * this.columnsPerUnit));
    const lastRow = Math.min(across - 1, Math.floor((ymax - this.south) * this.rowsPerUnit));
    let count = 0;
    for (let row = Math.max(0, Math.floor((ymin - this.south) * this.rowsPerUnit)); row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) {
        for (let link = firstLinks[row * across + column]; link > 0; link = nextLinks[link]) {
          const edge = linkedEdges[link];
          if (lastGathered[edge] === gathering) continue;
          lastGathered[edge] = gathering;
          found[count++] = edge;
        }
      }
    }
    return count;
  }
}
