import type { Tally } from "./tally";

/** The share of the points against the share of the ground, from (0, 0) to (1, 1), straight between its corners. */
export interface RocCurve {
  readonly area: readonly number[];
  readonly captured: readonly number[];
  /** Corner i is reached by the ground at or above this value, or only above it if the next corner has the same. */
  readonly threshold: readonly number[];
}

export interface Corner {
  readonly area: number;
  readonly captured: number;
}

export function rocCurve({ levels, counts, on, below, area: total, count, least }: Tally): RocCurve {
  const [area, captured, threshold] = [[0], [0], [Infinity]];
  let [ground, points] = [0, 0];
  const corner = (value: number) => {
    area.push(Math.min(1, ground / total));
    captured.push(points / count);
    threshold.push(value);
  };
  for (let k = levels.length - 1; k >= 0; k--) {
    ground += below[k + 1];
    corner(levels[k]);
    ground += on[k];
    points += counts[k];
    corner(levels[k]);
  }
  ground = total;
  corner(Math.min(least, levels[0]));
  return { area, captured, threshold };
}

/** Where `gap`, which rises along the curve, last is at most 0. */
function meeting(curve: RocCurve, gap: (corner: Corner) => number): Corner {
  const at = (i: number) => ({ area: curve.area[i], captured: curve.captured[i] });
  const next = curve.area.findIndex((_, i) => gap(at(i)) > 0);
  if (next <= 0) return at(next < 0 ? curve.area.length - 1 : 0);
  const [from, to] = [at(next - 1), at(next)];
  const share = gap(from) / (gap(from) - gap(to));
  return {
    area: from.area + share * (to.area - from.area),
    captured: from.captured + share * (to.captured - from.captured),
  };
}

export const capturedAt = (curve: RocCurve, share: number): number =>
  meeting(curve, ({ area }) => area - share).captured;

/** Where captured = 1 − area: the crossing of a prediction-area plot (Yousefi and Carranza 2015). */
export const crossingOf = (curve: RocCurve): Corner => meeting(curve, ({ area, captured }) => area + captured - 1);

/** The threshold at which captured − area is greatest. */
export function youdenOf({ area, captured, threshold }: RocCurve): Corner & { threshold: number; index: number } {
  let best = area.length - 1;
  for (let i = best - 1; i > 0; i -= 2) if (captured[i] - area[i] >= captured[best] - area[best]) best = i;
  const index = captured[best] - area[best];
  return { threshold: threshold[best], area: area[best], captured: captured[best], index };
}

/** The standard error of the AUC if the points are independent: that of the mean of their ranks. */
export function aucError(tally: Tally): number {
  const { auc, counts, count } = tally;
  const squares = tally.ranks().reduce((total, rank, k) => total + counts[k] * (rank - auc) ** 2, 0);
  return Math.sqrt(squares / (count - 1) / count);
}
