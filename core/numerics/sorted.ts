/** How many of the rising values are at most `value`. */
export function countUpTo(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The values in rising order, each once. */
export function distinctSorted(values: ArrayLike<number>): Float64Array {
  const sorted = Float64Array.from(values).sort();
  let count = 0;
  for (let i = 0; i < sorted.length; i++) if (i === 0 || sorted[i] !== sorted[count - 1]) sorted[count++] = sorted[i];
  return sorted.subarray(0, count);
}

const INSERTION_SIZE = 24;

/** Leaves keys[from…to) in buckets that are in order, each either small or constant. */
function spreadIntoBuckets(keys: Float64Array, order: Uint32Array, from: number, to: number): void {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = from; i < to; i++) {
    if (keys[i] < least) least = keys[i];
    if (keys[i] > greatest) greatest = keys[i];
  }
  const count = to - from;
  const scale = (count - 1) / (greatest - least);
  if (!(scale > 0 && scale < Infinity)) return;
  const [oldKeys, oldOrder] = [keys.slice(from, to), order.slice(from, to)];
  const ends = new Uint32Array(count + 1);
  for (let i = 0; i < count; i++) ends[(((oldKeys[i] - least) * scale) | 0) + 1]++;
  for (let bucket = 0; bucket < count; bucket++) ends[bucket + 1] += ends[bucket];
  for (let i = 0; i < count; i++) {
    const place = from + ends[((oldKeys[i] - least) * scale) | 0]++;
    keys[place] = oldKeys[i];
    order[place] = oldOrder[i];
  }
  for (let bucket = 0, start = 0; bucket < count; start = ends[bucket++]) {
    if (ends[bucket] - start > INSERTION_SIZE) spreadIntoBuckets(keys, order, from + start, from + ends[bucket]);
  }
}

function insertionSort(keys: Float64Array, order: Uint32Array): void {
  for (let i = 1; i < keys.length; i++) {
    const key = keys[i];
    const index = order[i];
    let j = i;
    for (; j > 0 && keys[j - 1] > key; j--) {
      keys[j] = keys[j - 1];
      order[j] = order[j - 1];
    }
    keys[j] = key;
    order[j] = index;
  }
}

/** Finite values in rising order, and where each came from. A bucket sort, in about linear time. */
export function sortWithOrder(values: Float64Array): { sorted: Float64Array; order: Uint32Array } {
  const sorted = values.slice();
  const order = new Uint32Array(values.length);
  for (let i = 0; i < order.length; i++) order[i] = i;
  spreadIntoBuckets(sorted, order, 0, sorted.length);
  insertionSort(sorted, order);
  return { sorted, order };
}
