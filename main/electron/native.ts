import { dialog, Menu, utilityProcess } from "electron";
import type { BrowserWindow, ContextMenuParams, MenuItemConstructorOptions } from "electron";
import type { FilePickerOptions, MenuEntry } from "../../core/api/bridge";
import { userPath } from "../files/user-path";
import type { SpawnWorker } from "../jobs/protocol";

/** Workers as utility processes. */
export function utilityWorker(entry: string): SpawnWorker {
  return (listener) => {
    const child = utilityProcess.fork(entry, [], {
      serviceName: "Lodemap worker",
      allowLoadingUnsignedLibraries: true,
    });
    child.on("message", listener.message);
    // Running out of memory comes as "error", which would be thrown here if nothing listened. "exit" follows it.
    child.on("error", (_type, location) => console.error(`A worker met a fatal error in ${location}.`));
    child.on("exit", (code) => listener.exit(`exit code ${code}`));
    // Electron's own `kill` asks politely, which a busy loop may not hear. There is no pid until it has spawned.
    function kill() {
      try {
        return child.pid !== undefined && process.kill(child.pid, "SIGKILL");
      } catch {
        return child.kill();
      }
    }
    return {
      send: (message) => child.postMessage(message),
      kill: () => void (kill() || child.once("spawn", kill)),
    };
  };
}

export async function pickFiles(
  window: BrowserWindow,
  { mode, title, ...options }: FilePickerOptions,
): Promise<string[]> {
  // The system's dialogs take only absolute paths, and a user may have typed "~/map.tif".
  const defaultPath = options.defaultPath && userPath(options.defaultPath);
  const filters = options.filters.map(({ name, extensions }) => ({ name, extensions: [...extensions] }));
  if (mode === "save") {
    const properties = ["createDirectory" as const, "showOverwriteConfirmation" as const];
    const { canceled, filePath } = await dialog.showSaveDialog(window, { title, defaultPath, filters, properties });
    return canceled ? [] : [filePath];
  }
  const properties = ["openFile" as const, ...(mode === "open-several" ? ["multiSelections" as const] : [])];
  const { canceled, filePaths } = await dialog.showOpenDialog(window, { title, defaultPath, filters, properties });
  return canceled ? [] : filePaths;
}

type Choose = (id: string) => void;

/**
 * On macOS a text field gets its editing keys from the menu bar, and the menus take every key that they show and that
 * the page leaves alone. So these two keys belong to this menu there, or undoing some typing would undo a step.
 */
const TEXT_SHORTCUTS = ["Ctrl+Z", "Ctrl+Shift+Z"];
const CLIPBOARD_ITEMS: MenuItemConstructorOptions[] = [
  { role: "cut" },
  { role: "copy" },
  { role: "paste" },
  { role: "selectAll" },
];
const MAC_TEXT_MENU: MenuItemConstructorOptions = {
  label: "Text",
  submenu: [{ role: "undo" }, { role: "redo" }, { type: "separator" }, ...CLIPBOARD_ITEMS],
};

function menuItem(entry: MenuEntry, choose: Choose, mac: boolean): MenuItemConstructorOptions {
  if (entry.type === "separator") return { type: "separator" };
  // A lone ampersand would mark a shortcut letter, and a project's title may hold one.
  const label = entry.label.replaceAll("&", "&&");
  if (entry.type === "submenu") return { label, submenu: entry.entries.map((each) => menuItem(each, choose, mac)) };
  const { id, enabled, checked } = entry;
  const shortcut = mac && TEXT_SHORTCUTS.includes(entry.shortcut ?? "") ? undefined : entry.shortcut;
  return {
    label,
    enabled,
    ...(checked === undefined ? {} : { type: "checkbox", checked }),
    accelerator: shortcut?.replace(/^Ctrl\+/, "CmdOrCtrl+").replace(/\+\+$/, "+Plus"),
    registerAccelerator: false,
    click(item) {
      // Electron flips the tick by itself, even for a tool that was already chosen. Only the page may.
      if (checked !== undefined) item.checked = checked;
      choose(id);
    },
  };
}

/** Alt with its initial opens a menu of the bar, as in the browser window. */
const withAltKey = (menu: MenuItemConstructorOptions) => ({ ...menu, label: `&${menu.label}` });

export function setMenu(menus: readonly MenuEntry[], choose: Choose, platform = process.platform): void {
  const mac = platform === "darwin";
  const items = menus.map((entry) => menuItem(entry, choose, mac));
  const all = mac ? [{ role: "appMenu" } as const, ...items.toSpliced(-1, 0, MAC_TEXT_MENU)] : items.map(withAltKey);
  Menu.setApplicationMenu(Menu.buildFromTemplate(all));
}

/** Unlike a browser, Electron has no menu of its own for a right click on text. */
export function showTextMenu(window: BrowserWindow, { isEditable, selectionText }: ContextMenuParams): void {
  if (!isEditable && !selectionText) return;
  Menu.buildFromTemplate(isEditable ? CLIPBOARD_ITEMS : [{ role: "copy" }]).popup({ window });
}
