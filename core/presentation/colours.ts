import * as d3 from "d3-scale-chromatic";

export type Rgb = readonly [red: number, green: number, blue: number];

interface Ramp {
  readonly title: string;
  readonly at: (position: number) => string;
}

/** Projects store these ids. */
export const RAMPS: ReadonlyMap<string, Ramp> = new Map([
  ["viridis", { title: "Viridis", at: d3.interpolateViridis }],
  ["magma", { title: "Magma", at: d3.interpolateMagma }],
  ["inferno", { title: "Inferno", at: d3.interpolateInferno }],
  ["plasma", { title: "Plasma", at: d3.interpolatePlasma }],
  ["cividis", { title: "Cividis", at: d3.interpolateCividis }],
  ["heat", { title: "Yellow to red", at: d3.interpolateYlOrRd }],
  ["sea", { title: "Yellow to blue", at: d3.interpolateYlGnBu }],
  ["blues", { title: "Blues", at: d3.interpolateBlues }],
  ["greens", { title: "Greens", at: d3.interpolateGreens }],
  ["greys", { title: "Greys", at: (position) => d3.interpolateGreys(1 - position) }],
  ["blue-red", { title: "Blue to red (diverging)", at: (position) => d3.interpolateRdBu(1 - position) }],
  ["brown-green", { title: "Brown to green (diverging)", at: d3.interpolateBrBG }],
  ["spectral", { title: "Spectral", at: (position) => d3.interpolateSpectral(1 - position) }],
  ["turbo", { title: "Turbo", at: d3.interpolateTurbo }],
]);

/** From "#rrggbb" or "rgb(r, g, b)". */
export function toRgb(colour: string): Rgb {
  const [red, green, blue] = colour.startsWith("#")
    ? [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16))
    : (colour.match(/\d+/g) ?? []).map(Number);
  return [red, green, blue];
}

const toHex = (rgb: Rgb): string => `#${rgb.map((part) => part.toString(16).padStart(2, "0")).join("")}`;

/** `count` colours as "#rrggbb", evenly spaced from end to end. An unknown ramp gives viridis. */
export function rampColours(id: string, count: number, reversed = false): string[] {
  const at = RAMPS.get(id)?.at ?? d3.interpolateViridis;
  const colours = Array.from({ length: count }, (_, i) => toHex(toRgb(at(count > 1 ? i / (count - 1) : 0.5))));
  return reversed ? colours.reverse() : colours;
}

const CATEGORY_COLOURS = [...d3.schemeTableau10, ...d3.schemeSet3];
const GOLDEN_RATIO = 0.618034;

/** Past the fixed palette, golden-ratio steps round the hue circle keep neighbours apart. */
export function categoryColour(index: number): string {
  return CATEGORY_COLOURS[index] ?? toHex(toRgb(d3.interpolateRainbow((index * GOLDEN_RATIO) % 1)));
}

/** The colours of a chart that depend on its background. */
export interface ChartTheme {
  readonly text: string;
  readonly faintText: string;
  readonly axis: string;
  readonly grid: string;
  readonly background: string;
  readonly palette: readonly string[];
}

export const CHART_THEMES: Readonly<Record<"light" | "dark", ChartTheme>> = {
  light: {
    text: "#1f2630",
    faintText: "#5c6775",
    axis: "#98a2ae",
    grid: "#e9ecf0",
    background: "#ffffff",
    palette: ["#1f6fb5", "#d9661f", "#1f9270", "#b0479a", "#a88400", "#6a5acd", "#c23b3b", "#5c6775"],
  },
  dark: {
    text: "#dde2e8",
    faintText: "#9aa5b2",
    axis: "#66717e",
    grid: "#2f353d",
    background: "#20242a",
    palette: ["#62aef0", "#f59a56", "#4cc9a0", "#e08acf", "#e0c04a", "#a79bf5", "#f07878", "#9aa5b2"],
  },
};
