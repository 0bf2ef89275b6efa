import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer } from "node:http";
import { chromium } from "playwright-core";
import { expect, test } from "vitest";
import { windowCommands } from "../../main/browser/open-window";
import { chromiumPath, temporaryFolder } from "../support/app.js";

// That the page itself asks for nothing from elsewhere is checked in every test of the window, by `launchApp`.
test("with the window's flags, the browser reaches the application's address and no name", async () => {
  const folder = temporaryFolder();
  const server = createServer((_, response) => response.end("reached")).listen(0, "127.0.0.1");
  await once(server, "listening");
  const [command] = windowCommands(folder, { platform: process.platform, env: { LODEMAP_BROWSER: chromiumPath() } });
  const args = command.argumentsFor("").filter((flag) => !/^--(app|user-data-dir)=/.test(flag));
  const browser = await chromium.launch({ executablePath: command.program, args });
  try {
    const page = await browser.newPage();
    const visit = (host) => page.goto(`http://${host}:${server.address().port}/`, { timeout: 60_000 });
    expect(await (await visit("127.0.0.1")).text()).toBe("reached");
    // The same server, by a name that needs no network to be found.
    await expect(visit("localhost")).rejects.toThrow("ERR_NAME_NOT_RESOLVED");
  } finally {
    await browser.close();
    server.close();
    rmSync(folder, { recursive: true, force: true });
  }
});
