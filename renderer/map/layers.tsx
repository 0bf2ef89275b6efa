import ImageLayer from "ol/layer/Image";
import type Layer from "ol/layer/Layer";
import TileLayer from "ol/layer/Tile";
import { getRenderPixel } from "ol/render";
import type RenderEvent from "ol/render/Event";
import { useEffect, useEffectEvent, useMemo } from "react";
import { toProblem } from "../../core/errors";
import { quoteName } from "../../core/expression/syntax";
import { hasArea, heightOf, widthOf, type Box } from "../../core/geometry/box";
import { geometryOf, pointGeometry, type Geometry, type GeometryKind } from "../../core/geometry/geometry";
import { rampColours } from "../../core/presentation/colours";
import { swatchOf, type Swatch } from "../../core/presentation/legend";
import type { SurfaceSymbols } from "../../core/presentation/surface-symbols";
import type { Style } from "../../core/project/view";
import { contentKey, inputsKey, loadGeometry, presentKey, useInputsKey } from "../state/layer-data";
import { log, notify } from "../state/messages";
import { geometryKindOf, isLayer, isUsable, itemById, useSession, type Item } from "../state/project";
import { selectionOf, useSelections } from "../state/selection";
import { useStyle } from "../styling/style";
import { loadFeatureSymbols, loadSurfaceSymbols, symbolsKey } from "../styling/symbols";
import { drawnExtent, layersExtent } from "./extents";
import { featureSource } from "./feature-source";
import { useMapLayer, Z_INDEX } from "./map-context";
import type { Symbols } from "./paint-features";
import { ringOf, type Overlay } from "./requests";
import { SurfaceSource, type CloseUp, type SurfaceContent } from "./surface-source";

interface Placing {
  readonly zIndex: number;
  readonly opacity?: number;
  /** The share of the map's width, from the left, in which it is drawn. */
  readonly swipe?: number;
}

const HIGHLIGHT = "#00c8ff";

function useSwipe(layer: Layer, share: number | undefined): void {
  useEffect(() => {
    if (share === undefined) return;
    const clip = (event: RenderEvent) => {
      const context = event.context as CanvasRenderingContext2D;
      const [width, height] = event.frameState?.size ?? [0, 0];
      const [[left, top], [right, bottom]] = [
        getRenderPixel(event, [0, 0]),
        getRenderPixel(event, [share * width, height]),
      ];
      context.save();
      context.beginPath();
      context.rect(left, top, right - left, bottom - top);
      context.clip();
    };
    const unclip = (event: RenderEvent) => (event.context as CanvasRenderingContext2D).restore();
    layer.on("prerender", clip);
    layer.on("postrender", unclip);
    layer.changed();
    return () => {
      layer.un("prerender", clip);
      layer.un("postrender", unclip);
      layer.changed();
    };
  }, [layer, share]);
}

/** A request may fail only because its item has since been changed or removed, which is nobody's fault. */
const failureOf = (item: Item) => (error: unknown) => {
  const now = itemById(item.id);
  const { code, message } = toProblem(error);
  if (code === "cancelled" || code === "no-project") return;
  if (now?.key !== item.key || now.name !== item.name || !isUsable(now)) return;
  notify("error", `“${item.title}” cannot be drawn. ${message}`);
};

function logFailure(error: unknown): void {
  const { code, message } = toProblem(error);
  if (code !== "cancelled") log("warning", message);
}

interface FeaturesProps extends Placing {
  /** The features are painted again when this changes. */
  readonly look: unknown;
  readonly load: () => Promise<readonly [Geometry, Symbols]>;
  readonly onError?: (error: unknown) => void;
}

function Features({ look, load, onError = logFailure, zIndex, opacity, swipe }: FeaturesProps) {
  const layer = useMapLayer(() => new ImageLayer(), zIndex, opacity);
  const repaint = useEffectEvent(() => layer.setSource(featureSource(load, onError)));
  useEffect(() => repaint(), [look]);
  useSwipe(layer, swipe);
  return null;
}

interface SurfaceProps extends Placing {
  readonly look: string;
  readonly content: SurfaceContent;
  readonly extent: Box;
  readonly cellSize?: number;
  readonly closeUp?: CloseUp;
}

function Surface({ look, content, extent, cellSize, closeUp, zIndex, opacity, swipe }: SurfaceProps) {
  const [west, south, east, north] = extent;
  const layer = useMapLayer(() => new TileLayer(), zIndex, opacity);
  const source = useMemo(
    () => new SurfaceSource([west, south, east, north], cellSize, closeUp),
    [west, south, east, north, cellSize, closeUp],
  );
  const repaint = useEffectEvent(() => {
    source.show(content);
    layer.setProperties({ source, extent: [...extent] });
  });
  useEffect(() => repaint(), [look, source]);
  useSwipe(layer, swipe);
  return null;
}

const alone = (swatch: Swatch): Symbols => ({ swatches: [swatch], indexOf: () => 0 });

function Selected({ item, kind, style }: { item: Item; kind: GeometryKind; style: Style }) {
  const selection = useSelections((selections) => selectionOf(item, selections));
  if (!selection) return null;
  const size = kind === "points" ? Math.max(style.size + 2, 7) : Math.max(style.size + 1, 2.5);
  const outline = kind === "points" ? "#003a4d" : HIGHLIGHT;
  const swatch = {
    ...swatchOf(kind, style),
    colour: kind === "polygons" ? `${HIGHLIGHT}55` : HIGHLIGHT,
    outline,
    filled: true,
    size,
  };
  const symbols = { swatches: [null, swatch], indexOf: (feature: number) => selection.mask[feature] };
  return (
    <Features look={selection} load={async () => [await loadGeometry(item), symbols]} zIndex={Z_INDEX.selection} />
  );
}

/** Whether it is a raster of square cells, upright on the map. Only a square raster's bounds could hide a rotation. */
function linesUp(item: Item): boolean {
  if (!isLayer(item) || !item.native.raster || String(item.native.extent) !== String(item.info.extent)) return false;
  const { extent, raster } = item.native;
  const rows = heightOf(extent) / (widthOf(extent) / raster.width);
  return raster.width !== raster.height && Math.abs(rows - raster.height) < 0.01;
}

/** A layer or result of the project, in its style. */
export function ItemLayer({ item, ...placing }: Placing & { item: Item }) {
  const style = useStyle(item);
  const look = useSession(() => `${symbolsKey(item, style)} ${item.name} ${drawnExtent(item)}`);
  const [kind, extent] = [geometryKindOf(item), drawnExtent(item)];
  const common = { ...placing, look, opacity: style.opacity };
  if (kind) {
    const load = () => Promise.all([loadGeometry(item), loadFeatureSymbols(item, kind, style)]);
    return (
      <>
        <Features {...common} load={load} onError={failureOf(item)} />
        <Selected item={item} kind={kind} style={style} />
      </>
    );
  }
  if (!extent || !hasArea(extent)) return null;
  const shaded = style.relief || style.rendering === "hillshade";
  const raster = isLayer(item) ? item.native.raster : null;
  // As an expression, a surface with no bounds of its own comes clipped to the study area.
  const unbounded = !item.info?.extent && item.info?.scale?.type !== "category";
  const source = unbounded ? { expression: quoteName(item.name) } : { name: item.name };
  const symbols = () => loadSurfaceSymbols(item, style);
  const key = contentKey(item);
  const holds = () => presentKey(item.id) === key && itemById(item.id)?.name === item.name;
  return (
    <Surface
      {...common}
      content={{ key: `${key} ${item.name}`, holds, source, symbols, onError: failureOf(item) }}
      extent={extent}
      cellSize={raster ? widthOf(extent) / raster.width : undefined}
      closeUp={shaded ? "smooth" : linesUp(item) ? "blocks" : "finer"}
    />
  );
}

function overlaySymbols(overlay: Extract<Overlay, { expression: string }>): SurfaceSymbols {
  const legend = { entries: [] };
  if (overlay.type === "mask")
    return { legend, colours: [null, overlay.colour ?? HIGHLIGHT], indexOf: (value) => Number(value !== 0) };
  const { min, max, ramp = "heat" } = overlay;
  const indexOf = (value: number) => Math.round(255 * Math.min(1, Math.max(0, (value - min) / (max - min) || 0)));
  return { legend, colours: rampColours(ramp, 256), indexOf };
}

function latticeLines([west, south, east, north]: Box, [columns, rows]: readonly [number, number]): Geometry {
  const steps = (from: number, to: number, count: number) =>
    Array.from({ length: count + 1 }, (_, i) => from + ((to - from) * i) / count);
  const upright = steps(west, east, columns).map((x) => [south, north].map((y) => [x, y]));
  const level = steps(south, north, rows).map((y) => [west, east].map((x) => [x, y]));
  return geometryOf("lines", [[...upright, ...level]]);
}

export function OverlayLayer({ overlay }: { overlay: Overlay }) {
  const studyBox = useSession((session) => session.project?.studyBox);
  const inputs = useInputsKey();
  if (overlay.type === "lattice") {
    // Lines that are closer than a few pixels would hide the map, unless they are faint.
    const colour = Math.max(...overlay.cells) > 150 ? "#b0309030" : "#b03090a0";
    const symbols = alone({ kind: "lines", colour, outline: colour, filled: false, shape: "circle", size: 0.6 });
    const load = async (): Promise<[Geometry, Symbols]> => [latticeLines(overlay.box, overlay.cells), symbols];
    return <Features look={overlay} load={load} zIndex={Z_INDEX.selection} />;
  }
  if (overlay.type === "points" || overlay.type === "outline") {
    const colour = overlay.colour ?? HIGHLIGHT;
    const load = async (): Promise<[Geometry, Symbols]> =>
      overlay.type === "points"
        ? [
            pointGeometry(Float64Array.from(overlay.xy)),
            alone({
              kind: "points",
              colour,
              outline: "#10202c",
              filled: true,
              shape: "diamond",
              size: overlay.size ?? 6,
            }),
          ]
        : [
            geometryOf("lines", [[overlay.ring]]),
            alone({ kind: "lines", colour, outline: colour, filled: false, shape: "circle", size: 2 }),
          ];
    return <Features look={overlay} load={load} zIndex={Z_INDEX.selection} />;
  }
  const extent = studyBox ?? layersExtent();
  if (!extent || !hasArea(extent)) return null;
  const { expression } = overlay;
  const content = {
    key: expression + inputs,
    holds: () => inputsKey() === inputs,
    source: { expression },
    symbols: async () => overlaySymbols(overlay),
    onError: logFailure,
  };
  const opacity = overlay.type === "mask" ? 0.55 : 0.85;
  return (
    <Surface
      look={JSON.stringify(overlay) + inputs}
      content={content}
      extent={extent}
      zIndex={Z_INDEX.overlay}
      opacity={opacity}
    />
  );
}

/** A study area given as a box has no layer to show it. */
export function StudyBoxLayer() {
  const box = useSession(({ project }) => (Array.isArray(project?.settings.studyArea) ? project.studyBox : null));
  const overlay = useMemo(() => box && { type: "outline" as const, ring: ringOf(box), colour: "#7a8594" }, [box]);
  return overlay && <OverlayLayer overlay={overlay} />;
}
