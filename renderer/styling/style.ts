import { useMemo } from "react";
import type { GeometryKind } from "../../core/geometry/geometry";
import { rampColours } from "../../core/presentation/colours";
import { readStyle, styleKey, type Style } from "../../core/project/view";
import { STYLES_BY_OPERATION } from "../prospecting/made-steps";
import { currentProject, geometryKindOf, isLayer, useSession, type Item } from "../state/project";
import { rawRecord, setRecord, useRawRecord } from "../state/records";

/** Middle tones, which show on light and dark maps and over the ramps. */
const LAYER_COLOURS: Record<GeometryKind, readonly string[]> = {
  points: ["#ffd23f", "#35c4e8", "#f0609e", "#7ed957", "#ffffff", "#b28dff"],
  lines: ["#66758c", "#c2503c", "#2f86c9", "#8f62c4", "#1f9270"],
  polygons: ["#5aa86c", "#d9a05b", "#6d9fd1", "#c583b5", "#b5b04f", "#5cb8b2"],
};

const PLAIN: Style = {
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

/** Operations whose surfaces are read by their sign. */
const SIGNED = new Set(["residuals", "checkModel", "dfbetas"]);

const isStudyArea = (item: Item) => currentProject()?.settings.studyArea === item.name;

function defaultStyle(item: Item): Style {
  const kind = geometryKindOf(item);
  if (!kind) {
    if (!isLayer(item) && item.op === "reclassify" && !item.params.groups && item.info?.scale?.type === "category") {
      const { categories } = item.info.scale;
      const ramp = rampColours("sea", categories.length, false);
      return { ...PLAIN, categoryColours: categories.map((name, rank) => [name, ramp[rank]]) };
    }
    if (item.info?.intensity) return { ...PLAIN, ramp: "heat", stretch: "log" };
    if (!isLayer(item) && item.params.type === "hillshade") return { ...PLAIN, ramp: "greys", stretch: "linear" };
    // A fixed range keeps white at 0, and gives a colour the same meaning on every such map.
    if (!isLayer(item) && item.params.type === "coefficientT")
      return { ...PLAIN, ramp: "blue-red", stretch: "linear", min: -4, max: 4 };
    if (!isLayer(item) && item.params.type === "effect") return { ...PLAIN, ramp: "blue-red", stretch: "linear" };
    return isLayer(item) ? PLAIN : { ...PLAIN, ramp: SIGNED.has(item.op) ? "blue-red" : "sea", stretch: "linear" };
  }
  const count = item.info?.count ?? 0;
  const peers = useSession.getState().items.filter((other) => geometryKindOf(other) === kind && !isStudyArea(other));
  const colours = LAYER_COLOURS[kind];
  const place = peers.findIndex(({ id }) => id === item.id);
  const vector: Style = { ...PLAIN, stretch: "quantile", colour: colours[Math.max(0, place) % colours.length] };
  if (!isLayer(item) && item.op === "influence") return { ...vector, size: 3, sizeField: "influence" };
  if (!isLayer(item) && item.op === "markEffects") return { ...vector, size: 7, symbols: "graduated", field: "effect" };
  if (kind === "points") return { ...vector, size: count > 20_000 ? 2.5 : count > 2000 ? 4 : 7 };
  if (kind === "lines") return { ...vector, size: count > 20_000 ? 0.5 : count > 500 ? 1 : 1.5, maxSize: 6 };
  if (isStudyArea(item)) return { ...vector, filled: false, outline: "#7a8594", size: 1.5 };
  return {
    ...vector,
    outline: "#4d5866",
    size: 0.5,
    opacity: 0.7,
    ...(isLayer(item) ? {} : STYLES_BY_OPERATION[item.op]),
  };
}

export function styleOf(item: Item): Style {
  return { ...defaultStyle(item), ...readStyle(rawRecord(styleKey(item.id))) };
}

export function useStyle(item: Item): Style {
  const raw = useRawRecord(styleKey(item.id));
  const defaults = useSession(() => JSON.stringify(defaultStyle(item)));
  return useMemo(() => ({ ...(JSON.parse(defaults) as Style), ...readStyle(raw) }), [defaults, raw]);
}

export function changeStyle(item: Item, change: Partial<Style>): void {
  const key = styleKey(item.id);
  setRecord(key, { ...readStyle(rawRecord(key)), ...change }, `Style ${item.title}`, true);
}

export function resetStyle(item: Item): void {
  setRecord(styleKey(item.id), null, `Reset the style of ${item.title}`);
}

/** Default colours go by a layer's place among its kind. These records keep them when other layers are removed. */
export function pinnedColours(items: readonly Item[]): Record<string, unknown> {
  const pinned = (item: Item) => ({ ...readStyle(rawRecord(styleKey(item.id))), colour: styleOf(item).colour });
  return Object.fromEntries(items.filter(geometryKindOf).map((item) => [styleKey(item.id), pinned(item)]));
}
