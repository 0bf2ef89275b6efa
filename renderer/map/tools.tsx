import { always } from "ol/events/condition";
import type { LineString, Polygon } from "ol/geom";
import DragBox from "ol/interaction/DragBox";
import VectorLayer from "ol/layer/Vector";
import type MapBrowserEvent from "ol/MapBrowserEvent";
import VectorSource from "ol/source/Vector";
import { useEffect, useEffectEvent, useMemo, useState, type ReactNode } from "react";
import { boundsOf, hasArea, type Box } from "../../core/geometry/box";
import { counted } from "../../core/presentation/format";
import { showPanel } from "../shell/dock";
import { loadGeometry } from "../state/layer-data";
import { attempt } from "../state/messages";
import { currentProject, geometryKindOf, type Item } from "../state/project";
import { selectFeatures, selectionOf, useSelections } from "../state/selection";
import { useWorkbench } from "../state/workbench";
import { Button } from "../ui/Button";
import { featuresIn } from "./features";
import { OverlayLayer } from "./layers";
import { addInteractions, targetOf, useMap, useMapLayer, Z_INDEX } from "./map-context";
import { ringOf, type DrawRequest } from "./requests";
import { SKETCH_STYLE, startSketch } from "./sketch";
import { areaText, coordinateText, lengthText } from "../../core/presentation/map-units";

const REACH_PIXELS = 5;

/** What the tool in hand does, at the top of the map. */
export function Hint({ children }: { children: ReactNode }) {
  return (
    <div className="map-hint" role="status">
      {children}
    </div>
  );
}

type Click = { x: number; y: number; tolerance: number; event: Event };

/** Calls back for a click on the map, and for Enter, which stands for a click on its centre. */
export function useMapClick(onClick: (click: Click) => void): void {
  const map = useMap();
  const click = useEffectEvent(([x, y]: number[], event: Event) =>
    onClick({ x, y, tolerance: REACH_PIXELS * (map.getView().getResolution() ?? 1), event }),
  );
  useEffect(() => {
    const target = targetOf(map);
    const clicked = ({ coordinate, originalEvent }: MapBrowserEvent) => click(coordinate, originalEvent);
    const pressed = (event: KeyboardEvent) =>
      event.key === "Enter" && click(map.getView().getCenter() ?? [0, 0], event);
    map.on("click", clicked);
    target.addEventListener("keydown", pressed);
    return () => {
      map.un("click", clicked);
      target.removeEventListener("keydown", pressed);
    };
  }, [map]);
}

function useDragBox(onBox: (box: Box, event: Event) => void): void {
  const map = useMap();
  const dragged = useEffectEvent(onBox);
  useEffect(() => {
    const drag = new DragBox({ condition: always, className: "map-drag-box", minArea: 16 });
    drag.on(
      "boxend",
      ({ mapBrowserEvent }) =>
        mapBrowserEvent && dragged(boundsOf(drag.getGeometry().getExtent()), mapBrowserEvent.originalEvent),
    );
    return addInteractions(map, drag);
  }, [map]);
}

export function identifyAt({ x, y, tolerance }: Click, items: readonly Item[]): void {
  useWorkbench.setState({ identifiedAt: { x, y, tolerance, itemIds: items.map(({ id }) => id) } });
  showPanel("identify", { focus: false });
}

/** Marks where the map was last identified. Until then it shows its children. */
export function IdentifiedMarker({ children }: { children?: ReactNode }) {
  const at = useWorkbench((state) => state.identifiedAt);
  const marker = useMemo(() => at && { type: "points" as const, xy: [at.x, at.y], size: 9 }, [at]);
  return marker ? <OverlayLayer overlay={marker} /> : children;
}

export function IdentifyTool({ items }: { items: readonly Item[] }) {
  useMapClick((click) => identifyAt(click, items));
  return (
    <IdentifiedMarker>
      <Hint>Click the map to see every visible layer’s value there.</Hint>
    </IdentifiedMarker>
  );
}

/** It selects from the active layer, or else from the topmost that has features. */
export function SelectTool({ items }: { items: readonly Item[] }) {
  const activeId = useWorkbench((state) => state.activeId);
  const vectors = items.filter(geometryKindOf);
  const item = vectors.find(({ id }) => id === activeId) ?? vectors.at(0);
  const count = useSelections((selections) => (item && selectionOf(item, selections)?.count) ?? 0);
  const select = (box: Box, event: Event) =>
    attempt(async () => {
      const { shiftKey, ctrlKey, metaKey } = event as MouseEvent;
      const how = ctrlKey || metaKey ? "toggle" : shiftKey ? "add" : "replace";
      if (item) selectFeatures(item, featuresIn(await loadGeometry(item), box), how);
    });
  useMapClick(({ x, y, tolerance, event }) =>
    select([x - tolerance, y - tolerance, x + tolerance, y + tolerance], event),
  );
  useDragBox(select);
  if (!item) return <Hint>No visible layer has features to select.</Hint>;
  return (
    <Hint>
      {count > 0
        ? `${counted(count, "feature")} selected in “${item.title}”.`
        : `Click or drag to select from “${item.title}”.`}{" "}
      Shift adds; Ctrl toggles.
    </Hint>
  );
}

export function MeasureTool({ area }: { area: boolean }) {
  const map = useMap();
  const layer = useMapLayer(() => new VectorLayer({ source: new VectorSource(), style: SKETCH_STYLE }), Z_INDEX.sketch);
  const [reading, setReading] = useState("");
  useEffect(() => {
    const source = layer.getSource() as VectorSource;
    const [draw, stop] = startSketch(map, { type: area ? "Polygon" : "LineString", source });
    draw.on("drawstart", ({ feature }) => {
      source.clear();
      const [shape, frame] = [feature.getGeometry(), currentProject()?.frame];
      if (!shape || !frame) return;
      shape.on("change", () =>
        setReading(
          area ? areaText((shape as Polygon).getArea(), frame) : lengthText((shape as LineString).getLength(), frame),
        ),
      );
    });
    draw.on("drawabort", () => setReading(""));
    return stop;
  }, [map, layer, area]);
  return (
    <Hint>
      {reading && <strong className="measurement">{reading}</strong>}
      Click {area ? "round the area" : "along the line"}; a right click finishes.
    </Hint>
  );
}

function BoxRequest({ request }: { request: DrawRequest }) {
  const map = useMap();
  useDragBox((dragged) => {
    // Digits finer than a pixel would only clutter the fields that the box is shown in.
    const box = boundsOf(dragged.map((side) => Number(coordinateText(side, map.getView().getResolution() ?? 1))));
    if (hasArea(box)) request.finish(ringOf(box));
  });
  return null;
}

function PolygonRequest({ request }: { request: DrawRequest }) {
  const map = useMap();
  useEffect(() => {
    const [draw, stop] = startSketch(map, { type: "Polygon" });
    draw.on("drawend", ({ feature }) => request.finish((feature.getGeometry() as Polygon).getCoordinates()[0]));
    return stop;
  }, [map, request]);
  return <>A right click finishes.</>;
}

export function RequestTool({ request }: { request: DrawRequest }) {
  return (
    <Hint>
      {request.prompt}{" "}
      {request.shape === "box" ? <BoxRequest request={request} /> : <PolygonRequest request={request} />}
      <Button onClick={() => request.finish(null)}>Cancel</Button>
    </Hint>
  );
}
