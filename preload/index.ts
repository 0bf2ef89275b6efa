import { contextBridge, ipcRenderer, webUtils } from "electron";
import type { Bridge } from "../core/api/bridge";
import type { ApiEvent } from "../core/api/contract";
import type { CHANNELS } from "../main/electron/channels";

const channels: typeof CHANNELS = {
  call: "lodemap:call",
  event: "lodemap:event",
  pickFiles: "lodemap:pick-files",
  setMenu: "lodemap:set-menu",
};

const bridge: Bridge = {
  call: (method, request) => ipcRenderer.invoke(channels.call, method, request),
  listen(listener) {
    const forward = (_source: unknown, event: ApiEvent) => listener(event);
    ipcRenderer.on(channels.event, forward);
    return () => void ipcRenderer.off(channels.event, forward);
  },
  native: {
    pickFiles: (options) => ipcRenderer.invoke(channels.pickFiles, options),
    setMenu: (menus) => ipcRenderer.send(channels.setMenu, menus),
    pathOf: (file) => webUtils.getPathForFile(file as File),
  },
};

contextBridge.exposeInMainWorld("lodemap", bridge);
