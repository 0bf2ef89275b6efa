import type Interaction from "ol/interaction/Interaction";
import type Layer from "ol/layer/Layer";
import type OlMap from "ol/Map";
import { createContext, use, useEffect, useState } from "react";

export const MapContext = createContext<OlMap | null>(null);

/** The map that a layer or tool is a child of. */
export const useMap = (): OlMap => use(MapContext) as OlMap;

export const targetOf = (map: OlMap): HTMLElement => map.getTargetElement() as HTMLElement;

/** Above every layer of the project. */
export const Z_INDEX = { overlay: 10_000, selection: 10_001, sketch: 10_002, decorations: 10_003 };

/** `data-drawn` is on a map view whenever its picture is complete. */
export function markUndrawn(map: OlMap): void {
  map.getTargetElement()?.closest(".map-view")?.removeAttribute("data-drawn");
  map.render();
}

/** Makes a layer once, and keeps it on the map for as long as the component lives. */
export function useMapLayer<Made extends Layer>(make: () => Made, zIndex: number, opacity = 1): Made {
  const map = useMap();
  const [layer] = useState(make);
  useEffect(() => {
    const changed = () => markUndrawn(map);
    layer.on(["change", "propertychange"], changed);
    map.addLayer(layer);
    changed();
    return () => {
      layer.un(["change", "propertychange"], changed);
      map.removeLayer(layer);
      changed();
    };
  }, [map, layer]);
  useEffect(() => layer.setProperties({ zIndex, opacity }), [layer, zIndex, opacity]);
  return layer;
}

/** Returns the function that takes them off again. */
export function addInteractions(map: OlMap, ...interactions: Interaction[]): () => void {
  for (const interaction of interactions) map.addInteraction(interaction);
  return () => interactions.forEach((interaction) => map.removeInteraction(interaction));
}
