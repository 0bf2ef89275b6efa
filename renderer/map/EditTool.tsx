import { Eraser, Plus, Spline } from "lucide-react";
import Feature from "ol/Feature";
import GeoJSON from "ol/format/GeoJSON";
import type { SimpleGeometry } from "ol/geom";
import Modify from "ol/interaction/Modify";
import Snap from "ol/interaction/Snap";
import VectorLayer from "ol/layer/Vector";
import VectorSource from "ol/source/Vector";
import { useEffect, useEffectEvent, useRef, useState } from "react";
import type { LayerItem } from "../../core/api/project-state";
import { loadDrawing, saveDrawing, type Attributes, type DrawnFeature } from "../layers/drawings";
import { stopEditing } from "../layers/layer-actions";
import { contentKey } from "../state/layer-data";
import { report } from "../state/messages";
import { geometryKindOf } from "../state/project";
import { useAsync } from "../state/use-async";
import { useWorkbench, type Tool } from "../state/workbench";
import { Button, IconButton } from "../ui/Button";
import { PLANE } from "./camera";
import { addInteractions, useMap, useMapLayer, Z_INDEX } from "./map-context";
import { SKETCH_STYLE, startSketch } from "./sketch";
import { Hint, useMapClick } from "./tools";

const DRAWN_TYPES = { points: "Point", lines: "LineString", polygons: "Polygon" } as const;

const MODES = [
  { tool: "add-feature", icon: Plus, label: "Add features", hint: "Click to draw; a right click finishes." },
  {
    tool: "move-vertices",
    icon: Spline,
    label: "Move vertices",
    hint: "Drag a vertex or an edge; Alt+click removes a vertex.",
  },
  { tool: "delete-feature", icon: Eraser, label: "Delete features", hint: "Click a feature to delete it." },
] as const;

async function loadFeatures(layer: LayerItem): Promise<Feature[]> {
  const format = new GeoJSON({ dataProjection: PLANE });
  return (await loadDrawing(layer)).map(({ geometry, properties }, index) => {
    const feature = new Feature({ geometry: format.readGeometry(geometry) ?? undefined, attributes: properties });
    feature.setId(index);
    return feature;
  });
}

/** A new feature gets the next `id`. */
function toDrawing(features: readonly Feature[]): DrawnFeature[] {
  const attributesOf = (feature: Feature) => feature.get("attributes") as Attributes | undefined;
  const numbered = features.some((feature) => !attributesOf(feature));
  let lastId = numbered
    ? features.reduce((most, feature) => Math.max(most, Number(attributesOf(feature)?.id) || 0), 0)
    : 0;
  const place = (feature: Feature) => Number(feature.getId() ?? features.length);
  return features
    .toSorted((a, b) => place(a) - place(b))
    .map((feature) => {
      const shape = feature.getGeometry() as SimpleGeometry;
      const geometry = { type: shape.getType(), coordinates: shape.getCoordinates() };
      return { properties: attributesOf(feature) ?? { id: ++lastId }, geometry };
    });
}

/** Edits a drawn layer. Each finished stroke is saved at once, as one undo step. */
export function EditTool({ layer, tool }: { layer: LayerItem; tool: Tool }) {
  const map = useMap();
  const kind = geometryKindOf(layer) ?? "points";
  const [source] = useState(() => new VectorSource());
  const sketches = useMapLayer(() => new VectorLayer({ source, style: SKETCH_STYLE }), Z_INDEX.sketch);
  const [failures, setFailures] = useState(0);
  const { value: features, latest } = useAsync(`${contentKey(layer)} ${failures}`, () => loadFeatures(layer));
  const saving = useRef({ queue: Promise.resolve(), count: 0 });

  useEffect(() => {
    // With a save under way, the shapes on the map are newer than these.
    if (!features || saving.current.count > 0) return;
    source.clear();
    source.addFeatures(features);
  }, [source, features]);

  const save = (edited: readonly Feature[]) => {
    const drawing = toDrawing(edited);
    const state = saving.current;
    state.count++;
    state.queue = state.queue.then(async () => {
      await saveDrawing(layer, drawing).catch((error: unknown) => {
        report(error);
        setFailures((count) => count + 1);
      });
      state.count--;
    });
  };
  const saveLater = useEffectEvent(save);

  // Saving before the shapes have come would lose them.
  const ready = latest !== undefined;
  useEffect(() => {
    if (!ready || (tool !== "add-feature" && tool !== "move-vertices")) return;
    let stop: () => void;
    if (tool === "add-feature") {
      const [draw, stopDrawing] = startSketch(map, { type: DRAWN_TYPES[kind], source });
      draw.on("drawend", ({ feature }) => saveLater([...source.getFeatures(), feature]));
      stop = stopDrawing;
    } else {
      const modify = new Modify({ source, style: SKETCH_STYLE });
      modify.on("modifyend", () => saveLater(source.getFeatures()));
      stop = addInteractions(map, modify);
    }
    const stopSnapping = addInteractions(map, new Snap({ source, pixelTolerance: 6 }));
    return () => {
      stop();
      stopSnapping();
    };
  }, [map, source, kind, tool, ready]);

  useMapClick(({ x, y }) => {
    if (tool !== "delete-feature") return;
    const options = { hitTolerance: 5, layerFilter: (other: unknown) => other === sketches };
    const [hit] = map.getFeaturesAtPixel(map.getPixelFromCoordinate([x, y]), options);
    if (!(hit instanceof Feature)) return;
    source.removeFeature(hit);
    save(source.getFeatures());
  });

  // Until then a click would be lost.
  if (!ready) return null;
  return (
    <Hint>
      {MODES.map(({ tool: mode, icon, label }) => (
        <IconButton
          key={mode}
          icon={icon}
          label={label}
          pressed={tool === mode}
          onClick={() => useWorkbench.setState({ tool: mode })}
        />
      ))}
      <span>
        {tool === "add-feature" && kind === "points"
          ? "Click to add a point."
          : MODES.find((mode) => mode.tool === tool)?.hint}
      </span>
      <Button onClick={stopEditing}>Done</Button>
    </Hint>
  );
}
