import { EventEmitter } from "node:events";
import { mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { installationAround } from "../../main/installation";
import { forkWorker } from "../../main/jobs/fork-worker";
import { ROOT, temporaryFolder, valueOf } from "../support/host.js";

// Electron is played by the little that the shell and the preload use, wired together as its IPC wires them.
const ipcMain = Object.assign(new EventEmitter(), { handlers: {}, handle: (name, f) => (ipcMain.handlers[name] = f) });
const sender = { senderFrame: { url: "lodemap://window/" } };
const ipcRenderer = Object.assign(new EventEmitter(), {
  invoke: async (name, ...values) => structuredClone(await ipcMain.handlers[name](sender, ...structuredClone(values))),
  send: (name, value) => ipcMain.emit(name, sender, structuredClone(value)),
});
const webContents = Object.assign(new EventEmitter(), {
  send: (name, value) => ipcRenderer.emit(name, {}, structuredClone(value)),
  setWindowOpenHandler: vi.fn(),
  isDestroyed: () => false,
});
const utilityProcesses = [];
const electron = {
  ipcMain,
  ipcRenderer,
  app: Object.assign(new EventEmitter(), {
    ...{ exit: vi.fn(), commandLine: { appendSwitch: vi.fn() }, whenReady: async () => undefined },
    // As Electron's does, it throws if the folder is not there.
    setPath: (_name, path) => statSync(path),
    requestSingleInstanceLock: vi.fn(() => true),
    quit: () => electron.app.emit("will-quit", { preventDefault: vi.fn() }),
  }),
  BrowserWindow: vi.fn(function () {
    Object.assign(this, { webContents, loadURL: async () => undefined, isDestroyed: () => false });
    Object.assign(this, { isMinimized: () => true, restore: vi.fn(), focus: vi.fn(), reload: vi.fn() });
  }),
  Menu: { buildFromTemplate: (template) => template, setApplicationMenu: vi.fn() },
  nativeTheme: { shouldUseDarkColors: false },
  protocol: { registerSchemesAsPrivileged: vi.fn(), handle: vi.fn() },
  dialog: { showOpenDialog: vi.fn(), showSaveDialog: vi.fn() },
  contextBridge: { exposeInMainWorld: vi.fn() },
  webUtils: { getPathForFile: () => "" },
  utilityProcess: {
    fork(entry) {
      const child = new EventEmitter();
      utilityProcesses.push(child);
      const worker = forkWorker(entry)({
        message: (data) => child.emit("message", data),
        exit: () => child.emit("exit", 1),
      });
      // With no pid the shell kills on "spawn", and this stand-in then ends the real process.
      child.on("newListener", (name) => name === "spawn" && worker.kill());
      return Object.assign(child, { postMessage: worker.send });
    },
  },
};
vi.doMock("electron", () => electron);

const home = temporaryFolder();
let bridge, window, windowOptions, servePage, openHandler;

beforeAll(async () => {
  vi.stubEnv("LODEMAP_HOME", home);
  vi.spyOn(console, "log").mockReturnValue();
  mkdirSync(join(home, "page"));
  writeFileSync(join(home, "page/index.html"), "the page");
  const { startShell } = await import("../../main/electron/shell");
  writeFileSync(join(home, "early.json"), JSON.stringify({ title: "Asked for before ready" }));
  const started = startShell({ ...installationAround(join(ROOT, "out/main")), renderer: join(home, "page") });
  electron.app.emit("open-file", { preventDefault: vi.fn() }, join(home, "early.json"));
  await started;
  await import("../../preload/index");
  [[, bridge]] = electron.contextBridge.exposeInMainWorld.mock.calls;
  [window] = electron.BrowserWindow.mock.instances;
  [[windowOptions]] = electron.BrowserWindow.mock.calls;
  [[, servePage]] = electron.protocol.handle.mock.calls;
  [[openHandler]] = webContents.setWindowOpenHandler.mock.calls;
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

test("the window is sandboxed, and can go nowhere else", async () => {
  expect(windowOptions.webPreferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false });
  expect(openHandler()).toEqual({ action: "deny" });
  const navigation = { url: "https://example.invalid/", preventDefault: vi.fn() };
  webContents.emit("will-navigate", navigation);
  expect(navigation.preventDefault).toHaveBeenCalled();
  expect(await ipcMain.handlers["lodemap:call"]({ senderFrame: navigation }, "app.info", {})).toBeNull();
});

test("a session fetches no dictionary, and lets no request out", () => {
  const names = ["SpellCheckerLanguages", "SpellCheckerEnabled", "PermissionCheckHandler", "PermissionRequestHandler"];
  const session = Object.fromEntries(names.map((name) => [`set${name}`, vi.fn()]));
  const onBeforeRequest = vi.fn();
  electron.app.emit("session-created", { ...session, webRequest: { onBeforeRequest } });
  expect(session.setSpellCheckerLanguages).toHaveBeenCalledWith([]);
  const answer = vi.fn();
  for (const url of [
    "https://example.invalid/",
    "ws://example.invalid/",
    "lodemap://window/",
    "blob:lodemap://window/1",
  ])
    onBeforeRequest.mock.lastCall[0]({ url }, answer);
  expect(answer.mock.calls.map(([{ cancel }]) => cancel)).toEqual([true, true, false, false]);
  const [check] = session.setPermissionCheckHandler.mock.lastCall;
  expect(["clipboard-sanitized-write", "geolocation"].map((name) => check(null, name))).toEqual([true, false]);
});

test("the system's files open: at the start, later, and from a second instance", async () => {
  expect(valueOf(await bridge.call("project.state", {})).title).toBe("Asked for before ready");
  const opened = [];
  const stop = bridge.listen(({ type, path }) => type === "open" && opened.push(path));
  electron.app.emit("second-instance", {}, [], "", { project: null });
  electron.app.emit("second-instance", {}, [], "", { project: "/a.lodemap" });
  electron.app.emit("open-file", { preventDefault: vi.fn() }, "/b.lodemap");
  await vi.waitFor(() => expect(opened).toEqual(["/a.lodemap", "/b.lodemap"]), { timeout: 30_000 });
  expect(window.focus).toHaveBeenCalledTimes(3);
  stop();
});

test("a second instance hands over its file, and opens no window", async () => {
  const { startShell } = await import("../../main/electron/shell");
  const quit = vi.spyOn(electron.app, "quit").mockReturnValueOnce();
  const windows = electron.BrowserWindow.mock.calls.length;
  electron.app.requestSingleInstanceLock.mockReturnValueOnce(false);
  await startShell(installationAround(ROOT), "/a.lodemap");
  expect(electron.app.requestSingleInstanceLock).toHaveBeenLastCalledWith({ project: "/a.lodemap" });
  expect([quit.mock.calls.length, electron.BrowserWindow.mock.calls.length]).toEqual([1, windows]);
});

test.skipIf(process.platform === "win32").each([
  [["electron", "/checkout"], undefined],
  [["electron", "/checkout", "--lodemap-project=/a b/study"], "/a b/study"],
  [["lodemap", "--no-sandbox", "/data/Gold.LODEMAP"], "/data/Gold.LODEMAP"],
  [["lodemap", "file:///data/a%20b.lodemap"], "/data/a b.lodemap"],
  [["lodemap", "--log-net-log=net.json"], undefined],
])("the arguments %j name %s", async (argv, path) => {
  expect((await import("../../main/electron/opening")).projectIn(argv)).toBe(path);
});

test("packaged, the code is in the archive and the data beside it", () => {
  expect(installationAround(join(home, "app.asar/out/main"))).toMatchObject({
    worker: join(home, "app.asar/out/main/worker.js"),
    resources: join(home, "app.asar.unpacked/resources"),
  });
});

test("a worker's fatal error is not thrown in the main process", () => {
  const complaint = vi.spyOn(console, "error").mockReturnValueOnce();
  utilityProcesses[0].emit("error", "FatalError", "the heap", "");
  expect(complaint).toHaveBeenCalledWith(expect.stringContaining("the heap"));
});

test("a page whose process is killed loads again, and one that cannot start does not", () => {
  for (const reason of ["killed", "crashed", "launch-failed"]) webContents.emit("render-process-gone", {}, { reason });
  expect(window.reload).toHaveBeenCalledTimes(2);
});

test("the page comes from its folder alone, with its policy", async () => {
  const page = await servePage({ url: "lodemap://window/" });
  expect([await page.text(), page.headers.has("content-security-policy")]).toEqual(["the page", true]);
  expect((await servePage({ url: "lodemap://window/..%2fsettings.json" })).status).toBe(404);
});

test("calls, events, typed arrays and errors cross the bridge", async () => {
  const listener = vi.fn();
  const stop = bridge.listen(listener);
  expect(valueOf(await bridge.call("app.info", {})).host).toBe("electron");
  valueOf(await bridge.call("project.openSample", { id: "murchison" }));
  expect(listener).toHaveBeenCalledWith({
    type: "project",
    state: expect.objectContaining({ title: "Murchison gold" }),
  });
  expect(valueOf(await bridge.call("data.geometry", { name: "gold" })).xy).toHaveLength(510);
  expect(await bridge.call("data.geometry", { name: "lead" })).toMatchObject({
    ok: false,
    problem: { code: "unknown-name" },
  });
  stop();
  expect(ipcRenderer.listenerCount("lodemap:event")).toBe(0);
});

test("a native menu shows shortcuts without taking them, and sends its commands", () => {
  const listener = vi.fn();
  const stop = bridge.listen(listener);
  const command = { type: "command", id: "zoom", label: "Cu & Au", shortcut: "Ctrl++", enabled: true, checked: true };
  bridge.native.setMenu([{ type: "submenu", label: "View", entries: [command, { type: "separator" }] }]);
  const [item] = electron.Menu.setApplicationMenu.mock.lastCall[0].find(({ label }) => label === "&View").submenu;
  expect(item).toMatchObject({
    label: "Cu && Au",
    type: "checkbox",
    accelerator: "CmdOrCtrl+Plus",
    registerAccelerator: false,
  });
  const flipped = { checked: false };
  item.click(flipped);
  expect(flipped.checked).toBe(true);
  expect(listener).toHaveBeenCalledWith({ type: "command", id: "zoom" });
  stop();
});

test("on macOS, the key that undoes typing is not the project's", async () => {
  const { setMenu } = await import("../../main/electron/native");
  const undo = { type: "command", id: "undo", label: "Undo", shortcut: "Ctrl+Z", enabled: true };
  const menus = ["Edit", "Help"].map((label) => ({ type: "submenu", label, entries: [undo] }));
  setMenu(menus, vi.fn(), "darwin");
  const [, edit, text] = electron.Menu.setApplicationMenu.mock.lastCall[0];
  expect([edit.submenu[0].accelerator, text.submenu[0]]).toEqual([undefined, { role: "undo" }]);
});

test("native dialogs give their paths, or none when cancelled", async () => {
  const options = { title: "Add", filters: [{ name: "Shapefiles", extensions: ["shp"] }] };
  electron.dialog.showOpenDialog.mockResolvedValue({ canceled: false, filePaths: ["a.shp", "b.shp"] });
  electron.dialog.showSaveDialog.mockResolvedValue({ canceled: true, filePath: "" });
  expect(await bridge.native.pickFiles({ ...options, mode: "open-several" })).toEqual(["a.shp", "b.shp"]);
  expect(electron.dialog.showOpenDialog.mock.lastCall[1].properties).toContain("multiSelections");
  expect(await bridge.native.pickFiles({ ...options, mode: "save", defaultPath: "~/map.tif" })).toEqual([]);
  expect(electron.dialog.showSaveDialog.mock.lastCall[1].defaultPath).toBe(join(homedir(), "map.tif"));
});

test("closing the window closes the project and then quits", async () => {
  electron.app.emit("window-all-closed");
  await vi.waitFor(() => expect(electron.app.exit).toHaveBeenCalledWith(0), { timeout: 30_000 });
});
