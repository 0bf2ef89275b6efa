// Dense algebra on tiles of 4 × 4, held by columns, and on strips of four rows. Arguments are addresses.

/** The bytes in one column of a strip, and in one tile. */
export const COLUMN: usize = 32;
export const TILE: usize = 128;

/** tile −= A Bᵀ, for two strips of `length` columns. Nearly all of the engine's arithmetic happens here. */
export function subtractProduct(tile: usize, a: usize, b: usize, length: i32): void {
  let upper0 = v128.load(tile);
  let lower0 = v128.load(tile, 16);
  let upper1 = v128.load(tile, 32);
  let lower1 = v128.load(tile, 48);
  let upper2 = v128.load(tile, 64);
  let lower2 = v128.load(tile, 80);
  let upper3 = v128.load(tile, 96);
  let lower3 = v128.load(tile, 112);
  for (const end = a + usize(length) * COLUMN; a < end; a += COLUMN, b += COLUMN) {
    const upper = v128.load(a);
    const lower = v128.load(a, 16);
    let factor = v128.load64_splat(b);
    upper0 = f64x2.sub(upper0, f64x2.mul(upper, factor));
    lower0 = f64x2.sub(lower0, f64x2.mul(lower, factor));
    factor = v128.load64_splat(b, 8);
    upper1 = f64x2.sub(upper1, f64x2.mul(upper, factor));
    lower1 = f64x2.sub(lower1, f64x2.mul(lower, factor));
    factor = v128.load64_splat(b, 16);
    upper2 = f64x2.sub(upper2, f64x2.mul(upper, factor));
    lower2 = f64x2.sub(lower2, f64x2.mul(lower, factor));
    factor = v128.load64_splat(b, 24);
    upper3 = f64x2.sub(upper3, f64x2.mul(upper, factor));
    lower3 = f64x2.sub(lower3, f64x2.mul(lower, factor));
  }
  v128.store(tile, upper0);
  v128.store(tile, lower0, 16);
  v128.store(tile, upper1, 32);
  v128.store(tile, lower1, 48);
  v128.store(tile, upper2, 64);
  v128.store(tile, lower2, 80);
  v128.store(tile, upper3, 96);
  v128.store(tile, lower3, 112);
}

export function tileEntry(tile: usize, i: i32, j: i32): f64 {
  return load<f64>(tile + usize((j * 4 + i) << 3));
}

export function setTileEntry(tile: usize, i: i32, j: i32, value: f64): void {
  store<f64>(tile + usize((j * 4 + i) << 3), value);
}

/** Replaces a tile L Lᵀ, given by its lower half, with L⁻¹. Returns log det L, or NaN if there is no such L. */
export function invertRoot(tile: usize): f64 {
  let product = 1.0;
  for (let j = 0; j < 4; j++) {
    const pivot = tileEntry(tile, j, j);
    if (!(pivot > 0 && pivot < Infinity)) return NaN;
    const inverse = 1 / Math.sqrt(pivot);
    product *= inverse;
    setTileEntry(tile, j, j, inverse);
    for (let i = j + 1; i < 4; i++) setTileEntry(tile, i, j, tileEntry(tile, i, j) * inverse);
    for (let k = j + 1; k < 4; k++) {
      setTileEntry(tile, j, k, 0);
      for (let i = k; i < 4; i++) {
        setTileEntry(tile, i, k, tileEntry(tile, i, k) - tileEntry(tile, i, j) * tileEntry(tile, k, j));
      }
    }
  }
  for (let j = 0; j < 3; j++) {
    for (let i = j + 1; i < 4; i++) {
      let total = 0.0;
      for (let k = j; k < i; k++) total += tileEntry(tile, i, k) * tileEntry(tile, k, j);
      setTileEntry(tile, i, j, -total * tileEntry(tile, i, i));
    }
  }
  return -Math.log(product);
}

function scaled(pair: v128, factor: usize): v128 {
  return f64x2.mul(pair, v128.load64_splat(factor));
}

/** tile = tile × Tᵀ, for a lower triangular tile T. */
export function multiplyByTranspose(tile: usize, t: usize): void {
  for (let half = tile; half < tile + COLUMN; half += 16) {
    const a = v128.load(half);
    const b = v128.load(half, 32);
    const c = v128.load(half, 64);
    const d = v128.load(half, 96);
    v128.store(half, scaled(a, t));
    v128.store(half, f64x2.add(scaled(a, t + 8), scaled(b, t + 40)), 32);
    v128.store(half, f64x2.add(f64x2.add(scaled(a, t + 16), scaled(b, t + 48)), scaled(c, t + 80)), 64);
    const early = f64x2.add(scaled(a, t + 24), scaled(b, t + 56));
    v128.store(half, f64x2.add(early, f64x2.add(scaled(c, t + 88), scaled(d, t + 120))), 96);
  }
}

function transposeQuarter(target: usize, source: usize): void {
  const left = v128.load(source);
  const right = v128.load(source, 32);
  v128.store(target, v128.shuffle<f64>(left, right, 0, 2));
  v128.store(target, v128.shuffle<f64>(left, right, 1, 3), 32);
}

export function transposeTile(target: usize, source: usize): void {
  transposeQuarter(target, source);
  transposeQuarter(target + 64, source + 16);
  transposeQuarter(target + 16, source + 64);
  transposeQuarter(target + 80, source + 80);
}

export function clearTile(tile: usize): void {
  for (let at = tile; at < tile + TILE; at += COLUMN) {
    v128.store(at, f64x2.splat(0));
    v128.store(at, f64x2.splat(0), 16);
  }
}

/** The four numbers at `result` become strip × x. The length is even. */
export function stripTimesVector(result: usize, strip: usize, x: usize, length: i32): void {
  let upper = f64x2.splat(0);
  let lower = upper;
  let nextUpper = upper;
  let nextLower = upper;
  for (const end = x + (usize(length) << 3); x < end; x += 16, strip += 2 * COLUMN) {
    upper = f64x2.add(upper, scaled(v128.load(strip), x));
    lower = f64x2.add(lower, scaled(v128.load(strip, 16), x));
    nextUpper = f64x2.add(nextUpper, scaled(v128.load(strip, 32), x + 8));
    nextLower = f64x2.add(nextLower, scaled(v128.load(strip, 48), x + 8));
  }
  v128.store(result, f64x2.add(upper, nextUpper));
  v128.store(result, f64x2.add(lower, nextLower), 16);
}

/** x −= stripᵀ × the four numbers at `values`. The length is even. */
export function subtractTransposed(x: usize, strip: usize, values: usize, length: i32): void {
  const upper = v128.load(values);
  const lower = v128.load(values, 16);
  for (const end = x + (usize(length) << 3); x < end; x += 16, strip += 2 * COLUMN) {
    const a = f64x2.add(f64x2.mul(v128.load(strip), upper), f64x2.mul(v128.load(strip, 16), lower));
    const b = f64x2.add(f64x2.mul(v128.load(strip, 32), upper), f64x2.mul(v128.load(strip, 48), lower));
    const sums = f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
    v128.store(x, f64x2.sub(v128.load(x), sums));
  }
}
