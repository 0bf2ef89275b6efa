import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

type System = Pick<NodeJS.Process, "env" | "platform" | "getuid">;

/** One way to show a page. */
export interface WindowCommand {
  readonly program: string;
  argumentsFor(url: string): string[];
}

function chromiumPaths({ env, platform }: System): string[] {
  if (platform === "win32") {
    const roots = [env.LOCALAPPDATA, env.ProgramFiles, env["ProgramFiles(x86)"]].filter((root) => root !== undefined);
    const programs = [
      "Google/Chrome/Application/chrome.exe",
      "Microsoft/Edge/Application/msedge.exe",
      "Chromium/Application/chrome.exe",
    ];
    return programs.flatMap((program) => roots.map((root) => join(root, program)));
  }
  if (platform === "darwin") {
    return ["Google Chrome", "Chromium", "Microsoft Edge"].flatMap((name) =>
      ["/", homedir()].map((root) => join(root, "Applications", `${name}.app`, "Contents/MacOS", name)),
    );
  }
  const folders = (env.PATH ?? "").split(delimiter).filter(Boolean);
  const names = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"];
  return names.flatMap((name) => folders.map((folder) => join(folder, name)).find(existsSync) ?? []);
}

function chromiumFlags(profile: string, system: System): string[] {
  return [
    `--user-data-dir=${profile}`,
    "--window-size=1366,800",
    "--start-maximized",
    "--no-first-run",
    "--no-default-browser-check",
    "--hide-crash-restore-bubble",
    "--password-store=basic",
    // Lodemap works offline, and its window should too.
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-extensions",
    "--disable-features=Translate",
    // Those leave some of the browser's own traffic. With these, nothing resolves but the application's address.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    // Hides the banner about unusual flags.
    "--test-type",
    // Chromium refuses to start as root otherwise.
    ...(system.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
}

function defaultBrowser({ platform }: System): WindowCommand {
  if (platform === "win32") return { program: "rundll32", argumentsFor: (url) => ["url.dll,FileProtocolHandler", url] };
  return { program: platform === "darwin" ? "open" : "xdg-open", argumentsFor: (url) => [url] };
}

/** In order of preference: a bare Chromium, Chrome or Edge window with a profile of its own, then any browser. */
export function windowCommands(profile: string, system: System = process): WindowCommand[] {
  const chosen = system.env.LODEMAP_BROWSER;
  const programs = chosen ? [chosen] : chromiumPaths(system).filter(existsSync);
  const argumentsFor = (url: string) => [`--app=${url}`, ...chromiumFlags(profile, system)];
  return [...programs.map((program) => ({ program, argumentsFor })), defaultBrowser(system)];
}

/**
 * Tries each command until the window has `connected` or a command ends well, as one does that hands the page to a
 * browser already running. False if none did.
 */
export async function openWindow(
  commands: readonly WindowCommand[],
  url: () => string,
  connected: Promise<unknown>,
): Promise<boolean> {
  for (const { program, argumentsFor } of commands) {
    const child = spawn(program, argumentsFor(url()), { stdio: "ignore", detached: true });
    child.unref();
    const endedWell = new Promise<boolean>((resolve) => {
      child.on("error", () => resolve(false));
      child.on("exit", (code) => resolve(code === 0));
    });
    if (await Promise.race([endedWell, connected.then(() => true)])) return true;
  }
  return false;
}
