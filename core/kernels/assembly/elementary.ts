// eˣ and log x, two values at a time.
import { Floats } from "./memory";

/** ln 2 in two parts, of which the first times any exponent is exact. */
const LN2_HIGH = 6.9314718036912381649e-1;
const LN2_LOW = 1.90821492927058770002e-10;

/** 1/k! from k = 12 down to 0. */
const TAYLOR = memory.data<f64>([
  1.0 / 479001600,
  1.0 / 39916800,
  1.0 / 3628800,
  1.0 / 362880,
  1.0 / 40320,
  1.0 / 5040,
  1.0 / 720,
  1.0 / 120,
  1.0 / 24,
  1.0 / 6,
  0.5,
  1,
  1,
]);

/** eˣ = 2ᵏ eʳ with |r| ≤ ½ ln 2, in place and two at a time. There must be room for an even number. */
export function exponentiate(values: usize, rows: i32): void {
  // Adding this leaves k + 1023, the bits of 2ᵏ's exponent, at the low end of a double.
  const shift = f64x2.splat(6755399441055744.0 + 1023);
  for (let at = values, end = values + ((rows as usize) << 3); at < end; at += 16) {
    const x = v128.load(at);
    const shifted = f64x2.add(f64x2.mul(x, f64x2.splat(Math.LOG2E)), shift);
    const k = f64x2.sub(shifted, shift);
    const rough = f64x2.sub(x, f64x2.mul(k, f64x2.splat(LN2_HIGH)));
    const r = f64x2.sub(rough, f64x2.mul(k, f64x2.splat(LN2_LOW)));
    const square = f64x2.mul(r, r);
    let even = v128.load64_splat(TAYLOR);
    let odd = f64x2.splat(0);
    for (let term = TAYLOR + 8; term < TAYLOR + 104; term += 16) {
      odd = f64x2.add(f64x2.mul(odd, square), v128.load64_splat(term));
      even = f64x2.add(f64x2.mul(even, square), v128.load64_splat(term, 8));
    }
    const power = f64x2.mul(f64x2.add(even, f64x2.mul(odd, r)), i64x2.shl(shifted, 52));
    const floored = v128.andnot(power, f64x2.lt(x, f64x2.splat(-708)));
    v128.store(at, v128.bitselect(f64x2.splat(Infinity), floored, f64x2.gt(x, f64x2.splat(709))));
  }
}

/** eˣ in place, or NaN where x is +∞. Blocks of memory are a whole number of pairs long. */
export function exponentials(values: Floats): Floats {
  for (let i = 0; i < values.length; i++) if (values[i] == Infinity) values[i] = NaN;
  exponentiate(changetype<usize>(values), values.length);
  return values;
}

/** 2/k for odd k from 21 down to 3. */
const ODD_SERIES = memory.data<f64>([
  2.0 / 21,
  2.0 / 19,
  2.0 / 17,
  2.0 / 15,
  2.0 / 13,
  2.0 / 11,
  2.0 / 9,
  2.0 / 7,
  0.4,
  2.0 / 3,
]);

/** The bits of 1, less those of √½. */
const BITS_FROM_ROOT_HALF: i64 = 0x95f619980c433;

/** For normal, positive x = 2ᵏ(1 + f) with 1 + f near 1: log(1 + f) = 2 artanh s = f − s(f − R), where s = f/(2 + f). */
function logPair(x: v128): v128 {
  const exponent = i64x2.shr_u(i64x2.add(x, i64x2.splat(BITS_FROM_ROOT_HALF)), 52);
  const k = f64x2.sub(v128.or(exponent, f64x2.splat(4503599627370496.0)), f64x2.splat(4503599627370496.0 + 1023));
  const f = f64x2.sub(i64x2.sub(x, i64x2.shl(i64x2.sub(exponent, i64x2.splat(1023)), 52)), f64x2.splat(1));
  const s = f64x2.div(f, f64x2.add(f, f64x2.splat(2)));
  const square = f64x2.mul(s, s);
  const fourth = f64x2.mul(square, square);
  let even = v128.load64_splat(ODD_SERIES);
  let odd = v128.load64_splat(ODD_SERIES, 8);
  for (let term = ODD_SERIES + 16; term < ODD_SERIES + 80; term += 16) {
    even = f64x2.add(f64x2.mul(even, fourth), v128.load64_splat(term));
    odd = f64x2.add(f64x2.mul(odd, fourth), v128.load64_splat(term, 8));
  }
  const rest = f64x2.add(f64x2.mul(even, fourth), f64x2.mul(odd, square));
  const small = f64x2.sub(f64x2.mul(s, f64x2.sub(f, rest)), f64x2.mul(k, f64x2.splat(LN2_LOW)));
  return f64x2.add(f64x2.mul(k, f64x2.splat(LN2_HIGH)), f64x2.sub(f, small));
}

/** log x in place. A value's logarithm does not depend on its neighbours, so equal values stay equal. */
export function logarithms(values: Floats): Floats {
  for (let at = changetype<usize>(values), end = at + (values.length << 3); at < end; at += 16) {
    const x = v128.load(at);
    v128.store(at, logPair(x));
    if (i64x2.all_true(v128.and(f64x2.gt(x, f64x2.splat(1e-300)), f64x2.lt(x, f64x2.splat(1e300))))) continue;
    const first = f64x2.extract_lane(x, 0);
    const second = f64x2.extract_lane(x, 1);
    if (!(first > 1e-300 && first < 1e300)) store<f64>(at, Math.log(first));
    if (!(second > 1e-300 && second < 1e300)) store<f64>(at, Math.log(second), 8);
  }
  return values;
}
