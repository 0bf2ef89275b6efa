// From a move of the ρ dialog's bandwidth slider to the redrawn curve, on the Murchison gold, in headless Chromium.
import { join } from "node:path";
import { launchApp, ROOT } from "../support/app.js";
import { repeat, report } from "./measure.mjs";

const MOVES = 40;

/** Runs in the page. Moves the slider, and waits until the chart's canvas is next painted. */
function moveSlider(position) {
  const slider = document.querySelector('dialog input[type="range"]');
  const context = document.querySelector("dialog canvas").getContext("2d");
  return new Promise((resolve) => {
    const start = performance.now();
    context.clearRect = (...box) => {
      delete context.clearRect;
      context.clearRect(...box);
      queueMicrotask(() => resolve(performance.now() - start));
    };
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(slider, position);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

const { page, call, close } = await launchApp();
try {
  await call("project.open", { path: join(ROOT, "resources/samples/murchison/layers.json") });
  await call("steps.run", { op: "distance", params: { to: "faults" } });
  await page.getByRole("button", { name: "ρ curve", exact: true }).first().click();
  await page.waitForSelector("dialog [data-drawn]");
  await page.waitForSelector(".map-view[data-drawn]");
  const sweep = (from, to) => repeat(MOVES, (i) => page.evaluate(moveSlider, from + ((to - from) * (i + 1)) / MOVES));
  report("Bandwidth from the default to four times it", await sweep(0, 2), 50);
  report("Bandwidth from the default to a quarter of it", await sweep(0, -2), 50);
} finally {
  await close();
}
