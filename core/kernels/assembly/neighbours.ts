import { Floats, Integers, loadPair } from "./memory";

const LEAF_SIZE = 8;

/**
 * The nearest samples of one site after another. Each search starts from the last, as sites come in rows. The samples
 * are in the order of a k-d tree: a node is a run of them, which its middle sample parts into two more.
 */
export class Neighbours {
  /** Newcomers join at the end, so those that stay long gather at the start. */
  readonly ids: Integers;
  /** Squared distances. */
  readonly squares: Floats;
  /** How many of the first neighbours have kept their places since the caller last set this. */
  unchanged: i32 = 0;
  private readonly chosen: Integers;
  /** Each node's bounds, at the position of its middle sample. */
  private readonly boxes: Floats;
  private farthest: i32 = 0;
  private x: f64 = 0;
  private y: f64 = 0;

  constructor(
    readonly xy: Floats,
    count: i32,
  ) {
    this.ids = new StaticArray<i32>(count);
    this.squares = new StaticArray<f64>(count);
    this.chosen = new StaticArray<i32>(xy.length / 2);
    this.boxes = new StaticArray<f64>(2 * xy.length);
    for (let k = 0; k < count; k++) {
      this.ids[k] = k;
      this.chosen[k] = 1;
    }
    this.bound(0, xy.length / 2);
  }

  private bound(from: i32, to: i32): void {
    const middle = (from + to) >> 1;
    let low = loadPair(this.xy, 2 * from);
    let high = low;
    for (let id = from + 1; id < to; id++) {
      low = f64x2.pmin(low, loadPair(this.xy, 2 * id));
      high = f64x2.pmax(high, loadPair(this.xy, 2 * id));
    }
    v128.store(changetype<usize>(this.boxes) + (middle << 5), low);
    v128.store(changetype<usize>(this.boxes) + (middle << 5), high, 16);
    if (to - from <= LEAF_SIZE) return;
    this.bound(from, middle);
    this.bound(middle + 1, to);
  }

  squareTo(id: i32, x: f64, y: f64): f64 {
    const dx = this.xy[2 * id] - x;
    const dy = this.xy[2 * id + 1] - y;
    return dx * dx + dy * dy;
  }

  private squareToNode(from: i32, to: i32): f64 {
    const at = ((from + to) >> 1) << 2;
    const site = f64x2(this.x, this.y);
    const gap = f64x2.sub(f64x2.pmin(f64x2.pmax(site, loadPair(this.boxes, at)), loadPair(this.boxes, at + 2)), site);
    const squared = f64x2.mul(gap, gap);
    return f64x2.extract_lane(squared, 0) + f64x2.extract_lane(squared, 1);
  }

  moveTo(x: f64, y: f64): void {
    this.x = x;
    this.y = y;
    for (let k = 0; k < this.ids.length; k++) this.squares[k] = this.squareTo(this.ids[k], x, y);
    if (this.ids.length == this.chosen.length) return;
    this.findFarthest();
    this.search(0, this.chosen.length);
  }

  /** Ties go to the earlier sample, so that the answer does not depend on the last site. */
  private findFarthest(): void {
    const squares = this.squares;
    const ids = this.ids;
    let farthest = 0;
    for (let k = 1, limit = squares[0]; k < ids.length; k++) {
      if (squares[k] < limit || (squares[k] == limit && ids[k] < ids[farthest])) continue;
      farthest = k;
      limit = squares[k];
    }
    this.farthest = farthest;
  }

  private admit(id: i32, square: f64): void {
    const ids = this.ids;
    const squares = this.squares;
    if (square == squares[this.farthest] && id > ids[this.farthest]) return;
    this.chosen[ids[this.farthest]] = 0;
    this.chosen[id] = 1;
    this.unchanged = min(this.unchanged, this.farthest);
    for (let k = this.farthest + 1; k < ids.length; k++) {
      ids[k - 1] = ids[k];
      squares[k - 1] = squares[k];
    }
    ids[ids.length - 1] = id;
    squares[ids.length - 1] = square;
    this.findFarthest();
  }

  private offer(from: i32, to: i32): void {
    for (let id = from; id < to; id++) {
      if (this.chosen[id]) continue;
      const square = this.squareTo(id, this.x, this.y);
      if (square <= this.squares[this.farthest]) this.admit(id, square);
    }
  }

  private search(from: i32, to: i32): void {
    if (to - from <= LEAF_SIZE) return this.offer(from, to);
    const middle = (from + to) >> 1;
    const before = this.squareToNode(from, middle);
    const after = this.squareToNode(middle + 1, to);
    if (before <= after && before <= this.squares[this.farthest]) this.search(from, middle);
    if (after <= this.squares[this.farthest]) this.search(middle + 1, to);
    if (before > after && before <= this.squares[this.farthest]) this.search(from, middle);
    this.offer(middle, middle + 1);
  }
}
