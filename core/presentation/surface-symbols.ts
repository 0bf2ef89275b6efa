import type { Statistics } from "../api/contract";
import { rampColours } from "./colours";
import { captionOf, categoryEntries, rampLabels, swatchOf, type Legend } from "./legend";
import type { Style } from "../project/view";
import { classesOf, stretchOf } from "./stretch";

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

interface NumberSurface {
  readonly statistics: Statistics;
  readonly unit?: string;
  readonly intensity: boolean;
  /** In map units. Only a hillshade needs it. */
  readonly width?: number;
}

export function numberSymbols(style: Style, surface: NumberSurface, labelCount?: number): SurfaceSymbols {
  const { statistics, unit, intensity, width = 1 } = surface;
  if (!Number.isFinite(statistics.min))
    return { legend: { caption: "no values", entries: [] }, colours: [], indexOf: () => 0 };
  const shaded = style.relief || style.rendering === "hillshade";
  const lighting = shaded ? lightingOf(style, statistics, width) : undefined;
  if (style.rendering === "hillshade") {
    return { legend: { caption: "hillshade", entries: [] }, colours: ["#c8c8c8"], indexOf: () => 0, lighting };
  }

  const stretch = stretchOf(style, statistics, intensity);
  const caption = captionOf(unit, stretch);
  if (style.rendering === "classes") {
    const { labels, classOf } = classesOf(stretch, style.classes);
    const colours = rampColours(style.ramp, labels.length, style.reversed);
    const entries = labels.map((label, i) => ({
      label,
      swatch: { ...swatchOf("surface", style), colour: colours[i] },
    }));
    return { legend: { caption, entries }, colours, indexOf: classOf, lighting };
  }
  const ramp = {
    colours: rampColours(style.ramp, 16, style.reversed),
    labels: rampLabels(stretch, statistics, labelCount),
  };
  return {
    legend: { caption, ramp, entries: [] },
    colours: rampColours(style.ramp, RAMP_STEPS, style.reversed),
    indexOf: (value) => Math.round(stretch.position(value) * (RAMP_STEPS - 1)),
    lighting,
  };
}
