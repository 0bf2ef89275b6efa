import { existsSync, rmSync } from "node:fs";
import { chromium } from "playwright-core";
import { connectClient, startHost, temporaryFolder } from "./host.js";

export { ROOT, samplePath, temporaryFolder } from "./host.js";

const CHROMIUM_PATHS = [
  process.env.LODEMAP_BROWSER,
  "/usr/bin/chromium",
  "/usr/bin/chromium-browser",
  "/usr/bin/google-chrome",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:/Program Files/Google/Chrome/Application/chrome.exe",
  "C:/Program Files (x86)/Microsoft/Edge/Application/msedge.exe",
];

export function chromiumPath() {
  const path = CHROMIUM_PATHS.find((each) => each && existsSync(each));
  if (!path) throw new Error("These tests need Chromium, Chrome or Edge. Set LODEMAP_BROWSER to its path.");
  return path;
}

export const launchBrowser = () => chromium.launch({ executablePath: chromiumPath() });

/**
 * Starts the built application with its window in headless Chromium, and waits until that is usable.
 * `close` throws if the page or the application met a fault on the way.
 *
 * Options: `project` to open; `home`, a folder of the caller's that outlives the launch; `viewport`; `colorScheme`;
 * `browser`, one to share between launches; `waitForReady`; `start`, more options for `startHost`.
 */
export async function launchApp(options = {}) {
  const { project, viewport = { width: 1366, height: 768 }, colorScheme = "light", waitForReady = true } = options;
  const home = options.home ?? temporaryFolder();
  const faults = [];
  const undoings = options.home ? [] : [() => rmSync(home, { recursive: true, force: true })];
  async function tidy() {
    while (undoings.length > 0) await undoings.pop()();
  }

  try {
    const host = await startHost({ home, args: ["--no-window", ...(project ? [project] : [])], ...options.start });
    undoings.push(host.stop);
    const browser = options.browser ?? (await launchBrowser());
    if (!options.browser) undoings.push(() => browser.close());
    const context = await browser.newContext({
      viewport,
      colorScheme,
      permissions: ["clipboard-read", "clipboard-write"],
    });
    undoings.push(() => context.close());
    const { call, events } = await connectClient(host.url);

    const page = await context.newPage();
    page.on("pageerror", (error) => faults.push(error.stack ?? error.message));
    page.on("crash", () => faults.push("The page crashed."));
    page.on("console", (message) => {
      const { url } = message.location();
      if (message.type() === "error" && !url.endsWith("/favicon.ico")) faults.push(`${message.text()} (${url})`);
    });
    page.on("request", (request) => {
      if (![new URL(host.url).origin, "null"].includes(new URL(request.url()).origin))
        faults.push(`The page asked for ${request.url()}.`);
    });
    await page.goto(host.url);
    if (waitForReady) await page.waitForSelector("body[data-ready]", { state: "attached", timeout: 60_000 });

    async function close() {
      const met = [...faults, host.errors()].filter(Boolean);
      await tidy();
      if (met.length > 0) throw new Error(`The application met faults:\n${met.join("\n")}`);
    }
    return { page, call, events, home, url: host.url, host, faults, close };
  } catch (error) {
    await tidy();
    throw new Error([error.message, ...faults].join("\n"), { cause: error });
  }
}
