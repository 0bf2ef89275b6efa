import type { Step } from "../project/recipe";
import type { Style } from "../project/view";
import type { ProductInfo } from "../workspace/product";
import { rampColours } from "./colours";

export const PLAIN_STYLE: Style = {
  opacity: 1,
  ramp: "viridis",
  reversed: false,
  classes: 5,
  stretch: "percent-clip",
  clip: 2,
  min: null,
  max: null,
  categoryColours: [],
  hiddenCategories: [],
  rendering: "continuous",
  relief: false,
  azimuth: 315,
  altitude: 45,
  exaggeration: 1,
  symbols: "single",
  field: null,
  colour: "#8f62c4",
  outline: "#20242a",
  filled: true,
  shape: "circle",
  size: 1,
  sizeField: null,
  maxSize: 22,
  labelField: null,
  labelSize: 11,
};

export const INTENSITY_STYLE = { ramp: "heat", stretch: "log" } as const;

/** Operations whose surfaces are read by their sign. */
const SIGNED = new Set(["residuals", "checkModel", "dfbetas"]);

type Look = Pick<ProductInfo, "scale" | "intensity">;

function styleOfResult({ op, params }: Omit<Step, "name">, { scale, intensity }: Look): Partial<Style> {
  if (op === "reclassify" && !params.groups && scale?.type === "category") {
    const ramp = rampColours("sea", scale.categories.length);
    return { categoryColours: scale.categories.map((name, rank) => [name, ramp[rank]]) };
  }
  if (intensity) return INTENSITY_STYLE;
  if (params.type === "hillshade") return { ramp: "greys", stretch: "linear" };
  // A fixed range keeps white at 0, and gives a colour the same meaning on every such map.
  if (params.type === "coefficientT") return { ramp: "blue-red", stretch: "linear", min: -4, max: 4 };
  if (params.type === "coefficient") return { ramp: "blue-red", stretch: "centred" };
  return { ramp: params.type === "effect" || SIGNED.has(op) ? "blue-red" : "sea", stretch: "linear" };
}

/** How a surface is drawn until the user says otherwise. A layer has no `step`. */
export function surfaceStyle(look: Look, step?: Omit<Step, "name">): Style {
  return { ...PLAIN_STYLE, ...(step && styleOfResult(step, look)) };
}
