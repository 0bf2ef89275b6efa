import type { Column } from "../../core/data/dataset";
import type { GeometryKind } from "../../core/geometry/geometry";
import { rampColours } from "../../core/presentation/colours";
import { formatCell, formatNumber } from "../../core/presentation/format";
import {
  captionOf,
  categoryEntries,
  swatchOf,
  type Legend,
  type LegendEntry,
  type Swatch,
} from "../../core/presentation/legend";
import type { Style } from "../../core/project/view";
import { loadColumn, loadStatistics } from "../state/layer-data";
import type { Item } from "../state/project";
import { classesOf, stretchOf } from "../../core/presentation/stretch";

export interface FeatureSymbols {
  readonly legend: Legend;
  /** Null is not drawn. */
  readonly swatches: readonly (Swatch | null)[];
  /** The index in `swatches` of a feature. */
  indexOf(feature: number): number;
  /** In pixels, where it is not the swatch's. */
  readonly sizeOf?: (feature: number) => number;
  readonly labels?: { readonly size: number; textOf(feature: number): string | null };
}

type Colouring = Pick<FeatureSymbols, "legend" | "swatches" | "indexOf">;

const MOST_CATEGORIES = 60;
const NO_VALUE = "(no value)";
const OTHERS = "(all others)";
const NEUTRAL = "#a9b0b9";

function textIn(column: Column, feature: number): string | null {
  const value = column.values[feature];
  return value === null || Number.isNaN(value) ? null : formatCell(value, "coordinate");
}

function coloured(caption: string | undefined, entries: LegendEntry[], indices: Uint8Array): Colouring {
  const swatches = entries.map(({ swatch, hidden }) => (hidden ? null : swatch));
  return { legend: { caption, entries }, swatches, indexOf: (feature) => indices[feature] };
}

/** The commonest values get a colour each, in their natural order. */
function categorised(column: Column, base: Swatch, style: Style): Colouring {
  const values: ArrayLike<string | number | null> & Iterable<string | number | null> = column.values;
  const counts = new Map<string | number | null, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const hasMissing = [counts.delete(null), counts.delete(NaN)].includes(true);
  const kept = [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_CATEGORIES)
    .map(([value]) => value)
    .sort((a, b) =>
      typeof a === "number" ? a - Number(b) : String(a).localeCompare(String(b), "en", { numeric: true }),
    );
  const extras = [...(counts.size > kept.length ? [OTHERS] : []), ...(hasMissing ? [NO_VALUE] : [])];
  const labels = [...kept.map((value) => formatCell(value, "coordinate")), ...extras];
  const greys = extras.map((label): [string, string] => [label, NEUTRAL]);
  const entries = categoryEntries(labels, base, { ...style, categoryColours: [...greys, ...style.categoryColours] });

  const places = new Map(kept.map((value, index) => [value, index]));
  const indexOf = (value: string | number | null) =>
    places.get(value) ?? (counts.has(value) ? kept.length : labels.length - 1);
  return coloured(column.name, entries, Uint8Array.from(values, indexOf));
}

async function graduated(item: Item, column: Column & { type: "number" }, base: Swatch, style: Style) {
  const stretch = stretchOf(style, await loadStatistics(item, column.name));
  const { labels, classOf } = Number.isFinite(stretch.lo)
    ? classesOf(stretch, style.classes)
    : { labels: [], classOf: () => 0 };
  const colours = [...rampColours(style.ramp, labels.length, style.reversed), NEUTRAL];
  const indices = Uint8Array.from(column.values, (value) => (Number.isNaN(value) ? labels.length : classOf(value)));
  const shown = indices.includes(labels.length) ? [...labels, NO_VALUE] : labels;
  const entries = shown.map((label, index) => ({ label, swatch: { ...base, colour: colours[index] } }));
  return coloured(captionOf(column.name, stretch), entries, indices);
}

/** A point's area, or a line's width, grows in step with the value. Tiny and missing values stay just visible. */
async function sized(item: Item, column: Column & { type: "number" }, base: Swatch, { maxSize }: Style) {
  const { min, max } = await loadStatistics(item, column.name);
  const zero = Math.min(0, min);
  const sizeAt = (value: number) => {
    const share = Math.min(1, (value - zero) / (max - zero)) || 0;
    return base.kind === "points" ? Math.max(3, maxSize * Math.sqrt(share)) : Math.max(0.5, maxSize * share);
  };
  const entries = [1, 0.3, 0.05].map((share) => {
    const value = Number((zero + share * (max - zero)).toPrecision(2));
    return { label: `${column.name} ${formatNumber(value)}`, swatch: { ...base, size: sizeAt(value) } };
  });
  return { entries: max > zero ? entries : [], sizeOf: (feature: number) => sizeAt(column.values[feature]) };
}

export async function featureSymbols(item: Item, kind: GeometryKind, style: Style): Promise<FeatureSymbols> {
  // A style may name a field that the layer has since lost.
  const load = (field: string | null) =>
    field !== null && item.info?.fields.some(({ name }) => name === field) ? loadColumn(item, field) : undefined;
  const [colourBy, sizeBy, labelBy] = await Promise.all([
    load(style.symbols === "single" ? null : style.field),
    load(kind === "polygons" ? null : style.sizeField),
    load(style.labelField),
  ]);

  const base = swatchOf(kind, style);
  let colouring: Colouring = { legend: { entries: [] }, swatches: [base], indexOf: () => 0 };
  if (colourBy && style.symbols === "categorised") colouring = categorised(colourBy, base, style);
  else if (colourBy?.type === "number") colouring = await graduated(item, colourBy, base, style);

  const sizing =
    sizeBy?.type === "number"
      ? await sized(item, sizeBy, colourBy ? { ...base, colour: NEUTRAL } : base, style)
      : undefined;
  return {
    ...colouring,
    legend: { ...colouring.legend, entries: [...colouring.legend.entries, ...(sizing?.entries ?? [])] },
    sizeOf: sizing?.sizeOf,
    labels: labelBy && { size: style.labelSize, textOf: (feature) => textIn(labelBy, feature) },
  };
}
