/** The IPC channels. The preload may import types only, so it spells them again under this type. */
export const CHANNELS = {
  call: "lodemap:call",
  event: "lodemap:event",
  pickFiles: "lodemap:pick-files",
  setMenu: "lodemap:set-menu",
} as const;

/** The shell prints this line once its window has loaded, which tells the launcher that Electron works here. */
export const READY_LINE = "Lodemap is running in Electron.";

export const PROJECT_FLAG = "--lodemap-project=";
