// The window, in headless Chromium with software drawing: opening a large study, and moving about in it.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { launchApp, temporaryFolder } from "../support/app.js";
import { largeStudy } from "./large-study.mjs";
import { repeat, report, timed } from "./measure.mjs";
import { DRAWN, watchForStalls } from "./stalls.mjs";

const RUNS = 5;

async function panAndZoom(page) {
  const { x, y, width, height } = await page.locator(".map-view").first().boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  for (const turn of [-400, -400, 400, 400]) {
    await page.mouse.wheel(0, turn);
    await page.waitForTimeout(500);
    await page.mouse.down();
    await page.mouse.move(x + width / 2 + turn / 4, y + height / 2, { steps: 5 });
    await page.mouse.up();
    await page.waitForTimeout(500);
  }
}

/** In an application that has just started, so that no worker has seen the data. */
async function open(path, afterwards) {
  const { page, call, close } = await launchApp();
  try {
    await page.waitForTimeout(1000);
    const longestStall = await watchForStalls(page);
    const picture = await timed(() => Promise.all([call("project.open", { path }), page.waitForSelector(...DRAWN)]));
    const loading = await longestStall();
    await afterwards({ page, call });
    return { picture, loading, afterwards: await longestStall() };
  } finally {
    await close();
  }
}

const folder = temporaryFolder();
const project = join(folder, "large.lodemap");
try {
  const imports = await repeat(RUNS, () => open(largeStudy(), ({ call }) => call("project.saveAs", { path: project })));
  const runs = await repeat(RUNS, () => open(project, ({ page }) => panAndZoom(page)));
  report(
    "The large study's project, to its first whole picture",
    runs.map(({ picture }) => picture),
    3000,
  );
  report(
    "The same from a recipe, which first checks every layer",
    imports.map(({ picture }) => picture),
  );
  report(
    "Longest stall of the window while opening",
    runs.map(({ loading }) => loading),
  );
  report(
    "Longest stall while panning and zooming",
    runs.map(({ afterwards }) => afterwards),
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
