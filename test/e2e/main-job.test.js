import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchApp, launchBrowser, ROOT, temporaryFolder } from "../support/app.js";
import * as ui from "./window.js";

const { button, choose, dialog, drawn, eventually, layerRow, near } = ui;
const GOLD = near("#ffd23f");
// A place on greenstone near a fault with no deposit or line over it, and one 100 km from any fault.
const [RICH, BARREN] = [
  [577_500, 7_014_500],
  [380_000, 7_080_000],
];

const folder = temporaryFolder();
const home = temporaryFolder();
let browser, app, page;

async function launch() {
  app = await launchApp({ browser, home });
  page = app.page;
  page.setDefaultTimeout(60_000);
}

beforeAll(async () => {
  browser = await launchBrowser();
  await launch();
});

afterAll(async () => {
  await app?.close().finally(() => browser.close());
  for (const path of [folder, home]) rmSync(path, { recursive: true, force: true });
});

async function run() {
  await button(dialog(page), "Run").click();
  await dialog(page).waitFor({ state: "detached" });
}

const result = () => page.locator("[data-result]");
const stage = () => page.locator("[aria-current=step]");
const colourOf = async (place) => ui.colourAt(page, await ui.pixelOf(page, ...place));

async function expectPrediction() {
  await drawn(page);
  const [[, richGreen], barren] = [await colourOf(RICH), await colourOf(BARREN)];
  expect(richGreen, "dark red on the best ground").toBeLessThan(60);
  expect(near("#ffffcc")(...barren), "pale yellow on the worst").toBe(true);
  await eventually(() => ui.countOnMap(page, GOLD)).toBeGreaterThan(1000);
}

test("a user's own files appear on the map, and get a study area", async () => {
  await button(page, "Start from your data").click();
  const picker = dialog(page, "Add layers");
  await ui.pickFile(page, join(ROOT, "test/data/murchison"));
  for (const name of ["area.shp", "faults.shp", "gold.shp", "greenstone.shp"]) {
    await picker.getByRole("option", { name }).click({ modifiers: ["ControlOrMeta"] });
  }
  await button(picker, "Open").click();
  await eventually(() => ui.layerNames(page)).toEqual(["gold", "faults", "greenstone", "area"]);

  await eventually(() => stage().innerText()).toContain("Set the study area");
  await stage().click();
  await choose(page, "Take it from", "Polygons of area");
  await button(page, "Set study area").click();
  await layerRow(page, "area").getByRole("img", { name: "The study area" }).waitFor();
  await eventually(() => ui.countOnMap(page, GOLD)).toBeGreaterThan(1000);
  await eventually(() => page.locator(".status-bar").innerText()).toContain("EPSG:28350");
});

test("the distance to faults is drawn with its unit, and its ρ curve with a band", async () => {
  await stage().click();
  await choose(page, "Features", "faults");
  await page.getByLabel("Name of the result").fill("dfault");
  await run();
  await eventually(() => layerRow(page, "dfault").innerText()).toMatch(/km\s+0\s+6\d\s+13\d/);
  await drawn(page);
  const [red, , blue] = await colourOf(BARREN);
  expect(blue - red, "blue far from faults").toBeGreaterThan(80);

  await stage().click();
  await choose(dialog(page), "Covariate", "dfault");
  await run();
  const chart = result().locator(".chart-canvas[data-drawn]").first();
  await chart.waitFor();
  const picture = async () => ui.decodePng(await chart.screenshot());
  await eventually(async () => ui.countPixels(await picture(), near("#1f6fb5"))).toBeGreaterThan(200);
  expect(ui.countPixels(await picture(), near("#d2e2f0", 4)), "the band").toBeGreaterThan(300);
  await chart.hover();
  await eventually(() => page.locator(".chart-tooltip").first().innerText()).toMatch(/dfault: [\d.]+ km[^]*per km²/);
});

test("a bad formula is explained and changes nothing; a good one gives the coefficients", async () => {
  await stage().click();
  const formula = dialog(page).getByLabel("Formula", { exact: true });
  await formula.fill("gold ~ dfault + grenstone");
  await eventually(() => dialog(page).locator(".token-error").allInnerTexts()).toEqual(["grenstone"]);
  await eventually(() => dialog(page).innerText()).toContain('Did you mean "greenstone"?');
  expect((await app.call("project.state")).steps).toHaveLength(2);

  await formula.fill("gold ~ dfault + ");
  await formula.pressSequentially("gre");
  await formula.press("Tab");
  await eventually(() => formula.inputValue()).toBe("gold ~ dfault + greenstone");
  await run();
  const table = result().getByRole("table", { name: "Coefficients" });
  const estimate = async (term) =>
    Number(await table.getByRole("row", { name: term }).getByRole("cell").nth(1).innerText());
  // The limits of the reference case, within a twentieth of a standard error.
  const { expect: expected } = JSON.parse(
    readFileSync(join(ROOT, "test/cases/first-map/murchison-prospectivity-map.json")),
  );
  for (const term of ["dfault", "greenstoneTRUE"]) {
    const { value, abs } = expected.find(({ path }) => path.includes(term) && path.includes("estimate"));
    expect(Math.abs((await estimate(term)) - value)).toBeLessThan(abs);
  }
});

test("the prediction is drawn with a legend, and exports as a GeoTIFF", async ({ annotate }) => {
  await button(result(), "Map this").click();
  await eventually(() => page.getByRole("treeitem", { selected: true }).innerText()).toMatch(/per km², log scale\s+≤/);
  await expectPrediction();

  await button(result(), "Export…").click();
  const path = join(folder, "prospectivity.tif");
  await button(dialog(page), "Browse…").click();
  await ui.pickFile(page, path);
  await run();
  expect(existsSync(path)).toBe(true);
  const gdal = spawnSync("gdallocationinfo", ["-valonly", "-l_srs", "EPSG:28350", path, ...RICH.map(String)]);
  if (gdal.error) return annotate("GDAL is not installed, so the file was not read back.");
  const name = (await app.call("project.state")).steps.find(({ op }) => op === "predict").name;
  const [{ value }] = await app.call("data.identify", { names: [name], x: RICH[0], y: RICH[1], tolerance: 0 });
  // The cell's centre is a few hundred metres from the place, and intensity changes by 11 % a kilometre.
  expect(Math.abs(Number(gdal.stdout) / value - 1)).toBeLessThan(0.05);
});

test("after quitting, all of it is there: layers, styles, results, view and layout", async () => {
  await layerRow(page, "greenstone").getByRole("checkbox").uncheck();
  await page.keyboard.press("Control+Alt+h");
  await page.keyboard.press("Control+s");
  await ui.pickFile(page, join(folder, "Murchison"));
  await page.getByText(/^Saved as/).waitFor();
  const shown = async () => ({ names: await ui.layerNames(page), scale: await page.locator(".scale").innerText() });
  await drawn(page);
  const before = await shown();
  await eventually(async () => Object.keys((await app.call("project.state")).view.layout.panels)).toContain("history");
  await app.close();

  await launch();
  await page.getByRole("region", { name: "Recent projects" }).getByText("Murchison.lodemap").click();
  await drawn(page);
  await eventually(shown).toEqual(before);
  await eventually(() => layerRow(page, "greenstone").getByRole("checkbox").isChecked()).toBe(false);
  await eventually(() => page.getByRole("table", { name: "Steps" }).getByRole("row").count()).toBe(6);
  await ui.layerMenu(page, "area", "Zoom to layer");
  await page.getByRole("row", { name: "Poisson model" }).getByRole("button").first().click();
  await result().getByRole("row", { name: "greenstoneTRUE" }).first().waitFor();
  await expectPrediction();
});
