import { summarise } from "../queries/summary";
import { toRgb, type Rgb } from "./colours";
import { INTENSITY_STYLE, PLAIN_STYLE } from "./default-style";
import type { Legend } from "./legend";
import { numberSymbols } from "./surface-symbols";

export interface ColourScale {
  readonly legend: Legend;
  colourOf(value: number): Rgb;
}

/** The scale that the map gives an intensity, as one for several small maps, so that they can be compared. */
export function colourScale(maps: readonly Float64Array[], unit: string): ColourScale {
  const statistics = summarise(Float64Array.from(maps.flatMap((values) => [...values])), true);
  const style = { ...PLAIN_STYLE, ...INTENSITY_STYLE };
  const { legend, colours, indexOf } = numberSymbols(style, { statistics, unit, intensity: true });
  const rgbs = colours.map((colour) => toRgb(colour ?? "#ffffff"));
  return { legend, colourOf: (value) => rgbs[indexOf(value)] ?? [255, 255, 255] };
}
