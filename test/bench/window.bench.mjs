// The window, in headless Chromium with software drawing: starting, and opening a large study.
import { rmSync } from "node:fs";
import { launchApp, temporaryFolder } from "../support/app.js";
import { largeStudy } from "./large-study.mjs";
import { repeat, report, timed } from "./measure.mjs";

const RUNS = 5;
const DRAWN = [".map-view[data-drawn]", { state: "attached", timeout: 120_000 }];

/** Runs in the page. The longest gap between the ticks of a quick timer is how long a click could have waited. */
function watchForStalls() {
  let [last, longest] = [performance.now(), 0];
  setInterval(() => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  }, 5);
  window.takeLongestStall = () => {
    const stall = longest;
    longest = 0;
    return stall;
  };
}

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

async function oneRun(recipe) {
  const home = temporaryFolder();
  let app;
  try {
    const start = await timed(async () => (app = await launchApp({ home })));
    const { page, call } = app;
    const longestStall = () => page.evaluate(() => window.takeLongestStall());
    await page.evaluate(watchForStalls);
    const picture = await timed(() =>
      Promise.all([call("project.open", { path: recipe }), page.waitForSelector(...DRAWN)]),
    );
    const loading = await longestStall();
    await panAndZoom(page);
    return { start, picture, loading, moving: await longestStall() };
  } finally {
    await app?.close();
    rmSync(home, { recursive: true, force: true });
  }
}

const recipe = largeStudy();
const runs = await repeat(RUNS, () => oneRun(recipe));
const all = (key) => runs.map((run) => run[key]);
report("Start to a usable window, Chromium's own start included", all("start"), 2000);
report("Opening the large study to its first whole picture", all("picture"), 3000);
report("Longest stall of the window meanwhile", all("loading"));
report("Longest stall while panning and zooming", all("moving"));
