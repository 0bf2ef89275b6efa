// The passes over each tile of a raster that is read. A tile arrives as its raw words, and is changed in place.
import { Integers } from "./memory";

/** Each byte becomes the sum of those up to it. `to` has room for a whole number of vectors. */
function runningSums(from: usize, to: usize, length: i32): void {
  const zero = i8x16.splat(0);
  let carry = zero;
  for (let i = 0; i < length; i += 16) {
    let sums = v128.load(from + i);
    sums = i8x16.add(sums, i64x2.shl(sums, 8));
    sums = i8x16.add(sums, i64x2.shl(sums, 16));
    sums = i8x16.add(sums, i64x2.shl(sums, 32));
    sums = i8x16.add(sums, i8x16.swizzle(sums, i8x16(-1, -1, -1, -1, -1, -1, -1, -1, 7, 7, 7, 7, 7, 7, 7, 7)));
    v128.store(to + i, i8x16.add(sums, carry));
    carry = i8x16.add(carry, i8x16.swizzle(sums, i8x16.splat(15)));
  }
}

/** Undoes TIFF's predictor 3 for one band of single floats, in rows of `width`: a multiple of 16. */
export function sumFloatDifferences(tile: Integers, width: i32): Integers {
  const planes = changetype<usize>(new StaticArray<u8>(4 * width));
  const start = changetype<usize>(tile);
  for (let row = start; row < start + 4 * tile.length; row += 4 * width) {
    runningSums(row, planes, 4 * width);
    for (let i = 0; i < width; i += 8) {
      const high = interleaved(planes + width + i, planes + i);
      const low = interleaved(planes + 3 * width + i, planes + 2 * width + i);
      v128.store(row + 4 * i, i8x16.shuffle(low, high, 0, 1, 16, 17, 2, 3, 18, 19, 4, 5, 20, 21, 6, 7, 22, 23));
      const rest = i8x16.shuffle(low, high, 8, 9, 24, 25, 10, 11, 26, 27, 12, 13, 28, 29, 14, 15, 30, 31);
      v128.store(row + 4 * i, rest, 16);
    }
  }
  return tile;
}

/** Eight bytes from each place, in turn. */
function interleaved(first: usize, second: usize): v128 {
  const a = v128.load64_zero(first);
  return i8x16.shuffle(a, v128.load64_zero(second), 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

/** Single floats that equal one of three values, or reach ±`limit`, become NaN. There are a multiple of 4. */
export function blankSingles(tile: Integers, first: f32, second: f32, third: f32, limit: f32): Integers {
  const start = changetype<usize>(tile);
  const firsts = f32x4.splat(first);
  const seconds = f32x4.splat(second);
  const thirds = f32x4.splat(third);
  const limits = f32x4.splat(limit);
  const missing = f32x4.splat(NaN);
  for (let at = start, end = start + 4 * tile.length; at < end; at += 16) {
    const values = v128.load(at);
    const named = v128.or(v128.or(f32x4.eq(values, firsts), f32x4.eq(values, seconds)), f32x4.eq(values, thirds));
    v128.store(at, v128.bitselect(missing, values, v128.or(named, f32x4.ge(f32x4.abs(values), limits))));
  }
  return tile;
}
