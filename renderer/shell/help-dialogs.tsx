import { allCommands } from "../commands/controls";
import { useSession } from "../state/project";
import { Dialog } from "../ui/Dialog";
import { openDialog } from "../ui/dialogs";
import { Facts } from "../ui/Field";

const LOCAL_KEYS = [
  ["Open the menus", "F10"],
  ["Put the tool down, or close", "Escape"],
  ["Map: pan and zoom", "Arrows, +, −"],
  ["Map: use the tool at the centre", "Enter"],
  ["Layers: show or hide", "Space"],
  ["Layers: move a row", "Alt+↑, Alt+↓"],
  ["Layers: the row’s menu", "Shift+F10"],
  ["Table: select all, copy", "Ctrl+A, Ctrl+C"],
  ["Formula: list the names", "Ctrl+Space"],
];

export function showShortcuts(): void {
  const commands = allCommands().flatMap(({ title, shortcuts }) =>
    shortcuts?.[0] ? [[title.replace("…", ""), shortcuts[0]]] : [],
  );
  void openDialog((close) => (
    <Dialog title="Keyboard shortcuts" topic="window#keys" width={720} onClose={close}>
      <div className="columns shortcuts">
        <Facts facts={[...commands, ...LOCAL_KEYS].map(([title, keys]) => [title, <kbd key={keys}>{keys}</kbd>])} />
      </div>
    </Dialog>
  ));
}

export function showAbout(): void {
  const { info } = useSession.getState();
  void openDialog((close) => (
    <Dialog title="About Lodemap" topic="README" width={380} onClose={close}>
      <p>
        Mineral prospectivity mapping with point process models. It works offline, and your data stay on this computer.
      </p>
      <Facts
        facts={[
          ["Version", info?.version],
          ["Window", info?.host === "electron" ? "Electron" : "Browser"],
        ]}
      />
    </Dialog>
  ));
}
