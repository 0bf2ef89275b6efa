import { dialog, Menu, utilityProcess, type BrowserWindow, type MenuItemConstructorOptions } from "electron";
import type { FilePickerOptions, MenuEntry } from "../../core/api/bridge";
import type { SpawnWorker } from "../jobs/protocol";

/** Workers as utility processes. */
export function utilityWorker(entry: string): SpawnWorker {
  return (listener) => {
    const child = utilityProcess.fork(entry, [], {
      serviceName: "Lodemap worker",
      allowLoadingUnsignedLibraries: true,
    });
    child.on("message", listener.message);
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
  { mode, title, defaultPath, ...options }: FilePickerOptions,
): Promise<string[]> {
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

function menuItem(entry: MenuEntry, choose: (id: string) => void): MenuItemConstructorOptions {
  if (entry.type === "separator") return { type: "separator" };
  // A lone ampersand would mark a shortcut letter, and a project's title may hold one.
  const label = entry.label.replaceAll("&", "&&");
  if (entry.type === "submenu") return { label, submenu: entry.entries.map((each) => menuItem(each, choose)) };
  return {
    label,
    enabled: entry.enabled,
    ...(entry.checked === undefined ? {} : { type: "checkbox", checked: entry.checked }),
    accelerator: entry.shortcut?.replace(/^Ctrl\+/, "CmdOrCtrl+").replace(/\+\+$/, "+Plus"),
    registerAccelerator: false,
    click: () => choose(entry.id),
  };
}

/** On macOS, text fields get their clipboard keys from the menu bar. */
const MAC_TEXT_MENU: MenuItemConstructorOptions = {
  label: "Text",
  submenu: [{ role: "cut" }, { role: "copy" }, { role: "paste" }, { role: "selectAll" }],
};

export function setMenu(menus: readonly MenuEntry[], choose: (id: string) => void, platform = process.platform): void {
  const items = menus.map((entry) => menuItem(entry, choose));
  Menu.setApplicationMenu(
    Menu.buildFromTemplate(platform === "darwin" ? [{ role: "appMenu" }, ...items, MAC_TEXT_MENU] : items),
  );
}
