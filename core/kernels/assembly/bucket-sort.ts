import { Floats, Integers, newFloat64, newInt32, setResult } from "./memory";

const INSERTION_SIZE = 32;
const KEYS_PER_BUCKET = 4;

/** Leaves keys[from…to) in buckets that are in order, each either small or constant. */
function spread(keys: Floats, order: Integers, from: i32, to: i32, oldKeys: Floats, oldOrder: Integers): void {
  let least: f64 = Infinity;
  let greatest: f64 = -Infinity;
  for (let i = from; i < to; i++) {
    oldKeys[i] = keys[i];
    oldOrder[i] = order[i];
    if (keys[i] < least) least = keys[i];
    if (keys[i] > greatest) greatest = keys[i];
  }
  const buckets = (to - from) / KEYS_PER_BUCKET + 1;
  const scale = (<f64>buckets - 0.5) / (greatest - least);
  if (!(scale > 0 && scale < Infinity)) return;
  const ends = newInt32(buckets + 1);
  for (let i = from; i < to; i++) ends[<i32>((oldKeys[i] - least) * scale) + 1]++;
  for (let bucket = 0; bucket < buckets; bucket++) ends[bucket + 1] += ends[bucket];
  for (let i = from; i < to; i++) {
    const bucket = <i32>((oldKeys[i] - least) * scale);
    keys[from + ends[bucket]] = oldKeys[i];
    order[from + ends[bucket]] = oldOrder[i];
    ends[bucket]++;
  }
  for (let bucket = 0, start = 0; bucket < buckets; start = ends[bucket++]) {
    if (ends[bucket] - start > INSERTION_SIZE)
      spread(keys, order, from + start, from + ends[bucket], oldKeys, oldOrder);
  }
}

/** Sorts finite keys in place, in about linear time, and returns where each came from. Equal keys keep their order. */
export function bucketSort(keys: Floats): Integers {
  const order = newInt32(keys.length);
  for (let i = 0; i < keys.length; i++) order[i] = i;
  spread(keys, order, 0, keys.length, newFloat64(keys.length), newInt32(keys.length));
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
  setResult(0, keys);
  return order;
}
