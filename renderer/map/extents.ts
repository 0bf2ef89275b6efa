import { uniteBoxes, type Box } from "../../core/geometry/box";
import { currentProject, geometryKindOf, isUsable, type Item } from "../state/project";

export function unitedExtent(boxes: readonly (Box | null | undefined)[]): Box | null {
  const real = boxes.filter((box): box is Box => box != null && box.every(Number.isFinite) && box[0] <= box[2]);
  return real.length > 0 ? real.reduce(uniteBoxes) : null;
}

export function layersExtent(): Box | null {
  return unitedExtent(
    currentProject()
      ?.layers.filter(isUsable)
      .map(({ info }) => info.extent) ?? [],
  );
}

/** A surface with no bounds of its own, such as a distance, is drawn over the study area, or else over the layers. */
export function drawnExtent(item: Item): Box | null {
  const own = unitedExtent([item.info?.extent]);
  return own ?? (geometryKindOf(item) ? null : (currentProject()?.studyBox ?? layersExtent()));
}
