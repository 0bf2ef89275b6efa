import { encode } from "fast-png";
import { toRgb } from "../presentation/colours";
import { surfaceStyle } from "../presentation/default-style";
import type { Legend } from "../presentation/legend";
import { categorySymbols, numberSymbols, type SurfaceSymbols } from "../presentation/surface-symbols";
import type { Style } from "../project/view";
import { summarise } from "../queries/summary";
import type { Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";

const TICKS = 5;
/** Paper is white where a value is missing, so false cannot be see-through as it is in the window. */
const FALSE_COLOUR = "#f1f4f7";
const TRUE_COLOUR = "#59a14f";

export interface MappedSurface {
  /** Of the layer or step that it comes from. */
  readonly name: string;
  readonly surface: Surface;
  readonly intensity: boolean;
}

/** What the user has set in the window for a layer or step. */
export const chosenStyle = (name: string, { archive }: StepContext): Partial<Style> => archive.styles?.get(name) ?? {};

function symbolsOf(values: Float64Array, mapped: MappedSurface, context: StepContext): SurfaceSymbols {
  const { name, intensity } = mapped;
  const { scale } = mapped.surface;
  const usual = surfaceStyle({ scale, intensity }, context.step(name));
  const style = { ...usual, colour: TRUE_COLOUR, ...chosenStyle(name, context) };
  if (scale.type === "number") {
    // A hillshade has no legend to read values from.
    const rendering = style.rendering === "classes" ? "classes" : "continuous";
    return numberSymbols({ ...style, rendering }, { statistics: summarise(values, true), intensity }, TICKS);
  }
  const categoryColours: Style["categoryColours"] = [
    ["FALSE", FALSE_COLOUR],
    ["TRUE", style.colour],
    ...style.categoryColours,
  ];
  const symbols =
    scale.type === "category"
      ? categorySymbols(style, scale.categories)
      : categorySymbols({ ...style, categoryColours }, ["FALSE", "TRUE"]);
  const present = new Set(values);
  const entries = symbols.legend.entries.filter(({ hidden }, index) => !hidden && present.has(index));
  return { ...symbols, legend: { entries } };
}

/** Values in rows from the north as a PNG, coloured as in the window, and white where they are missing or hidden. */
export function paintValues(
  values: Float64Array,
  width: number,
  mapped: MappedSurface,
  context: StepContext,
): { png: Uint8Array; legend: Legend } {
  const { colours, indexOf, legend } = symbolsOf(values, mapped, context);
  const rgbs = colours.map((colour) => colour && toRgb(colour));
  const data = new Uint8Array(3 * values.length).fill(255);
  for (let i = 0; i < values.length; i++) {
    const rgb = !Number.isNaN(values[i]) && rgbs[indexOf(values[i])];
    if (rgb) data.set(rgb, 3 * i);
  }
  const png = encode({ width, height: values.length / width, data, channels: 3, depth: 8 });
  // A ramp is printed slice by slice, so it takes all the colours.
  const ramp = legend.ramp && { ...legend.ramp, colours: colours.filter((colour) => colour !== null) };
  return { png, legend: { ...legend, ramp } };
}
