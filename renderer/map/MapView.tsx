import { defaults as defaultInteractions, DragPan } from "ol/interaction";
import OlMap from "ol/Map";
import {
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
} from "react";
import { PredictionClicks } from "../prospecting/PredictionClicks";
import { isDrawnLayer, type Item } from "../state/project";
import { useWorkbench } from "../state/workbench";
import { forgetMap, linkedView, newView, touchMap, useCamera } from "./camera";
import { Decorations } from "./Decorations";
import { EditTool } from "./EditTool";
import { ItemLayer, OverlayLayer, StudyBoxLayer } from "./layers";
import { MapContext, markUndrawn } from "./map-context";
import { useDrawRequest, useOverlays } from "./requests";
import { IdentifyTool, MeasureTool, RequestTool, SelectTool } from "./tools";

interface MapViewProps {
  readonly label: string;
  /** Topmost first. */
  readonly items: readonly Item[];
  /** It pans and zooms with the other linked maps. */
  readonly linked: boolean;
  /** Only the main map edits and swipes. */
  readonly main: boolean;
  readonly children?: ReactNode;
}

/** Tiles beyond these are dropped unasked if the view moves on. */
const TILES_AT_ONCE = 40;

function createMap(target: HTMLElement): OlMap {
  const interactions = defaultInteractions({ doubleClickZoom: false, dragPan: false, zoomDuration: 120 });
  const map = new OlMap({ target, view: linkedView, controls: [], interactions, maxTilesLoading: TILES_AT_ONCE });
  map.addInteraction(new DragPan());
  // The middle button pans whatever the tool, as in QGIS.
  target.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
    const resolution = map.getView().getResolution() ?? 1;
    if (buttons === 4) map.getView().adjustCenter([-movementX * resolution, movementY * resolution]);
  });
  // The density of pixels changes with the screen that the window is on, and with the page's zoom.
  map.on("change:size", () => map.setPixelRatio(devicePixelRatio));
  map.setPixelRatio(devicePixelRatio);
  map.on("pointermove", ({ coordinate }) => useCamera.setState({ pointer: coordinate }));
  map.on(["movestart", "loadstart", "change:size"], () => markUndrawn(map));
  map.on("rendercomplete", () => {
    if (!map.getAllLayers().some((layer) => layer.get("pending"))) target.parentElement?.setAttribute("data-drawn", "");
  });
  return map;
}

function SwipeBar({ title, share, onChange }: { title: string; share: number; onChange: (share: number) => void }) {
  const move = (next: number) => onChange(Math.min(1, Math.max(0, next)));
  const drag = ({ currentTarget: bar, pointerId, clientX }: PointerEvent<HTMLElement>) => {
    const { left, width } = (bar.parentElement as HTMLElement).getBoundingClientRect();
    if (bar.hasPointerCapture(pointerId)) move((clientX - left) / width);
  };
  const step = ({ key }: KeyboardEvent) =>
    move(share + (key === "ArrowRight" ? 0.05 : key === "ArrowLeft" ? -0.05 : 0));
  return (
    <div
      className="swipe-bar"
      style={{ left: `${100 * share}%` }}
      role="slider"
      tabIndex={0}
      aria-label={`Swipe ${title}`}
      aria-valuenow={Math.round(100 * share)}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={drag}
      onKeyDown={step}
    >
      <span className="clip">{title}</span>
    </div>
  );
}

function Tools({ items, main }: Pick<MapViewProps, "items" | "main">) {
  const { tool, editingId } = useWorkbench();
  const request = useDrawRequest((state) => state.request);
  const edited = items.find(({ id }) => id === editingId);
  if (request) return <RequestTool request={request} />;
  if (tool === "pan" && !edited) return <PredictionClicks items={items} />;
  if (tool === "identify") return <IdentifyTool items={items} />;
  if (tool === "select") return <SelectTool items={items} />;
  if (tool === "measure" || tool === "measure-area") return <MeasureTool key={tool} area={tool === "measure-area"} />;
  return main && edited && isDrawnLayer(edited) && <EditTool key={edited.id} layer={edited} tool={tool} />;
}

export function MapView({ label, items, linked, main, children }: MapViewProps) {
  const target = useRef<HTMLDivElement>(null);
  const [map, setMap] = useState<OlMap | null>(null);
  const [swipeShare, setSwipeShare] = useState(0.5);
  const overlays = useOverlays();
  const swipeId = useWorkbench((state) => (main ? state.swipeId : null));
  const pointing = useWorkbench((state) => state.tool !== "pan");
  const requested = useDrawRequest((state) => state.request !== null);
  const swiped = items.find(({ id }) => id === swipeId);

  useLayoutEffect(() => {
    const created = createMap(target.current as HTMLElement);
    touchMap(created);
    setMap(created);
    return () => {
      forgetMap(created);
      created.dispose();
    };
  }, []);
  useEffect(
    () => map?.setView(linked ? linkedView : newView(linkedView.getCenter(), linkedView.getResolution())),
    [map, linked],
  );

  return (
    <div
      className={main ? "map-view" : "map-view secondary"}
      data-requested={requested || undefined}
      onContextMenu={(event) => event.preventDefault()}
    >
      <div
        ref={target}
        className={pointing || requested ? "map-target pointing" : "map-target"}
        role="application"
        aria-label={label}
        aria-description="The arrow keys pan, and + and − zoom."
        tabIndex={0}
        data-autofocus
        onFocus={() => map && touchMap(map)}
      />
      {map && (
        <MapContext value={map}>
          {items.map((item, index) => (
            <ItemLayer
              key={item.id}
              item={item}
              zIndex={items.length - index}
              swipe={item === swiped ? swipeShare : undefined}
            />
          ))}
          <StudyBoxLayer />
          {Object.entries(overlays).map(([id, overlay]) => (
            <OverlayLayer key={id} overlay={overlay} />
          ))}
          <Decorations items={items} swipeId={swipeId} />
          <Tools items={items} main={main} />
          {children}
        </MapContext>
      )}
      {swiped && <SwipeBar title={swiped.title} share={swipeShare} onChange={setSwipeShare} />}
    </div>
  );
}
