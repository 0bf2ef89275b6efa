import { BrowserWindow, nativeTheme, type Session } from "electron";
import { join } from "node:path";
import type { Installation } from "../installation";
import { pageFile } from "../page-files";
import { showTextMenu } from "./native";

export const SCHEME = "lodemap";
export const PAGE = `${SCHEME}://window/`;

export async function servePage(folder: string, { url }: Request): Promise<Response> {
  const file = url.startsWith(PAGE) ? await pageFile(folder, new URL(url).pathname.slice(1)) : null;
  return file ? new Response(file.bytes, { headers: file.headers }) : new Response("Not found.", { status: 404 });
}

/** Leaves a session the clipboard, and nothing else outside the page. */
export function confine(session: Session): void {
  // A session fetches spelling dictionaries even if no window checks spelling.
  session.setSpellCheckerLanguages([]);
  session.setSpellCheckerEnabled(false);
  session.webRequest.onBeforeRequest(({ url }, answer) => answer({ cancel: /^(https?|wss?):/.test(url) }));
  const allowed = (permission: string) => permission.startsWith("clipboard-");
  session.setPermissionCheckHandler((_page, permission) => allowed(permission));
  session.setPermissionRequestHandler((_page, permission, answer) => answer(allowed(permission)));
}

/** A sandboxed window that shows our page and can go nowhere else. */
export function createWindow({ preload, resources }: Installation): BrowserWindow {
  const window = new BrowserWindow({
    ...{ width: 1366, height: 800, minWidth: 800, minHeight: 500 },
    title: "Lodemap",
    icon: join(resources, "icon.png"),
    // The page's own, so that a dark desktop sees no white flash.
    backgroundColor: nativeTheme.shouldUseDarkColors ? "#181b20" : "#f1f3f6",
    webPreferences: { preload, sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
  });
  const { webContents } = window;
  webContents.setWindowOpenHandler(() => ({ action: "deny" }));
  webContents.on("will-navigate", (event) => event.url !== PAGE && event.preventDefault());
  webContents.on("context-menu", (_event, place) => showTextMenu(window, place));
  return window;
}
