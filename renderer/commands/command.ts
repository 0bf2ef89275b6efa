import type { LucideIcon } from "lucide-react";
import { currentProject } from "../state/project";

/** Something that the user can do from a menu, a button, the locator or the keyboard. */
export interface Command {
  readonly id: string;
  readonly title: string;
  /** In place of `title` where it depends on the state, as in "Undo Remove gold". */
  readonly liveTitle?: () => string;
  readonly icon?: LucideIcon;
  /** Such as "Ctrl+Shift+V". The first is the one shown. */
  readonly shortcuts?: readonly string[];
  /** By default, whenever a project is open. */
  readonly enabled?: () => boolean;
  readonly checked?: () => boolean;
  readonly run: () => unknown;
}

export const always = (): boolean => true;

export const isEnabled = (command: Command): boolean => command.enabled?.() ?? currentProject() !== null;

export const titleOfCommand = (command: Command): string => command.liveTitle?.() ?? command.title;

type Keys = Pick<KeyboardEvent, "key" | "code" | "ctrlKey" | "metaKey" | "altKey" | "shiftKey">;

/** As commands spell it. The Command key counts as Ctrl, and a layout with no Latin letters goes by the key's place. */
export function shortcutOf({ key, code, ctrlKey, metaKey, altKey, shiftKey }: Keys): string {
  const placed = /^(?:Key|Digit)(.)$/.exec(code)?.[1];
  const name = placed && !/^[a-z0-9+=-]$/i.test(key) ? placed : key.length === 1 ? key.toUpperCase() : key;
  return [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && name !== "+" && "Shift", name]
    .filter(Boolean)
    .join("+");
}
