import type { SimpleGeometry } from "ol/geom";
import Draw, { type Options } from "ol/interaction/Draw";
import type OlMap from "ol/Map";
import type { FlatStyle } from "ol/style/flat";
import { addInteractions, targetOf } from "./map-context";

export const SKETCH_STYLE: FlatStyle = {
  "stroke-color": "#e5397d",
  "stroke-width": 2,
  "fill-color": "rgba(229, 57, 125, 0.12)",
  "circle-radius": 4,
  "circle-fill-color": "#ffffff",
  "circle-stroke-color": "#e5397d",
  "circle-stroke-width": 2,
};

/**
 * Starts drawing as QGIS does: a right click, a double click or Enter finishes, Backspace takes back a vertex and
 * Escape abandons the shape. Returns the interaction and the function that ends it.
 */
export function startSketch(map: OlMap, options: Options): [Draw, () => void] {
  const draw = new Draw({
    style: SKETCH_STYLE,
    stopClick: true,
    condition: ({ originalEvent }) => (originalEvent as PointerEvent).button === 0,
    ...options,
  });
  const stop = new AbortController();
  const { signal } = stop;
  let vertices = () => 0;
  draw.on("drawstart", ({ feature }) => {
    vertices = () => (feature.getGeometry() as SimpleGeometry).getFlatCoordinates().length / 2;
  });
  draw.on(["drawend", "drawabort"], () => (vertices = () => 0));

  // A sketch has one more vertex under the pointer, and a polygon another that closes it.
  const finish = () =>
    vertices() >= (options.type === "Polygon" ? 5 : 3) ? draw.finishDrawing() : draw.abortDrawing();
  const keys: Record<string, (() => void) | undefined> = {
    Enter: finish,
    Backspace: () => draw.removeLastPoint(),
    Escape: () => draw.abortDrawing(),
  };
  const onKey = (event: KeyboardEvent) => {
    if (vertices() === 0 || !keys[event.key]) return;
    event.preventDefault();
    event.stopPropagation();
    keys[event.key]?.();
  };
  document.addEventListener("keydown", onKey, { signal, capture: true });
  targetOf(map).addEventListener("contextmenu", () => vertices() > 0 && finish(), { signal });

  const remove = addInteractions(map, draw);
  return [
    draw,
    () => {
      stop.abort();
      remove();
    },
  ];
}
