import { Floats, Integers, newFloat64, newInt32, resized, setResult } from "./memory";

function sameRow(columns: Floats, rows: i32, a: i32, b: i32): bool {
  for (let at = 0; at < columns.length; at += rows) if (columns[at + a] != columns[at + b]) return false;
  return true;
}

/**
 * The first of each set of equal rows, and in result 0 the set's total weight. The columns lie one after another. It
 * returns nothing if there are more than `limit` sets.
 */
export function mergeAlikeRows(columns: Floats, weights: Floats, limit: i32): Integers {
  const rows = weights.length;
  const bits = 33 - clz(limit);
  const slots = newInt32(1 << bits);
  const firsts = newInt32(limit);
  const totals = newFloat64(limit);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    let hash: u64 = 0;
    for (let at = i; at < columns.length; at += rows) {
      hash ^= reinterpret<u64>(columns[at]);
      hash = (hash ^ (hash >> 32)) * 0x9e3779b1 * 0x85ebca6b;
    }
    let slot = i32(hash >> (64 - bits));
    while (slots[slot] > 0 && !sameRow(columns, rows, i, firsts[slots[slot] - 1]))
      slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] == 0) {
      if (count == limit) return newInt32(0);
      firsts[count] = i;
      slots[slot] = ++count;
    }
    totals[slots[slot] - 1] += weights[i];
  }
  setResult(0, resized(totals, count));
  return resized(firsts, count);
}
