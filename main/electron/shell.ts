import { app, BrowserWindow, ipcMain, Menu, protocol, type IpcMainEvent, type IpcMainInvokeEvent } from "electron";
import { join } from "node:path";
import type { FilePickerOptions, MenuEntry } from "../../core/api/bridge";
import type { ApiEvent } from "../../core/api/contract";
import { messageOf } from "../../core/errors";
import { startApplication, type Application } from "../app/application";
import { homeFolder } from "../app/home";
import type { Installation } from "../installation";
import { pageFile } from "../page-files";
import { CHANNELS, READY_LINE } from "./channels";
import { pickFiles, setMenu, utilityWorker } from "./native";

const SCHEME = "lodemap";
const PAGE = `${SCHEME}://window/`;

async function servePage(folder: string, { url }: Request): Promise<Response> {
  const file = url.startsWith(PAGE) ? await pageFile(folder, new URL(url).pathname.slice(1)) : null;
  return file ? new Response(file.bytes, { headers: file.headers }) : new Response("Not found.", { status: 404 });
}

/** A sandboxed window that shows our page and can go nowhere else. */
function createWindow({ preload, resources }: Installation): BrowserWindow {
  const window = new BrowserWindow({
    ...{ width: 1366, height: 800, minWidth: 800, minHeight: 500 },
    title: "Lodemap",
    icon: join(resources, "icon.png"),
    webPreferences: { preload, sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
  });
  const { webContents } = window;
  webContents.setWindowOpenHandler(() => ({ action: "deny" }));
  webContents.on("will-navigate", (event) => event.url !== PAGE && event.preventDefault());
  webContents.session.setPermissionRequestHandler((_page, permission, answer) =>
    answer(permission.startsWith("clipboard-")),
  );
  return window;
}

function bridge(window: BrowserWindow, application: Application, emit: (event: ApiEvent) => void): void {
  const isOurs = (event: IpcMainEvent | IpcMainInvokeEvent) => event.senderFrame?.url.startsWith(PAGE) === true;
  ipcMain.handle(CHANNELS.call, (event, method, request) => (isOurs(event) ? application.call(method, request) : null));
  ipcMain.handle(CHANNELS.pickFiles, (event, options: FilePickerOptions) =>
    isOurs(event) ? pickFiles(window, options) : [],
  );
  ipcMain.on(CHANNELS.setMenu, (event, menus: readonly MenuEntry[]) => {
    if (isOurs(event)) setMenu(menus, (id) => emit({ type: "command", id }));
  });
}

async function open(installation: Installation, project: string | undefined): Promise<void> {
  protocol.handle(SCHEME, (request) => servePage(installation.renderer, request));
  Menu.setApplicationMenu(null);
  const window = createWindow(installation);
  const emit = (event: ApiEvent) => window.isDestroyed() || window.webContents.send(CHANNELS.event, event);
  const application = startApplication(
    {
      host: "electron",
      homeFolder: homeFolder(),
      resourcesFolder: installation.resources,
      spawnWorker: utilityWorker(installation.worker),
      emit,
      quit: () => app.quit(),
    },
    project,
  );
  bridge(window, application, emit);
  app.on("window-all-closed", () => app.quit());
  app.on("will-quit", (event) => {
    event.preventDefault();
    void application.close().finally(() => app.exit(0));
  });
  await window.loadURL(PAGE);
  // The project is all in the main process, so a window that has crashed loses nothing by loading again.
  window.webContents.on("render-process-gone", (_event, { reason }) => {
    if (reason === "crashed" || reason === "oom") window.reload();
  });
  console.log(READY_LINE);
}

/** Call it before the application is ready, and do not await it at the top level: that would keep it from being so. */
export function startShell(installation: Installation, project?: string): Promise<void> {
  app.setPath("userData", join(homeFolder(), "electron"));
  // Without it a machine with no GPU has no WebGL.
  app.commandLine.appendSwitch("enable-unsafe-swiftshader");
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
  return app
    .whenReady()
    .then(() => open(installation, project))
    .catch((error: unknown) => {
      console.error(messageOf(error));
      app.exit(1);
    });
}
