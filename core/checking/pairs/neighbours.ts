import { boundsOf, heightOf, widthOf } from "../../geometry/box";

/** Cells to one reach. More of them fit the circle more closely, and cost more to visit. */
const CELLS_PER_REACH = 4;

/** Finds the points within some reach of each point, from a grid of cells. Points are renumbered by their cells. */
export class Neighbours {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  /** Each point's index in the pattern. */
  readonly order: Uint32Array;
  /** The result of `find`. */
  readonly found: Uint32Array;
  readonly distances: Float64Array;
  /** Cell c holds the points from starts[c] up to starts[c + 1]. Cells run row by row. */
  private readonly starts: Uint32Array;
  private readonly west: number;
  private readonly south: number;
  private readonly side: number;
  private readonly columns: number;
  private readonly rows: number;

  constructor(
    xy: Float64Array,
    private readonly reach: number,
  ) {
    const count = xy.length / 2;
    const box = count > 0 ? boundsOf(xy) : ([0, 0, 0, 0] as const);
    [this.west, this.south] = box;
    this.side =
      Math.max(reach / CELLS_PER_REACH, Math.max(widthOf(box), heightOf(box)) / Math.sqrt(4 * count + 1)) || 1;
    this.columns = Math.floor(widthOf(box) / this.side) + 1;
    this.rows = Math.floor(heightOf(box) / this.side) + 1;
    const starts = (this.starts = new Uint32Array(this.columns * this.rows + 1));
    const cells = new Uint32Array(count);
    for (let i = 0; i < count; i++) {
      const row = Math.floor((xy[2 * i + 1] - this.south) / this.side);
      starts[(cells[i] = row * this.columns + Math.floor((xy[2 * i] - this.west) / this.side))]++;
    }
    for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    this.xs = new Float64Array(count);
    this.ys = new Float64Array(count);
    this.distances = new Float64Array(count);
    this.order = new Uint32Array(count);
    this.found = new Uint32Array(count);
    for (let i = 0; i < count; i++) {
      const place = --starts[cells[i]];
      this.order[place] = i;
      this.xs[place] = xy[2 * i];
      this.ys[place] = xy[2 * i + 1];
    }
  }

  /** Fills `found` and `distances`, and returns how many there are. With `laterOnly`, each pair is met just once. */
  find(point: number, laterOnly: boolean): number {
    const { xs, ys, starts, found, distances, side, columns, reach } = this;
    const x = xs[point];
    const y = ys[point];
    const east = x - this.west;
    const north = y - this.south;
    const limit = reach * reach;
    const lastRow = Math.min(this.rows - 1, Math.floor((north + reach) / side));
    let count = 0;
    for (let row = Math.max(0, Math.floor((laterOnly ? north : north - reach) / side)); row <= lastRow; row++) {
      const gap = Math.max(0, row * side - north, north - (row + 1) * side);
      const half = Math.sqrt(Math.max(0, limit - gap * gap)) + 1e-6 * side;
      const first = starts[row * columns + Math.max(0, Math.floor((east - half) / side))];
      const end = starts[row * columns + Math.min(columns, Math.floor((east + half) / side) + 1)];
      for (let other = laterOnly && first <= point ? point + 1 : first; other < end; other++) {
        const dx = xs[other] - x;
        const dy = ys[other] - y;
        const squared = dx * dx + dy * dy;
        if (squared > limit || other === point) continue;
        found[count] = other;
        distances[count++] = Math.sqrt(squared);
      }
    }
    return count;
  }
}
