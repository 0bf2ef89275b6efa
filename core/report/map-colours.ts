import { encode } from "fast-png";
import { categoryColour, rampColours, toRgb } from "../presentation/colours";
import { formatNumber } from "../presentation/format";
import { digitsFor, stretchOf } from "../presentation/stretch";
import { summarise } from "../queries/summary";
import type { ValueScale } from "../surfaces/surface";

const RAMP_STEPS = 128;
const TICKS = 5;
const [FALSE_COLOUR, TRUE_COLOUR] = ["#f1f4f7", "#59a14f"];

/** What a map's colours mean. A ramp runs from its low end, and its ticks are evenly spaced along it. */
export type ColourKey =
  | {
      readonly type: "ramp";
      readonly colours: readonly string[];
      readonly ticks: readonly string[];
      readonly log: boolean;
    }
  | { readonly type: "classes"; readonly classes: readonly { readonly name: string; readonly colour: string }[] };

function colouring(values: Float64Array, scale: ValueScale, intensity: boolean) {
  if (scale.type !== "number") {
    const names = scale.type === "category" ? scale.categories : ["false", "true"];
    const colours = scale.type === "category" ? names.map((_, i) => categoryColour(i)) : [FALSE_COLOUR, TRUE_COLOUR];
    const present = new Set(values);
    const classes = names.flatMap((name, i) => (present.has(i) ? [{ name, colour: colours[i] }] : []));
    return { colours, indexOf: (value: number) => value, key: { type: "classes", classes } satisfies ColourKey };
  }
  const style = intensity
    ? ({ ramp: "heat", stretch: "log" } as const)
    : ({ ramp: "viridis", stretch: "percent-clip" } as const);
  const statistics = summarise(values, true);
  const stretch = stretchOf({ ...style, clip: 2, min: null, max: null }, statistics, intensity);
  const colours = rampColours(style.ramp, RAMP_STEPS);
  const at = Array.from({ length: TICKS }, (_, i) => stretch.valueAt(i / (TICKS - 1)));
  const ticks = at.map((value) => formatNumber(value, digitsFor(at)));
  if (statistics.min < stretch.lo) ticks[0] = `≤ ${ticks[0]}`;
  if (statistics.max > stretch.hi) ticks[TICKS - 1] = `≥ ${ticks[TICKS - 1]}`;
  const indexOf = (value: number) => Math.round(Math.min(1, Math.max(0, stretch.position(value))) * (RAMP_STEPS - 1));
  return { colours, indexOf, key: { type: "ramp", colours, ticks, log: stretch.type === "log" } satisfies ColourKey };
}

/** Values in rows from the north as a PNG, white where they are missing, in the colours that the window starts with. */
export function paintValues(
  values: Float64Array,
  width: number,
  scale: ValueScale,
  intensity: boolean,
): { png: Uint8Array; key: ColourKey } {
  const { colours, indexOf, key } = colouring(values, scale, intensity);
  const rgbs = colours.map(toRgb);
  const data = new Uint8Array(3 * values.length).fill(255);
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) data.set(rgbs[indexOf(values[i])], 3 * i);
  return { png: encode({ width, height: values.length / width, data, channels: 3, depth: 8 }), key };
}
