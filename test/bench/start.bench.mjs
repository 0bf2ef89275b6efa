// From the command to a usable window, by the application's own way of opening one. Headless if there is no display.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { chromium } from "playwright-core";
import { chromiumPath } from "../support/app.js";
import { startHost, temporaryFolder } from "../support/host.js";
import { repeat, report } from "./measure.mjs";

const RUNS = 5;
const headless = process.platform === "linux" && !process.env.DISPLAY;
const folder = temporaryFolder();

// The same browser with the same flags, and a port through which to see when the page is ready.
const wrapper = join(folder, "browser");
const flags = `--remote-debugging-port=0${headless ? " --headless" : ""}`;
writeFileSync(wrapper, `#!/bin/sh\nexec "$BENCH_BROWSER" ${flags} "$@"\n`, { mode: 0o755 });

async function until(condition) {
  const deadline = performance.now() + 60_000;
  while (!condition()) {
    if (performance.now() > deadline) throw new Error("The window did not open.");
    await pause(10);
  }
}

async function start(home) {
  const portFile = join(home, "browser/DevToolsActivePort");
  const port = () => existsSync(portFile) && readFileSync(portFile, "utf8").split("\n")[0];
  rmSync(portFile, { force: true });
  const began = performance.now();
  const host = await startHost({
    home,
    args: ["--browser"],
    env: { LODEMAP_BROWSER: wrapper, BENCH_BROWSER: chromiumPath() },
  });
  let browser;
  try {
    await until(port);
    browser = await chromium.connectOverCDP(`http://127.0.0.1:${port()}`);
    const page = () =>
      browser
        .contexts()[0]
        .pages()
        .find((each) => each.url().startsWith(host.url));
    await until(page);
    await page().waitForSelector("body[data-ready]", { state: "attached", timeout: 60_000 });
    return performance.now() - began;
  } finally {
    await browser?.newBrowserCDPSession().then((session) => session.send("Browser.close").catch(() => undefined));
    await host.stop();
    // The next start must not find this browser still running.
    await pause(1500);
  }
}

try {
  const home = (i) => join(folder, `home-${i}`);
  report("The very first start, with a new browser profile", await repeat(RUNS, (i) => start(home(i))));
  report("Start to a usable window", await repeat(RUNS, () => start(home(0))), 2000);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
