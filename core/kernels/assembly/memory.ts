// Nothing is ever freed: the runtime empties the heap before each kernel, but for what `keepHeap` has spared.

export type Floats = StaticArray<f64>;
export type Integers = StaticArray<i32>;

/** The allocator's largest block. */
const MAX_BYTES: u32 = (1 << 30) - 32;

/** An array that holds whatever the heap did. Memory that is never touched costs nothing, and fresh memory costs much. */
export function unfilled<T>(length: i32): StaticArray<T> {
  if (u32(length) > MAX_BYTES / sizeof<T>()) throw new RangeError("Too long");
  return changetype<StaticArray<T>>(__new(length * sizeof<T>(), idof<StaticArray<T>>()));
}

export function newFloat64(length: i32): Floats {
  return new StaticArray<f64>(length);
}

export function newInt32(length: i32): Integers {
  return new StaticArray<i32>(length);
}

/** Where the runtime copies an argument. */
export function roomForFloat64(length: i32): Floats {
  return unfilled<f64>(length);
}

export function roomForInt32(length: i32): Integers {
  return unfilled<i32>(length);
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

export function storePair(values: Floats, i: i32, pair: v128): void {
  v128.store(changetype<usize>(values) + (i << 3), pair);
}

/** An empty block after all that is kept, or 0. */
let kept: usize = 0;

/** Spares all that has been allocated so far. Only for a kernel that runs on a held instance. */
export function keepHeap(): void {
  kept = heap.alloc(0);
}

/** A block is preceded by its size. */
const SIZE_FIELD = sizeof<usize>();

export function resetHeap(): void {
  if (kept == 0) return __reset();
  // The allocator frees only its last block, so the marker is first stretched over all that came after it.
  const last = heap.alloc(0);
  store<usize>(kept - SIZE_FIELD, last + load<usize>(last - SIZE_FIELD) - kept);
  heap.free(kept);
  keepHeap();
}
