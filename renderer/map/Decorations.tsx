import Layer from "ol/layer/Layer";
import type { FrameState } from "ol/Map";
import { useEffect, useLayoutEffect, useRef } from "react";
import { CHART_THEMES } from "../../core/presentation/colours";
import { geometryKindOf, useSession, type Item } from "../state/project";
import { useRecord, useUnsaved } from "../state/records";
import { useTheme } from "../state/theme";
import { useAsync } from "../state/use-async";
import { styleOf } from "../styling/style";
import { loadLegend, symbolsKey } from "../styling/symbols";
import { useMapLayer, Z_INDEX } from "./map-context";
import {
  paintGrid,
  paintLegends,
  paintNorthArrow,
  paintScaleBar,
  type Stage,
  type TitledLegend,
} from "./paint-decorations";

/** The legends that say more than a name. A surface under an opaque one has none. */
async function loadLegends(items: readonly Item[], swipeId: string | null): Promise<TitledLegend[]> {
  const covers = (item: Item) =>
    !geometryKindOf(item) && item.id !== swipeId && styleOf(item).opacity === 1 && item.info?.scale?.type !== "boolean";
  const cover = items.findIndex(covers);
  const shown = cover < 0 ? items : items.slice(0, cover + 1);
  const loaded = await Promise.allSettled(shown.map((item) => loadLegend(item, styleOf(item))));
  return loaded.flatMap((outcome, index) => {
    const legend = outcome.status === "fulfilled" ? outcome.value : undefined;
    return legend && (legend.ramp || legend.entries.length > 0) ? { title: shown[index].title, legend } : [];
  });
}

/** The coordinate grid, scale bar, north arrow and legend of a map that shows these items, topmost first. */
export function Decorations({ items, swipeId }: { items: readonly Item[]; swipeId: string | null }) {
  const wanted = useRecord("decorations");
  const frame = useSession((session) => session.project?.frame);
  const { text: ink, background: paper } = CHART_THEMES[useTheme()];
  useUnsaved();
  const key = useSession(() =>
    items.map((item) => [symbolsKey(item, styleOf(item)), styleOf(item).opacity, item.title]).join(),
  );
  const legends = useAsync(wanted.legend ? key + swipeId : null, () => loadLegends(items, swipeId));
  const paint = useRef<(stage: Omit<Stage, "ink" | "paper">) => void>(null);

  const layer = useMapLayer(() => {
    const canvas = Object.assign(document.createElement("canvas"), { className: "ol-layer map-decorations" });
    const render = ({ size: [width, height], pixelRatio, viewState: { center, resolution } }: FrameState) => {
      Object.assign(canvas, { width: Math.round(width * pixelRatio), height: Math.round(height * pixelRatio) });
      const context = canvas.getContext("2d") as CanvasRenderingContext2D;
      context.scale(pixelRatio, pixelRatio);
      const [west, north] = [center[0] - (width * resolution) / 2, center[1] + (height * resolution) / 2];
      paint.current?.({ context, width, height, west, north, resolution });
      return canvas;
    };
    return new Layer({ render });
  }, Z_INDEX.decorations);

  useLayoutEffect(() => {
    paint.current = (place) => {
      const stage = { ...place, ink, paper };
      if (!frame || items.length === 0) return;
      if (wanted.grid) paintGrid(stage);
      if (wanted.scaleBar) paintScaleBar(stage, frame);
      if (wanted.northArrow) paintNorthArrow(stage);
      paintLegends(stage, legends.latest ?? []);
    };
    layer.changed();
  }, [layer, wanted, frame, ink, paper, items.length, legends.latest]);
  useEffect(() => layer.set("pending", legends.loading), [layer, legends.loading]);
  return null;
}
