import { rampColours, toRgb, type Rgb } from "../../../core/presentation/colours";
import { formatNumber } from "../../../core/presentation/format";
import type { Legend } from "../../styling/legend";

export interface ColourScale {
  readonly legend: Legend;
  colourOf(value: number): Rgb;
}

const STEPS = 256;
/** As on the map: an intensity's ramp covers its top three powers of ten, and ignores a lone spike. */
const SPAN = 1e3;
const NEAR_TOP = 0.996;

/** One logarithmic scale for several maps, so that they can be compared. */
export function colourScale(maps: readonly Float64Array[], unit: string, ramp = "heat"): ColourScale {
  const sorted = Float64Array.from(
    maps.flatMap((values) => [...values.filter((value) => value > 0 && value < Infinity)]),
  ).sort();
  const [least = 1, nearTop = 1, most = 1] = [0, NEAR_TOP, 1].map((p) => sorted[Math.round(p * (sorted.length - 1))]);
  const hi = Math.min(most, 10 * nearTop);
  const lo = Math.max(least, hi / SPAN);
  const flat = hi < lo * (1 + 1e-9);
  const colours = rampColours(ramp, STEPS).map(toRgb);
  const [first, middle, last] = [lo, Math.sqrt(lo * hi), hi].map((value) => formatNumber(value, hi < 2 * lo ? 4 : 2));
  const labels = flat ? ["", middle, ""] : [least < lo ? `≤ ${first}` : first, middle, most > hi ? `≥ ${last}` : last];
  return {
    legend: { caption: `${unit}, log scale`, ramp: { colours: rampColours(ramp, 16), labels }, entries: [] },
    colourOf(value) {
      const position = flat && value > 0 ? 0.5 : Math.log(value / lo) / Math.log(hi / lo);
      return colours[position > 0 ? Math.round(Math.min(1, position) * (STEPS - 1)) : 0];
    },
  };
}
