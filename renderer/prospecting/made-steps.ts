import type { StepItem } from "../../core/api/project-state";
import { isStep, type Item } from "../state/project";

/** The guided study whose name this step's begins with. */
export function makerOf(item: Item, items: readonly Item[]): StepItem | undefined {
  const studies = items.filter(isStep).filter(({ op }) => op === "prospect");
  return isStep(item) ? studies.findLast(({ name }) => item.name.startsWith(`${name}_`)) : undefined;
}

/** A guided study's distances, folds and errors start switched off, or they would bury its map and targets. */
export function startsHidden(item: Item, items: readonly Item[]): boolean {
  if (!isStep(item) || !makerOf(item, items)) return false;
  return item.op === "predict" ? item.params.type === "se" : item.op !== "targets";
}

/** The name of the model whose prediction this is, if it is one and nothing in it was replaced. */
export function modelMappedBy(item: Item): string | undefined {
  if (!isStep(item) || item.op !== "predict") return undefined;
  const { model, type = "intensity", mark, replace, relative } = item.params;
  return type === "intensity" && mark === undefined && !replace && !relative ? String(model) : undefined;
}
