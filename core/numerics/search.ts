// Searches over a positive quantity, such as a bandwidth, on the scale of its logarithm.

type Objective = (value: number) => number | Promise<number>;

const GOLDEN_SHARE = (3 - Math.sqrt(5)) / 2;

/**
 * Where `f` is least from `from` to `to`, to a share `tolerance`. It scans `steps` even ratios first, since
 * cross-validation scores can have several dips, and then closes in on the best by parabolas.
 */
export async function leastOf(
  f: Objective,
  from: number,
  to: number,
  steps: number,
  tolerance: number,
): Promise<number> {
  const tryAt = async (x: number) => {
    const y = await f(Math.exp(x));
    return { x, y: Number.isNaN(y) ? Infinity : y };
  };
  const scan = [];
  for (let i = 0; i <= steps; i++) scan.push(await tryAt(Math.log(from) + (Math.log(to / from) * i) / steps));
  const best = scan.reduce((least, { y }, i, all) => (y < all[least].y ? i : least), 0);
  let [low, middle, high] = [scan[Math.max(0, best - 1)], scan[best], scan[Math.min(steps, best + 1)]];
  for (let round = 0; round < 40 && high.x - low.x > 2 * tolerance; round++) {
    const [left, right] = [middle.x - low.x, high.x - middle.x];
    const [fall, rise] = [(low.y - middle.y) * right, (high.y - middle.y) * left];
    const vertex = (fall * right - rise * left) / (2 * (fall + rise));
    const wider = right > left ? right : -left;
    let move = Number.isFinite(vertex) && round % 4 < 3 ? vertex : GOLDEN_SHARE * wider;
    if (Math.abs(move) < 0.9 * tolerance) move = 0.9 * tolerance * Math.sign(wider);
    const next = await tryAt(middle.x + move);
    if (next.y < middle.y) [low, middle, high] = move > 0 ? [middle, next, high] : [low, next, middle];
    else if (move > 0) high = next;
    else low = next;
  }
  return Math.exp(middle.x);
}

/** Where `f` passes from below zero to above it, searching outwards from `start`. NaN if it never does. */
export function risingRoot(f: (value: number) => number, start: number): number {
  let [low, high] = [start, start];
  for (let tries = 0; !(f(low) <= 0); tries++, high = low, low /= 2) if (tries === 40) return NaN;
  for (let tries = 0; !(f(high) >= 0); tries++, low = high, high *= 2) if (tries === 40) return NaN;
  while (high > low * 1.0002) {
    const middle = Math.sqrt(low * high);
    if (f(middle) < 0) low = middle;
    else high = middle;
  }
  return Math.sqrt(low * high);
}
