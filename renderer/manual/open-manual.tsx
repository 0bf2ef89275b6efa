import { openDialog } from "../ui/dialogs";

/** A place in the manual: a page of docs/ and perhaps a heading, as in "window#layers", or an operation's own place. */
export type Topic = string | { readonly operation: string };

/** With no topic it opens where it was left. The manual is loaded only now, so that the window starts without it. */
export async function openManual(topic?: Topic): Promise<void> {
  const { ManualDialog } = await import("./ManualDialog");
  // Only a modal dialog can stand over another. Otherwise the window stays in use, for following the steps.
  const modal = document.querySelector("dialog:modal") !== null;
  void openDialog((close) => <ManualDialog topic={topic} modal={modal} onClose={close} />, "manual");
}
