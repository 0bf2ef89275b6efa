import { useDrawRequest } from "../map/requests";
import { useWorkbench } from "../state/workbench";
import { allCommands, runCommand } from "./controls";

type Keys = Pick<KeyboardEvent, "key" | "code" | "ctrlKey" | "metaKey" | "altKey" | "shiftKey">;

/** As commands spell it. The Command key counts as Ctrl, and a layout with no Latin letters goes by the key's place. */
export function shortcutOf({ key, code, ctrlKey, metaKey, altKey, shiftKey }: Keys): string {
  const placed = /^(?:Key|Digit)(.)$/.exec(code)?.[1];
  const name = placed && !/^[a-z0-9+=-]$/i.test(key) ? placed : key.length === 1 ? key.toUpperCase() : key;
  return [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && name !== "+" && "Shift", name]
    .filter(Boolean)
    .join("+");
}

/** In a text box these keys edit the text. */
const TEXT_KEYS = ["Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+Y"];

const isTyping = (target: EventTarget | null) =>
  target instanceof Element && target.matches("textarea, input[type=text]");

export function onShortcut(event: KeyboardEvent): void {
  // On many layouts AltGr, which types characters, arrives as Ctrl+Alt.
  if (event.defaultPrevented || event.getModifierState("AltGraph")) return;
  const shortcut = shortcutOf(event);
  const modal = document.querySelector("dialog:modal") !== null;
  if (shortcut === "Escape" && !modal) {
    const { request } = useDrawRequest.getState();
    if (request) request.finish(null);
    else if (!isTyping(event.target)) useWorkbench.setState({ tool: "pan", editingId: null });
    return;
  }
  const command = allCommands().find(({ shortcuts }) => shortcuts?.includes(shortcut));
  if (!command || (isTyping(event.target) && TEXT_KEYS.includes(shortcut))) return;
  // Even when it cannot run: the browser would reload, bookmark or open a window.
  event.preventDefault();
  if (!modal) runCommand(command.id);
}
