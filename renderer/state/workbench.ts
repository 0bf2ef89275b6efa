import { create } from "zustand";
import { isStep, itemById, useSession, type Item } from "./project";

export type Tool =
  "pan" | "identify" | "select" | "measure" | "measure-area" | "add-feature" | "move-vertices" | "delete-feature";

interface Workbench {
  /** The layer, step or group that commands act on. */
  readonly activeId: string | null;
  /** The step that the Results panel shows. */
  readonly resultId: string | null;
  /** The row of the layer tree whose name is being typed. */
  readonly renamingId: string | null;
  /** The drawn layer that is being edited. */
  readonly editingId: string | null;
  /** The layer that is drawn only left of the swipe bar. */
  readonly swipeId: string | null;
  readonly tool: Tool;
  /** Where the Identify tool was last used. */
  readonly identifiedAt: { x: number; y: number; tolerance: number; itemIds: readonly string[] } | null;
  readonly toolboxSearch: string;
}

/** What the user is busy with. None of it is saved. */
export const useWorkbench = create<Workbench>(() => ({
  activeId: null,
  resultId: null,
  renamingId: null,
  editingId: null,
  swipeId: null,
  tool: "pan",
  identifiedAt: null,
  toolboxSearch: "",
}));

export function activate(id: string): void {
  const item = itemById(id);
  useWorkbench.setState(item && isStep(item) ? { activeId: id, resultId: id } : { activeId: id });
}

export const activeItem = (): Item | undefined => itemById(useWorkbench.getState().activeId);

export function useActiveItem(): Item | undefined {
  const id = useWorkbench((state) => state.activeId);
  return useSession((session) => session.items.find((item) => item.id === id));
}
