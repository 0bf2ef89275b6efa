import { Floats, loadPair, resized, unfilled } from "./memory";
import { inverseSquare, squaresToSegment } from "./nearest-distance";
import { SegmentSieve } from "./segment-sieve";

/** A block of cells is measured directly once cells × candidate segments is this small. */
const DIRECT_WORK = 400;

/** The same search for the centres of an unrotated grid, whose blocks need no sorting and whose bounds are known. */
class GridSearch {
  /** `squares` are squared distances, in rows of an even `stride`. (x, y) is the first cell's centre. */
  constructor(
    private readonly ends: Floats,
    private readonly sieve: SegmentSieve,
    private readonly squares: Floats,
    private readonly stride: i32,
    private readonly x: f64,
    private readonly y: f64,
    private readonly dx: f64,
    private readonly dy: f64,
  ) {}

  /** `left` and `width` are even. */
  searchBlock(left: i32, top: i32, width: i32, height: i32, from: i32, to: i32): void {
    const halfWidth = (f64(width - 1) * this.dx) / 2;
    const halfHeight = (f64(height - 1) * this.dy) / 2;
    const x = this.x + f64(left) * this.dx + halfWidth;
    const y = this.y + f64(top) * this.dy + halfHeight;
    const end = to + this.sieve.sift(x, y, abs(halfWidth), abs(halfHeight), from, to);
    if (end - to == 1 || width * height <= 4 || i64(width * height) * (end - to) <= DIRECT_WORK) {
      for (let j = to; j < end; j++) this.measureBlock(left, top, width, height, 4 * this.sieve.candidates[j]);
    } else if (width > height && width > 2) {
      const half = (width >> 2) << 1;
      this.searchBlock(left, top, half, height, to, end);
      this.searchBlock(left + half, top, width - half, height, to, end);
    } else {
      this.searchBlock(left, top, width, height >> 1, to, end);
      this.searchBlock(left, top + (height >> 1), width, height - (height >> 1), to, end);
    }
  }

  private measureBlock(left: i32, top: i32, width: i32, height: i32, at: i32): void {
    const ends = this.ends;
    const run = f64x2.splat(ends[at + 2] - ends[at]);
    const rise = f64x2.splat(ends[at + 3] - ends[at + 1]);
    const inverse = f64x2.splat(inverseSquare(f64x2.extract_lane(run, 0), f64x2.extract_lane(rise, 0)));
    const origin = f64x2.splat(this.x - ends[at]);
    const step = f64x2.splat(this.dx);
    const two = f64x2.splat(2);
    for (let row = top; row < top + height; row++) {
      const y = f64x2.splat(this.y - ends[at + 1] + f64(row) * this.dy);
      let columns = f64x2(f64(left), f64(left + 1));
      let address = changetype<usize>(this.squares) + ((row * this.stride + left) << 3);
      const end = address + (width << 3);
      for (; address < end; address += 16) {
        const x = f64x2.add(origin, f64x2.mul(columns, step));
        v128.store(address, f64x2.pmin(v128.load(address), squaresToSegment(x, y, run, rise, inverse)));
        columns = f64x2.add(columns, two);
      }
    }
  }
}

/** See core/geometry/nearest-distance.ts. There is at least one segment. */
export function gridDistances(
  ends: Floats,
  width: i32,
  height: i32,
  x: f64,
  y: f64,
  dx: f64,
  dy: f64,
  unitLength: f64,
): Floats {
  const stride = (width + 1) & ~1;
  const squares = unfilled<f64>(stride * height).fill(Infinity);
  const first = f64x2(x, y);
  const last = f64x2(x + f64(stride - 1) * dx, y + f64(height - 1) * dy);
  const sieve = new SegmentSieve(ends, f64x2.pmin(first, last), f64x2.pmax(first, last));
  new GridSearch(ends, sieve, squares, stride, x, y, dx, dy).searchBlock(0, 0, stride, height, 0, ends.length / 4);
  const unit = f64x2.splat(unitLength);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < stride; column += 2) {
      const distances = f64x2.div(f64x2.sqrt(loadPair(squares, row * stride + column)), unit);
      squares[row * width + column] = f64x2.extract_lane(distances, 0);
      squares[row * width + column + 1] = f64x2.extract_lane(distances, 1);
    }
  }
  return resized(squares, width * height);
}
