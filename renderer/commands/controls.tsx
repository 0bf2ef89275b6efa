import { Cog } from "lucide-react";
import { attempt } from "../state/messages";
import { useSession } from "../state/project";
import { useUnsaved } from "../state/records";
import { useSelections } from "../state/selection";
import { useThemeStore } from "../state/theme";
import { useWorkbench } from "../state/workbench";
import { IconButton } from "../ui/Button";
import type { MenuAction, MenuItem } from "../ui/Menu";
import { isEnabled, titleOfCommand, type Command } from "./command";
import { layerCommands } from "./layer-commands";
import { projectCommands } from "./project-commands";
import { viewCommands } from "./view-commands";

let commands: readonly Command[] | undefined;

/** Gathered on first use: commands open panels, and panels hold commands. */
export function allCommands(): readonly Command[] {
  return (commands ??= [...projectCommands(), ...layerCommands(), ...viewCommands()]);
}

function commandById(id: string): Command {
  const command = allCommands().find((one) => one.id === id);
  if (!command) throw new Error(`There is no command "${id}".`);
  return command;
}

export function runCommand(id: string): void {
  const command = commandById(id);
  if (isEnabled(command)) attempt(command.run);
}

function commandItem(command: Command): MenuAction {
  return {
    label: titleOfCommand(command),
    icon: command.icon,
    shortcut: command.shortcuts?.[0],
    disabled: !isEnabled(command),
    checked: command.checked?.(),
    run: () => runCommand(command.id),
  };
}

/** Menu items from sections of command ids and ready-made items, with lines between the sections. */
export function commandItems(
  sections: readonly (readonly (string | MenuAction)[])[],
  { enabledOnly = false } = {},
): MenuItem[] {
  return sections
    .map((section) => section.map((entry) => (typeof entry === "string" ? commandItem(commandById(entry)) : entry)))
    .map((section) => section.filter((item) => !enabledOnly || !item.disabled))
    .filter((section) => section.length > 0)
    .flatMap((section, index): MenuItem[] => (index > 0 ? ["separator", ...section] : section));
}

/** Renders again whenever a command's title or state may have changed. */
export function useCommandState(): void {
  useSession((session) => session.project);
  useSession((session) => session.info);
  useSession((session) => session.operations);
  useWorkbench();
  useUnsaved();
  useSelections();
  useThemeStore();
}

export function CommandButton({ id }: { id: string }) {
  useCommandState();
  const { label, icon = Cog, shortcut, disabled, checked, run } = commandItem(commandById(id));
  return (
    <IconButton icon={icon} label={label} shortcut={shortcut} disabled={disabled} pressed={checked} onClick={run} />
  );
}
