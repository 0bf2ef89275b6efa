import { pointsOf } from "../../operations/references";
import { contentKey, loadGeometry } from "../../state/layer-data";
import { useItems } from "../../state/project";
import { useAsync } from "../../state/use-async";

/** A model's points, as [x0, y0, x1, y1, …] in map coordinates. */
export function useModelPoints(model: string): Float64Array | undefined {
  const item = pointsOf(model, useItems());
  return useAsync(item ? contentKey(item) : null, async () => item && (await loadGeometry(item)).xy).value;
}
