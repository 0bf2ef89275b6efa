import { widthOf } from "../../core/geometry/box";
import type { GeometryKind } from "../../core/geometry/geometry";
import type { Legend } from "../../core/presentation/legend";
import { categorySymbols, numberSymbols, type SurfaceSymbols } from "../../core/presentation/surface-symbols";
import type { Style } from "../../core/project/view";
import { rememberer } from "../../core/rememberer";
import { drawnExtent } from "../map/extents";
import { contentKey, loadStatistics } from "../state/layer-data";
import { geometryKindOf, isUsable, type Item } from "../state/project";
import { useAsync, type Loaded } from "../state/use-async";
import { featureSymbols, type FeatureSymbols } from "./feature-symbols";

/** Changes whenever the item must be painted again. The map applies opacity without repainting. */
export function symbolsKey(item: Item, style: Style): string {
  return contentKey(item) + JSON.stringify({ ...style, opacity: 1 });
}

const features = rememberer<FeatureSymbols>(48);
const surfaces = rememberer<SurfaceSymbols>(48);

export function loadFeatureSymbols(item: Item, kind: GeometryKind, style: Style): Promise<FeatureSymbols> {
  return features(symbolsKey(item, style), () => featureSymbols(item, kind, style));
}

export function loadSurfaceSymbols(item: Item, style: Style): Promise<SurfaceSymbols> {
  return surfaces(symbolsKey(item, style), async () => {
    const { info } = item;
    if (info?.scale?.type !== "number") {
      return categorySymbols(style, info?.scale?.type === "category" ? info.scale.categories : null);
    }
    const extent = drawnExtent(item);
    const look = { unit: info.scale.unit, intensity: info.intensity, width: extent ? widthOf(extent) : undefined };
    return numberSymbols(style, { ...look, statistics: await loadStatistics(item) });
  });
}

export async function loadLegend(item: Item, style: Style): Promise<Legend> {
  const kind = geometryKindOf(item);
  return (await (kind ? loadFeatureSymbols(item, kind, style) : loadSurfaceSymbols(item, style))).legend;
}

export function useLegend(item: Item, style: Style, wanted = true): Loaded<Legend> {
  return useAsync(wanted && isUsable(item) ? symbolsKey(item, style) : null, () => loadLegend(item, style));
}
