import { contentKey, loadGeometry } from "../../state/layer-data";
import { hasRole, useItems, isStep, type Item } from "../../state/project";
import { useAsync } from "../../state/use-async";

/** The point layer that a model was fitted to: among its inputs, or among those of the model that it came from. */
function pointsOf(name: unknown, items: readonly Item[]): Item | undefined {
  const step = items.find((item) => item.name === name);
  if (!step || !isStep(step)) return undefined;
  const read = items.filter((item) => step.inputs.includes(item.name) && hasRole(item, "points"));
  return read.find((item) => item.name === step.params.points) ?? read[0] ?? pointsOf(step.params.model, items);
}

/** A model's points, as [x0, y0, x1, y1, …] in map coordinates. */
export function useModelPoints(model: string): Float64Array | undefined {
  const item = pointsOf(model, useItems());
  return useAsync(item ? contentKey(item) : null, async () => item && (await loadGeometry(item)).xy).value;
}
