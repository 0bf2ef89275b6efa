import { app, dialog, ipcMain, Menu, protocol } from "electron";
import type { BrowserWindow, IpcMainEvent, IpcMainInvokeEvent } from "electron";
import { join } from "node:path";
import type { FilePickerOptions, MenuEntry } from "../../core/api/bridge";
import type { ApiEvent } from "../../core/api/contract";
import { messageOf } from "../../core/errors";
import { startApplication, type Application } from "../app/application";
import { homeFolder, makeOwnFolder } from "../app/home";
import type { Installation } from "../installation";
import { CHANNELS, READY_LINE } from "./channels";
import { pickFiles, setMenu, utilityWorker } from "./native";
import { onOpenRequest } from "./opening";
import { confine, createWindow, PAGE, SCHEME, servePage } from "./window";

/** Any other end of the page's process is worth another try. Linux short of memory reports "killed", not "oom". */
const PAST_RELOADING = ["clean-exit", "launch-failed", "integrity-failure"];

function tell(window: BrowserWindow, event: ApiEvent): void {
  // A closing window outlives its page.
  if (!window.isDestroyed() && !window.webContents.isDestroyed()) window.webContents.send(CHANNELS.event, event);
}

function bridge(window: BrowserWindow, application: Application): void {
  const isOurs = (event: IpcMainEvent | IpcMainInvokeEvent) => event.senderFrame?.url.startsWith(PAGE) === true;
  ipcMain.handle(CHANNELS.call, (event, method, request) => (isOurs(event) ? application.call(method, request) : null));
  ipcMain.handle(CHANNELS.pickFiles, (event, options: FilePickerOptions) =>
    isOurs(event) ? pickFiles(window, options) : [],
  );
  ipcMain.on(CHANNELS.setMenu, (event, menus: readonly MenuEntry[]) => {
    if (isOurs(event)) setMenu(menus, (id) => tell(window, { type: "command", id }));
  });
}

/** Resolves once the page has loaded, and so listens for events. */
async function open(installation: Installation, project: string | undefined): Promise<BrowserWindow> {
  protocol.handle(SCHEME, (request) => servePage(installation.renderer, request));
  const window = createWindow(installation);
  const application = startApplication(
    {
      host: "electron",
      homeFolder: homeFolder(),
      resourcesFolder: installation.resources,
      spawnWorker: utilityWorker(installation.worker),
      emit: (event) => tell(window, event),
      quit: () => app.quit(),
    },
    project,
  );
  bridge(window, application);
  app.on("window-all-closed", () => app.quit());
  app.on("will-quit", (event) => {
    event.preventDefault();
    void application.close().finally(() => app.exit(0));
  });
  // Closing the window while it loads is no failure to start.
  await window.loadURL(PAGE).catch((error: unknown) => window.isDestroyed() || Promise.reject(error));
  if (window.isDestroyed()) return window;
  // The project is all in the main process, so a window that has crashed loses nothing by loading again.
  window.webContents.on("render-process-gone", (_event, { reason }) => {
    if (!PAST_RELOADING.includes(reason)) window.reload();
  });
  console.log(READY_LINE);
  return window;
}

/** The page opens the file itself, since it may first have to ask about running jobs. */
function bringForward(window: BrowserWindow, path: string | undefined): void {
  if (window.isDestroyed()) return;
  if (window.isMinimized()) window.restore();
  window.focus();
  if (path !== undefined) tell(window, { type: "open", path });
}

/** All up to its first `await` has to happen before the application is ready. */
async function start(installation: Installation, given: string | undefined): Promise<void> {
  // The lock is kept in this folder, so each LODEMAP_HOME has an instance of its own.
  app.setPath("userData", makeOwnFolder(join(homeFolder(), "electron")));
  if (!app.requestSingleInstanceLock({ project: given ?? null })) return app.quit();

  // No name or address resolves, whichever part of Chromium asks.
  app.commandLine.appendSwitch("host-resolver-rules", "MAP * ~NOTFOUND");
  app.commandLine.appendSwitch("no-proxy-server");
  app.on("session-created", confine);
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
  Menu.setApplicationMenu(null);

  let project = given;
  let hear = (path?: string) => void (project = path ?? project);
  onOpenRequest((path) => hear(path));
  await app.whenReady();
  const loaded = open(installation, project);
  const ignore = () => undefined;
  hear = (path) => void loaded.then((window) => bringForward(window, path), ignore);
  await loaded;
}

/** Call it before the application is ready, and do not await it at the top level: that would keep it from being so. */
export function startShell(installation: Installation, project?: string): Promise<void> {
  return start(installation, project).catch((error: unknown) => {
    console.error(messageOf(error));
    // The launcher passes the message on, and falls back to a browser. An installed program has no terminal.
    if (app.isPackaged) dialog.showErrorBox("Lodemap could not start", messageOf(error));
    app.exit(1);
  });
}
