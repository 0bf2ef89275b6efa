// Nothing is ever freed: the runtime empties the whole heap before each kernel.

export type Floats = StaticArray<f64>;
export type Integers = StaticArray<i32>;

export function newFloat64(length: i32): Floats {
  return new StaticArray<f64>(length);
}

export function newInt32(length: i32): Integers {
  return new StaticArray<i32>(length);
}

export function lengthOfFloat64(values: Floats): i32 {
  return values.length;
}

export function lengthOfInt32(values: Integers): i32 {
  return values.length;
}

/** Where a kernel with several results leaves their addresses. */
const RESULTS = memory.data(8 * sizeof<usize>());

export function setResult<T>(slot: i32, values: T): void {
  store<usize>(RESULTS + slot * sizeof<usize>(), changetype<usize>(values));
}

export function result(slot: i32): usize {
  return load<usize>(RESULTS + slot * sizeof<usize>());
}

/** The same values in an array of another length. It is shortened in place. */
export function resized<T>(values: StaticArray<T>, length: i32): StaticArray<T> {
  return changetype<StaticArray<T>>(__renew(changetype<usize>(values), length * sizeof<T>()));
}

/** Elements i and i + 1. */
export function loadPair(values: Floats, i: i32): v128 {
  return v128.load(changetype<usize>(values) + (i << 3));
}

export function resetHeap(): void {
  __reset();
}
