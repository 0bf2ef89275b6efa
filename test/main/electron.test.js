import { EventEmitter } from "node:events";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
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
  session: { setPermissionRequestHandler: vi.fn() },
});
const electron = {
  ipcMain,
  ipcRenderer,
  app: Object.assign(new EventEmitter(), {
    ...{ setPath: vi.fn(), exit: vi.fn(), commandLine: { appendSwitch: vi.fn() }, whenReady: async () => undefined },
    quit: () => electron.app.emit("will-quit", { preventDefault: vi.fn() }),
  }),
  BrowserWindow: vi.fn(function () {
    Object.assign(this, { webContents, loadURL: async () => undefined, isDestroyed: () => false });
  }),
  Menu: { buildFromTemplate: (template) => template, setApplicationMenu: vi.fn() },
  protocol: { registerSchemesAsPrivileged: vi.fn(), handle: vi.fn() },
  dialog: { showOpenDialog: vi.fn(), showSaveDialog: vi.fn() },
  contextBridge: { exposeInMainWorld: vi.fn() },
  webUtils: { getPathForFile: () => "" },
  utilityProcess: {
    fork(entry) {
      const child = new EventEmitter();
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
let bridge, windowOptions, servePage, openHandler;

beforeAll(async () => {
  vi.stubEnv("LODEMAP_HOME", home);
  vi.spyOn(console, "log").mockReturnValue();
  mkdirSync(join(home, "page"));
  writeFileSync(join(home, "page/index.html"), "the page");
  const { startShell } = await import("../../main/electron/shell");
  await startShell({ ...installationAround(join(ROOT, "out/main")), renderer: join(home, "page") });
  await import("../../preload/index");
  [[, bridge]] = electron.contextBridge.exposeInMainWorld.mock.calls;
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
  const [item] = electron.Menu.setApplicationMenu.mock.lastCall[0].find(({ label }) => label === "View").submenu;
  expect(item).toMatchObject({
    label: "Cu && Au",
    type: "checkbox",
    accelerator: "CmdOrCtrl+Plus",
    registerAccelerator: false,
  });
  item.click();
  expect(listener).toHaveBeenCalledWith({ type: "command", id: "zoom" });
  stop();
});

test("native dialogs give their paths, or none when cancelled", async () => {
  const options = { title: "Add", filters: [{ name: "Shapefiles", extensions: ["shp"] }] };
  electron.dialog.showOpenDialog.mockResolvedValue({ canceled: false, filePaths: ["a.shp", "b.shp"] });
  electron.dialog.showSaveDialog.mockResolvedValue({ canceled: true, filePath: "" });
  expect(await bridge.native.pickFiles({ ...options, mode: "open-several" })).toEqual(["a.shp", "b.shp"]);
  expect(electron.dialog.showOpenDialog.mock.lastCall[1].properties).toContain("multiSelections");
  expect(await bridge.native.pickFiles({ ...options, mode: "save" })).toEqual([]);
});

test("closing the window closes the project and then quits", async () => {
  electron.app.emit("window-all-closed");
  await vi.waitFor(() => expect(electron.app.exit).toHaveBeenCalledWith(0), { timeout: 30_000 });
});
