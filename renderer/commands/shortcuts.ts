import { useDrawRequest } from "../map/requests";
import { useWorkbench } from "../state/workbench";
import { shortcutOf } from "./command";
import { allCommands, runCommand } from "./controls";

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
