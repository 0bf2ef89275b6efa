import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, expect, test } from "vitest";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { button, choose, dialog, eventually, layerRow } = ui;
const hostile = (word) => `<img src=x onerror=window.struck='${word}'>`;
const [LAYER, FIELD, CATEGORY, GROUP] = ["layer", "field", "category", "group"].map(hostile);
const app = sharedApp();

beforeAll(async () => {
  const point = (x, value) => ({
    type: "Feature",
    properties: { [FIELD]: value },
    geometry: { type: "Point", coordinates: [x, x] },
  });
  const geojson = {
    type: "FeatureCollection",
    features: [point(0, CATEGORY), point(50, CATEGORY), point(100, "=1+1")],
  };
  const recipe = join(app.folder, "hostile.json");
  writeFileSync(
    recipe,
    JSON.stringify({ title: hostile("project"), layers: { [LAYER]: { geojson } }, studyArea: [0, 0, 100, 100] }),
  );
  await ui.open(app, "project.open", { path: recipe });
});

afterEach(async () => {
  expect(await app.page.evaluate(() => window.struck)).toBeUndefined();
  expect(await app.page.locator("img[src=x]").count()).toBe(0);
});

test("in the layer tree, legends, menus, tabs and the locator", async () => {
  const { page } = app;
  await ui.clickLayer(page, LAYER);
  await page.keyboard.press("F7");
  await choose(page, "Symbols", "Categorised");
  await choose(page, "Field", FIELD);
  await choose(page, "Label with", FIELD);
  await layerRow(page, LAYER).getByText(CATEGORY).waitFor();
  await ui.layerMenu(page, LAYER, "Put in a new group");
  await page.getByLabel("New name").fill(GROUP);
  await page.keyboard.press("Enter");
  await layerRow(page, GROUP).getByText(GROUP).waitFor();
  await page.keyboard.press("Control+k");
  await page.keyboard.type("onerror");
  await page.getByRole("option").getByText(LAYER).first().waitFor();
  await page.keyboard.press("Escape");
  await ui.layerMenu(page, LAYER, "Show in a new map view");
  const tab = page.getByRole("tab", { name: LAYER });
  await eventually(() => tab.innerText()).toBe(LAYER);
  await tab.click({ button: "middle" });
  await eventually(() => page.title()).toContain(hostile("project"));
});

test("in the table, on the clipboard and in Identify", async () => {
  const { page } = app;
  await page.keyboard.press("F6");
  await page.getByRole("gridcell", { name: CATEGORY }).first().waitFor();
  await button(page, "Copy the rows shown").click();
  await ui.toast(page, "Copied 3 rows.");
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toContain("'=1+1");
  await page.keyboard.press("Control+Shift+f");
  await page.keyboard.press("Control+Shift+i");
  await page.getByRole("application", { name: "Map", exact: true }).press("Enter");
  await page.locator(".identify").getByText(CATEGORY).waitFor();
});

test("in a chart's tooltip, and in its SVG and CSV", async () => {
  const { page } = app;
  await ui.layerMenu(page, LAYER, "Layer properties…");
  const chart = dialog(page).locator(".chart-canvas[data-drawn]");
  const { width } = await chart.boundingBox();
  await chart.hover({ position: { x: 0.42 * width, y: 30 } });
  await eventually(() => page.locator(".chart-tooltip").innerText()).toContain(CATEGORY);

  const saved = async (format) => {
    await button(page, "Save figure").click();
    await ui.pickFromMenu(page, `Save as ${format.toUpperCase()}…`);
    await ui.pickFile(page, join(app.folder, "figure"));
    await ui.toast(page, `figure.${format}`);
    return readFileSync(join(app.folder, `figure.${format}`));
  };
  const svg = String(await saved("svg"));
  expect(svg).toContain("&lt;img");
  expect(svg).not.toContain("<img");
  expect(String(await saved("csv"))).toMatch(/"'=1\+1",33\.3/);
  expect(ui.countPixels(ui.decodePng(await saved("png")), ui.near("#4c8cc4"))).toBeGreaterThan(10_000);
  await page.keyboard.press("Escape");
});

test("in dialogs, results, history and messages", async () => {
  const { page } = app;
  await button(page, "Distance").click();
  await choose(page, "Features", LAYER);
  await button(dialog(page), "Run").click();
  await page.locator("[data-result]").getByText(LAYER).waitFor();
  await page.keyboard.press("Control+Alt+h");
  await page.getByRole("table", { name: "Steps" }).getByText(LAYER).waitFor();
  await ui.layerMenu(page, LAYER, "Remove layer or group");
  await dialog(page, LAYER).getByRole("button", { name: "Remove" }).click();
  await page.locator(".banners").getByText(LAYER).waitFor();
});
