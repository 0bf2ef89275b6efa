import type { Statistics } from "../api/contract";
import { formatNumber } from "./format";
import type { Style } from "../project/view";

/** How values are spread along a colour ramp, from 0 at `lo` to 1 at `hi`. */
export interface Stretch {
  readonly type: Style["stretch"];
  readonly lo: number;
  readonly hi: number;
  position(value: number): number;
  valueAt(position: number): number;
}

/** The share at each end that a stretch about zero lets run off its ramp, so that a wild corner does not pale the rest. */
const CENTRED_TAIL = 0.01;

const clamp = (position: number) => (position > 0 ? Math.min(position, 1) : 0);

function quantileAt(quantiles: readonly number[], probability: number): number {
  const place = probability * (quantiles.length - 1);
  const below = Math.min(Math.floor(place), quantiles.length - 2);
  return quantiles[below] + (place - below) * (quantiles[below + 1] - quantiles[below]);
}

/** The inverse of `quantileAt`. Tied values take the lowest of their places. */
function probabilityAt(quantiles: readonly number[], value: number): number {
  let [below, above] = [0, quantiles.length - 1];
  if (value <= quantiles[below]) return 0;
  if (value > quantiles[above]) return 1;
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (quantiles[middle] < value) below = middle;
    else above = middle;
  }
  return (below + (value - quantiles[below]) / (quantiles[above] - quantiles[below])) / (quantiles.length - 1);
}

/**
 * An intensity can fall through dozens of powers of ten where nobody would look, so its ramp covers the top three,
 * and ignores a lone spike. Other logs get six.
 */
function logRange({ quantiles, minPositive, max }: Statistics, intensity: boolean): [number, number] {
  const nearTop = quantileAt(quantiles, 0.996);
  const hi = intensity && nearTop > 0 && max > 10 * nearTop ? 10 * nearTop : max;
  return [Math.max(minPositive, hi / (intensity ? 1e3 : 1e6)), hi];
}

export function stretchOf(
  style: Pick<Style, "stretch" | "ramp" | "clip" | "min" | "max">,
  statistics: Statistics,
  intensity = false,
): Stretch {
  const { quantiles, min, max } = statistics;
  const type = style.stretch === "log" && !((style.max ?? max) > 0 && max > 0) ? "linear" : style.stretch;
  let range = type === "log" ? logRange(statistics, intensity) : [min, max];
  if (type === "percent-clip") {
    const clipped = [style.clip / 100, 1 - style.clip / 100].map((p) => quantileAt(quantiles, p));
    if (clipped[1] > clipped[0]) range = clipped;
  }
  if (type === "centred") {
    const reach = Math.max(-quantileAt(quantiles, CENTRED_TAIL), quantileAt(quantiles, 1 - CENTRED_TAIL));
    range = [-1, 1].map((side) => side * (reach || Math.max(-min, max)));
  }
  // The middle colour of this ramp is read as zero.
  if (style.ramp === "blue-red" && type === "linear" && min < 0 && max > 0)
    range = [Math.min(min, -max), Math.max(max, -min)];
  const lo = style.min === null || (type === "log" && style.min <= 0) ? range[0] : style.min;
  const hi = style.max ?? range[1];
  // Rounding error is no pattern to spread a ramp over.
  const noise = 1e-12 * Math.abs(lo);
  if (!(hi > lo + noise)) {
    const position = (value: number) => (Math.abs(value - lo) <= noise ? 0.5 : Number(value > lo));
    return { type, lo, hi: lo, position, valueAt: () => lo };
  }

  const same = (value: number) => value;
  const [forward, back] =
    type === "log"
      ? [Math.log, Math.exp]
      : type === "quantile"
        ? [(value: number) => probabilityAt(quantiles, value), (p: number) => quantileAt(quantiles, p)]
        : [same, same];
  const [start, span] = [forward(lo), forward(hi) - forward(lo)];
  return {
    type,
    lo,
    hi,
    position: (value) => clamp((forward(value) - start) / span),
    valueAt: (position) => (position <= 0 ? lo : position >= 1 ? hi : back(start + position * span)),
  };
}

/** The fewest significant digits, from three up, that tell the values apart. */
export function digitsFor(values: readonly number[]): number {
  const distinct = new Set(values).size;
  let digits = 3;
  while (digits < 10 && new Set(values.map((value) => formatNumber(value, digits))).size < distinct) digits++;
  return digits;
}

/** Classes that hold their upper bounds. The bounds are rounded as the legend shows them, so the legend is exact. */
export function classesOf(stretch: Stretch, count: number): { labels: string[]; classOf(value: number): number } {
  const exact = Array.from({ length: count + 1 }, (_, i) => stretch.valueAt(i / count));
  const digits = digitsFor(exact);
  const rounded = exact.slice(1, -1).map((value) => Number(formatNumber(value, digits).replaceAll(",", "")));
  const bounds = [...new Set(rounded)];
  const texts = bounds.map((bound) => formatNumber(bound, digits));
  return {
    labels: [...texts.map((text, i) => (i ? `${texts[i - 1]} – ${text}` : `≤ ${text}`)), `> ${texts.at(-1)}`],
    classOf(value) {
      let index = 0;
      while (index < bounds.length && value > bounds[index]) index++;
      return index;
    },
  };
}
