import type { Statistics } from "../../core/api/contract";
import { rampColours } from "../../core/presentation/colours";
import type { Style } from "../../core/project/view";
import type { ProductInfo } from "../../core/workspace/product";
import { captionOf, categoryEntries, rampLabels, swatchOf, type Legend } from "./legend";
import { classesOf, stretchOf } from "../../core/presentation/stretch";

export interface Lighting {
  readonly azimuth: number;
  readonly altitude: number;
  /** Map units of height for each unit of value. */
  readonly heightScale: number;
}

export interface SurfaceSymbols {
  readonly legend: Legend;
  /** Null is see-through. */
  readonly colours: readonly (string | null)[];
  /** The index in `colours` of a value that is not missing. */
  indexOf(value: number): number;
  readonly lighting?: Lighting;
}

const RAMP_STEPS = 256;

/** For a true/false or categorical surface, whose values are indices. */
export function categorySymbols(style: Style, categories: readonly string[] | null): SurfaceSymbols {
  const base = swatchOf("surface", style);
  const entries = categories
    ? categoryEntries(categories, base, style)
    : categoryEntries(["TRUE"], base, {
        ...style,
        categoryColours: [["TRUE", style.colour], ...style.categoryColours],
      });
  const colours = entries.map(({ swatch, hidden }) => (hidden ? null : swatch.colour));
  return { legend: { entries }, colours: categories ? colours : [null, ...colours], indexOf: (value) => value };
}

/**
 * Values may be metres or nanoteslas, so heights are set by their spread: one standard deviation stands a twentieth
 * of the surface's width high.
 */
function lightingOf({ azimuth, altitude, exaggeration }: Style, { sd }: Statistics, width: number): Lighting {
  return { azimuth, altitude, heightScale: sd > 0 ? (exaggeration * width) / (20 * sd) : 0 };
}

/** `width` is the surface's, in map units. */
export function numberSymbols(style: Style, statistics: Statistics, info: ProductInfo, width: number): SurfaceSymbols {
  if (!Number.isFinite(statistics.min))
    return { legend: { caption: "no values", entries: [] }, colours: [], indexOf: () => 0 };
  const shaded = style.relief || style.rendering === "hillshade";
  const lighting = shaded ? lightingOf(style, statistics, width) : undefined;
  if (style.rendering === "hillshade") {
    return { legend: { caption: "hillshade", entries: [] }, colours: ["#c8c8c8"], indexOf: () => 0, lighting };
  }

  const stretch = stretchOf(style, statistics, info.intensity);
  const caption = captionOf(info.scale?.type === "number" ? info.scale.unit : undefined, stretch);
  if (style.rendering === "classes") {
    const { labels, classOf } = classesOf(stretch, style.classes);
    const colours = rampColours(style.ramp, labels.length, style.reversed);
    const entries = labels.map((label, i) => ({
      label,
      swatch: { ...swatchOf("surface", style), colour: colours[i] },
    }));
    return { legend: { caption, entries }, colours, indexOf: classOf, lighting };
  }
  const ramp = { colours: rampColours(style.ramp, 16, style.reversed), labels: rampLabels(stretch, statistics) };
  return {
    legend: { caption, ramp, entries: [] },
    colours: rampColours(style.ramp, RAMP_STEPS, style.reversed),
    indexOf: (value) => Math.round(stretch.position(value) * (RAMP_STEPS - 1)),
    lighting,
  };
}
