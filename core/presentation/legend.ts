import type { Statistics } from "../api/contract";
import type { GeometryKind } from "../geometry/geometry";
import { categoryColour } from "./colours";
import { formatNumber } from "./format";
import type { Style } from "../project/view";
import { digitsFor, type Stretch } from "./stretch";

/** One mark, as a legend or the map draws it. */
export type Swatch = Pick<Style, "colour" | "outline" | "filled" | "shape" | "size"> & {
  readonly kind: GeometryKind | "surface";
};

export interface LegendEntry {
  readonly label: string;
  readonly swatch: Swatch;
  /** It is a category: the user can recolour and hide it by its label. */
  readonly isCategory?: boolean;
  readonly hidden?: boolean;
}

export interface Legend {
  /** The unit, the field or the stretch. */
  readonly caption?: string;
  /** Its labels are evenly spaced, from end to end. */
  readonly ramp?: { readonly colours: readonly string[]; readonly labels: readonly string[] };
  readonly entries: readonly LegendEntry[];
}

export function swatchOf(kind: Swatch["kind"], { colour, outline, filled, shape, size }: Style): Swatch {
  return { kind, colour, outline, filled, shape, size };
}

export function categoryEntries(labels: readonly string[], base: Swatch, style: Style): LegendEntry[] {
  const chosen = new Map(style.categoryColours);
  return labels.map((label, index) => ({
    label,
    swatch: { ...base, colour: chosen.get(label) ?? categoryColour(index) },
    isCategory: true,
    hidden: style.hiddenCategories.includes(label),
  }));
}

/** An odd number of labels, evenly spaced along a ramp. An end says so where values run past it. */
export function rampLabels({ type, lo, hi, valueAt }: Stretch, { min, max }: Statistics, count = 3): string[] {
  // On an even ramp nothing finer than a thousandth of its span can be seen.
  const step = lo < hi && type !== "log" && type !== "quantile" ? 10 ** Math.floor(Math.log10(hi - lo) - 2) : 0;
  const exact = Array.from({ length: count }, (_, i) => valueAt(i / (count - 1)));
  const values = exact.map((value) => (step ? Math.round(value / step) * step + 0 : value));
  return values.map((value, i) => {
    const text = formatNumber(value, digitsFor(values));
    if (lo === hi) return i === (count - 1) / 2 ? text : "";
    return i === 0 && min < lo ? `≤ ${text}` : i === count - 1 && max > hi ? `≥ ${text}` : text;
  });
}

export function captionOf(subject: string | undefined, stretch: Stretch): string | undefined {
  const scale = stretch.type === "log" ? "log scale" : stretch.type === "quantile" ? "by quantile" : undefined;
  return [subject, scale].filter(Boolean).join(", ") || undefined;
}
