import { create } from "zustand";
import type { Item } from "./project";

export interface Selection {
  /** The key of the item when it was made: feature numbers mean nothing after a change. */
  readonly key: string;
  /** 1 for each selected feature. */
  readonly mask: Uint8Array;
  readonly count: number;
}

/** By item id. The map and the table share it. */
export const useSelections = create<Readonly<Record<string, Selection | undefined>>>(() => ({}));

export function selectionOf(item: Item, selections = useSelections.getState()): Selection | undefined {
  const selection = selections[item.id];
  return selection?.key === item.key && selection.count > 0 ? selection : undefined;
}

export function selectFeatures(item: Item, features: Iterable<number>, how: "replace" | "add" | "toggle"): void {
  const before = how === "replace" ? undefined : selectionOf(item);
  const mask = before?.mask.slice() ?? new Uint8Array(item.info?.count ?? 0);
  for (const feature of features) mask[feature] = how === "toggle" ? 1 - mask[feature] : 1;
  let count = 0;
  for (let feature = 0; feature < mask.length; feature++) count += mask[feature];
  useSelections.setState({ [item.id]: { key: item.key, mask, count } });
}

export function clearSelections(): void {
  useSelections.setState({}, true);
}
