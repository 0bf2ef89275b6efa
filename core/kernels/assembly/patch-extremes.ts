import { Floats, Integers } from "./memory";

function patchAlong(position: f64, from: f64, to: f64, across: i32): i32 {
  const patch = (f64(across) * (position - from)) / (to - from);
  return patch > 0 ? (patch < across ? i32(patch) : across - 1) : 0;
}

/**
 * Divides a box into `across`² patches. Returns the site with the least value in each, and then the one with the
 * greatest in each. A patch in which no site has a value gets −1.
 */
export function patchExtremes(box: Floats, xy: Floats, values: Floats, across: i32): Integers {
  const count = across * across;
  const best = new StaticArray<i32>(2 * count).fill(-1);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (isNaN(value)) continue;
    const row = patchAlong(xy[2 * i + 1], box[1], box[3], across);
    const patch = across * row + patchAlong(xy[2 * i], box[0], box[2], across);
    if (best[patch] < 0 || value < values[best[patch]]) best[patch] = i;
    if (best[count + patch] < 0 || value > values[best[count + patch]]) best[count + patch] = i;
  }
  return best;
}
