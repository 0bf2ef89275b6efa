import { useMemo } from "react";
import type { GeometryKind } from "../../core/geometry/geometry";
import { PLAIN_STYLE, surfaceStyle } from "../../core/presentation/default-style";
import { readStyle, styleKey, type Style } from "../../core/project/view";
import { currentProject, geometryKindOf, isLayer, useSession, type Item } from "../state/project";
import { rawRecord, setRecord, useRawRecord } from "../state/records";

/** Middle tones, which show on light and dark maps and over the ramps. */
const LAYER_COLOURS: Record<GeometryKind, readonly string[]> = {
  points: ["#ffd23f", "#35c4e8", "#f0609e", "#7ed957", "#ffffff", "#b28dff"],
  lines: ["#66758c", "#c2503c", "#2f86c9", "#8f62c4", "#1f9270"],
  polygons: ["#5aa86c", "#d9a05b", "#6d9fd1", "#c583b5", "#b5b04f", "#5cb8b2"],
};

const STYLES_BY_OPERATION: Readonly<Record<string, Partial<Style> | undefined>> = {
  influence: { size: 3, sizeField: "influence" },
  markEffects: { size: 7, symbols: "graduated", field: "effect" },
  targets: { filled: false, outline: "#00a8e8", size: 1.5, opacity: 1, labelField: "rank" },
  crossValidate: { symbols: "categorised", field: "fold", opacity: 0.45, size: 1 },
};

const isStudyArea = (item: Item) => currentProject()?.settings.studyArea === item.name;

function defaultStyle(item: Item): Style {
  const kind = geometryKindOf(item);
  if (!kind) return item.info ? surfaceStyle(item.info, isLayer(item) ? undefined : item) : PLAIN_STYLE;
  const count = item.info?.count ?? 0;
  const peers = useSession.getState().items.filter((other) => geometryKindOf(other) === kind && !isStudyArea(other));
  const colours = LAYER_COLOURS[kind];
  const place = peers.findIndex(({ id }) => id === item.id);
  const vector: Style = { ...PLAIN_STYLE, stretch: "quantile", colour: colours[Math.max(0, place) % colours.length] };
  const own = isLayer(item) ? undefined : STYLES_BY_OPERATION[item.op];
  if (kind === "points") return { ...vector, size: count > 20_000 ? 2.5 : count > 2000 ? 4 : 7, ...own };
  if (kind === "lines") return { ...vector, size: count > 20_000 ? 0.5 : count > 500 ? 1 : 1.5, maxSize: 6 };
  if (isStudyArea(item)) return { ...vector, filled: false, outline: "#7a8594", size: 1.5 };
  return { ...vector, outline: "#4d5866", size: 0.5, opacity: 0.7, ...own };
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
