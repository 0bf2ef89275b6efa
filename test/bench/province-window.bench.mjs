// The province in the window, in headless Chromium: opening it, cancelling a fit, fitting, drawing and exporting.
// An argument names a file for a picture of the window at the end.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { launchApp, temporaryFolder } from "../support/app.js";
import { reportFigure, timed } from "./measure.mjs";
import { FIT_STEPS, SIZES, mapSteps, province } from "./province/generate.mjs";
import { watchMemory } from "./province/process-memory.mjs";
import { DRAWN, watchForStalls } from "./stalls.mjs";

const folder = temporaryFolder();
const recipePath = join(folder, "province.json");
writeFileSync(recipePath, JSON.stringify({ ...(await province(SIZES.whole)).recipe, steps: FIT_STEPS.slice(0, -1) }));
const { page, call, host, close } = await launchApp();

const runStep = ({ op, as, ...params }) => call("steps.run", { op, params, name: as });
const reportSeconds = (what, ms) => reportFigure(what, ms / 1000, "s", { digits: 1 });

async function drawn() {
  // The page first has to hear that there is more to draw.
  await pause(500);
  await page.waitForSelector(...DRAWN);
}

/** Runs a step and reads its progress ten times a second. */
async function watched(what, step) {
  const [start, readings] = [performance.now(), []];
  let finished = false;
  const running = runStep(step).finally(() => (finished = true));
  while (!finished) {
    const { fraction } = (await call("jobs.list")).findLast(({ status }) => status === "running") ?? {};
    if (fraction !== undefined) readings.push({ at: performance.now() - start, fraction: fraction ?? 0 });
    await Promise.race([pause(100), running]);
  }
  const total = performance.now() - start;
  const moves = readings.filter(({ fraction }, i) => fraction > (readings[i - 1]?.fraction ?? 0)).map(({ at }) => at);
  const standstill = Math.max(...[...moves, total].map((at, i) => at - (moves[i - 1] ?? 0)));
  const gap = Math.max(...readings.map(({ at, fraction }) => Math.abs(fraction - at / total)));
  reportSeconds(what, total);
  reportSeconds("  its progress bar's longest standstill", standstill);
  reportFigure("  the bar's greatest distance from the share of time gone", 100 * gap, "%");
}

async function cancelFit() {
  const outcome = runStep(FIT_STEPS.at(-1)).catch((error) => error);
  await pause(5000);
  const button = page.getByRole("button", { name: /^Cancel / }).first();
  await button.hover();
  const ms = await timed(() =>
    Promise.all([page.mouse.down().then(() => page.mouse.up()), outcome, button.waitFor({ state: "detached" })]),
  );
  if ((await outcome).code !== "cancelled") throw new Error("The fit was not cancelled.");
  reportFigure("From a click on Cancel until the fit has gone", ms, "ms", { goal: 1000 });
}

try {
  const [longestStall, peakMemory] = [await watchForStalls(page), watchMemory(host.pid)];
  const reportStall = async (when) => reportFigure(`The window's longest stall ${when}`, await longestStall(), "ms");
  reportSeconds(
    "Opening the recipe, to a picture of all 25 layers",
    await timed(() => call("project.open", { path: recipePath }).then(drawn)),
  );
  await reportStall("meanwhile");
  await cancelFit();
  await watched("The fit", FIT_STEPS.at(-1));
  await reportStall("while fitting");
  const [predict, save] = mapSteps(join(folder, "map.tif"));
  reportSeconds("Its map, to a whole picture", await timed(() => runStep(predict).then(drawn)));
  await watched("The export", save);
  await reportStall("while mapping and exporting");
  reportFigure("Peak memory of the application and its workers", peakMemory(), "MB", { goal: 2000 });
  if (process.argv[2]) await page.screenshot({ path: process.argv[2] });
} finally {
  await close();
  rmSync(folder, { recursive: true, force: true });
}
