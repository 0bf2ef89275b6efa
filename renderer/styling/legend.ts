import type { Statistics } from "../../core/api/contract";
import type { GeometryKind } from "../../core/geometry/geometry";
import { categoryColour } from "../../core/presentation/colours";
import { formatNumber } from "../../core/presentation/format";
import type { Style } from "../../core/project/view";
import { digitsFor, type Stretch } from "../../core/presentation/stretch";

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
  /** With labels for its start, middle and end. */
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

/** An end says so where values run past it. */
export function rampLabels({ type, lo, hi, valueAt }: Stretch, { min, max }: Statistics): string[] {
  // On an even ramp nothing finer than a thousandth of its span can be seen.
  const step = lo < hi && type !== "log" && type !== "quantile" ? 10 ** Math.floor(Math.log10(hi - lo) - 2) : 0;
  const values = [lo, valueAt(0.5), hi].map((value) => (step ? Math.round(value / step) * step + 0 : value));
  const [first, middle, last] = values.map((value) => formatNumber(value, digitsFor(values)));
  return lo === hi ? ["", middle, ""] : [min < lo ? `≤ ${first}` : first, middle, max > hi ? `≥ ${last}` : last];
}

export function captionOf(subject: string | undefined, stretch: Stretch): string | undefined {
  const scale = stretch.type === "log" ? "log scale" : stretch.type === "quantile" ? "by quantile" : undefined;
  return [subject, scale].filter(Boolean).join(", ") || undefined;
}
