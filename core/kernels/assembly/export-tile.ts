// The passes over each tile of a GeoTIFF that is written. A tile arrives as its raw words, of floats of `size` bytes.
import { Floats, Integers } from "./memory";

function valueAt(tile: Integers, size: i32, i: i32): f64 {
  return size == 4 ? f64(load<f32>(changetype<usize>(tile) + (i << 2))) : load<f64>(changetype<usize>(tile) + (i << 3));
}

function sumOfLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Of the finite values: [count, least, greatest, mean, sum of squares about the mean]. */
export function tileTotals(tile: Integers, size: i32): Floats {
  const length = (4 * tile.length) / size;
  let first = 0;
  while (first < length - 1 && !isFinite(valueAt(tile, size, first))) first++;
  // Sums are taken about the first value, so that a small spread about a great mean is not lost.
  const origin = valueAt(tile, size, first);
  const zero = f64x2.splat(0);
  let counts = zero;
  let sums = zero;
  let squares = zero;
  let least = f64x2.splat(origin);
  let greatest = least;
  for (let i = first & ~1; i < length; i += 2) {
    const at = changetype<usize>(tile) + i * size;
    const pair = size == 4 ? f64x2.promote_low_f32x4(v128.load64_zero(at)) : v128.load(at);
    const finite = f64x2.eq(f64x2.sub(pair, pair), zero);
    const value = v128.bitselect(pair, f64x2.splat(origin), finite);
    const offset = f64x2.sub(value, f64x2.splat(origin));
    counts = f64x2.add(counts, v128.and(finite, f64x2.splat(1)));
    sums = f64x2.add(sums, offset);
    squares = f64x2.add(squares, f64x2.mul(offset, offset));
    least = f64x2.pmin(least, value);
    greatest = f64x2.pmax(greatest, value);
  }
  const totals = new StaticArray<f64>(5);
  totals[0] = sumOfLanes(counts);
  totals[1] = min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
  totals[2] = max(f64x2.extract_lane(greatest, 0), f64x2.extract_lane(greatest, 1));
  totals[3] = origin + sumOfLanes(sums) / totals[0];
  totals[4] = sumOfLanes(squares) - (sumOfLanes(sums) * sumOfLanes(sums)) / totals[0];
  return totals;
}

function meanOfPresent(a: f64, b: f64, c: f64, d: f64): f64 {
  const count = i32(a == a) + i32(b == b) + i32(c == c) + i32(d == d);
  return count == 0 ? NaN : ((a == a ? a : 0) + (b == b ? b : 0) + (c == c ? c : 0) + (d == d ? d : 0)) / count;
}

/** A class that two of the four share, else the first that is present. */
function commonest(a: f64, b: f64, c: f64, d: f64): f64 {
  if (a == b || a == c || a == d) return a;
  if (b == c || b == d) return b;
  return c == d ? c : a == a ? a : b == b ? b : c == c ? c : d;
}

/** A square tile at half its side. */
export function halveTile(tile: Integers, size: i32, side: i32, classes: bool): Floats {
  const half = new StaticArray<f64>((side * side) / 4);
  for (let row = 0, to = 0; row < side; row += 2) {
    for (let from = row * side; from < (row + 1) * side; from += 2) {
      const a = valueAt(tile, size, from);
      const b = valueAt(tile, size, from + 1);
      const c = valueAt(tile, size, from + side);
      const d = valueAt(tile, size, from + side + 1);
      const mean = (a + b + c + d) * 0.25;
      half[to++] = classes ? commonest(a, b, c, d) : mean == mean ? mean : meanOfPresent(a, b, c, d);
    }
  }
  return half;
}

/** TIFF's predictor 3, over the tile itself: each row becomes planes of bytes, most significant first, differenced. */
export function floatDifferences(tile: Integers, size: i32, side: i32): Integers {
  // The byte before the planes stays zero.
  const planes = changetype<usize>(new StaticArray<u8>(size * side + 16)) + 16;
  const start = changetype<usize>(tile);
  for (let row = start; row < start + 4 * tile.length; row += size * side) {
    if (size == 4) {
      for (let i = 0; i < side; i += 4) {
        const four = v128.load(row + 4 * i);
        const bytes = i8x16.shuffle(four, four, 3, 7, 11, 15, 2, 6, 10, 14, 1, 5, 9, 13, 0, 4, 8, 12);
        store<i32>(planes + i, i32x4.extract_lane(bytes, 0));
        store<i32>(planes + side + i, i32x4.extract_lane(bytes, 1));
        store<i32>(planes + 2 * side + i, i32x4.extract_lane(bytes, 2));
        store<i32>(planes + 3 * side + i, i32x4.extract_lane(bytes, 3));
      }
    } else {
      for (let i = 0; i < 8 * side; i++) store<u8>(planes + (7 - (i & 7)) * side + (i >> 3), load<u8>(row + i));
    }
    for (let i = 0; i < size * side; i += 16) {
      v128.store(row + i, i8x16.sub(v128.load(planes + i), v128.load(planes + i - 1)));
    }
  }
  return tile;
}
