import { featuresIn } from "../map/features";
import { identifyAt, IdentifiedMarker, useMapClick } from "../map/tools";
import { loadGeometry } from "../state/layer-data";
import { attempt } from "../state/messages";
import { drawnAs, isStep, type Item } from "../state/project";
import { selectFeatures } from "../state/selection";
import { modelMappedBy } from "./made-steps";

/** With the pan tool in hand, a click explains the prediction that is on top, and picks the target under it. */
export function PredictionClicks({ items }: { items: readonly Item[] }) {
  const top = items.find((item) => drawnAs(item) === "surface");
  const explains = top !== undefined && modelMappedBy(top) !== undefined;
  const targets = items.find((item) => isStep(item) && item.op === "targets");
  useMapClick((click) => {
    const { x, y } = click;
    if (explains) identifyAt(click, items);
    if (targets)
      void attempt(async () =>
        selectFeatures(targets, featuresIn(await loadGeometry(targets), [x, y, x, y]), "replace"),
      );
  });
  return explains && <IdentifiedMarker />;
}
