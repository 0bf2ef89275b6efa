import { Suspense, type ReactNode } from "react";
import { create } from "zustand";
import { Boundary } from "./Notice";

interface OpenDialog {
  readonly id: number;
  readonly slot?: string;
  readonly content: ReactNode;
  readonly close: () => void;
}

const useDialogs = create<{ open: readonly OpenDialog[] }>(() => ({ open: [] }));
let lastId = 0;

/**
 * Shows a dialog, and resolves with what it passes to `close` (undefined if it was cancelled).
 * A dialog takes the place of any other in the same `slot`.
 */
export function openDialog<Answer = void>(
  render: (close: (answer?: Answer) => void) => ReactNode,
  slot?: string,
): Promise<Answer | undefined> {
  if (slot) useDialogs.getState().open.forEach((dialog) => dialog.slot === slot && dialog.close());
  return new Promise((resolve) => {
    const id = ++lastId;
    const close = (answer?: Answer) => {
      useDialogs.setState(({ open }) => ({ open: open.filter((dialog) => dialog.id !== id) }));
      resolve(answer);
    };
    useDialogs.setState(({ open }) => ({ open: [...open, { id, slot, content: render(close), close }] }));
  });
}

export function closeDialogs(): void {
  for (const dialog of useDialogs.getState().open) dialog.close();
}

export function DialogHost() {
  return useDialogs((state) => state.open).map(({ id, content, close }) => (
    <Boundary key={id} onClose={() => close()}>
      <Suspense>{content}</Suspense>
    </Boundary>
  ));
}
