import { expect, test } from "vitest";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { choose, countOnMap, dialog, eventually, layerRow, near } = ui;
const app = sharedApp();
const legendOf = (name) => layerRow(app.page, name).locator(".legend").innerText();

async function styleAlone(name) {
  await app.page.keyboard.press("Control+Shift+h");
  await app.page.getByLabel(`Show ${name}`, { exact: true }).check();
  await ui.clickLayer(app.page, name);
  await app.page.keyboard.press("F7");
}

test("a categorical raster shows its names, and a category can be recoloured and hidden", async () => {
  const { page } = app;
  await ui.openSample(app, "gorillas");
  await styleAlone("vegetation");
  await eventually(() => legendOf("vegetation")).toMatch(/Disturbed\s+Colonising\s+Grassland\s+Primary/);
  await page.getByLabel("Colour of Primary").fill("#ff00ff");
  const MAGENTA = near("#ff00ff");
  await eventually(() => countOnMap(page, MAGENTA)).toBeGreaterThan(20_000);
  await page.getByLabel("Primary", { exact: true }).uncheck();
  await eventually(() => countOnMap(page, MAGENTA)).toBe(0);
});

test("a raster's stretches, classes, hillshade and opacity change its picture, and nodata stays clear", async () => {
  const { page } = app;
  await styleAlone("elevation");
  await choose(page, "Stretch", "Linear");
  await eventually(() => legendOf("elevation")).toMatch(/^1,165\s+1,61\d\s+2,062$/);
  await ui.drawn(page);
  const corner = await ui.pixelOf(page, 580_600, 678_600);
  expect(near("#fbfbf9", 1)(...(await ui.colourAt(page, corner)))).toBe(true);

  await choose(page, "Stretch", "Logarithmic");
  await eventually(() => legendOf("elevation")).toMatch(/log scale\s+1,165\s+1,550\s+2,062/);
  await choose(page, "Stretch", "Quantile");
  await choose(page, "Draw as", "Classes");
  await page.getByLabel("Classes").fill("2");
  await eventually(() => legendOf("elevation")).toMatch(/≤ 1,68\d\s+> 1,68\d/);
  const share = async () => (await countOnMap(page, near("#440154"))) / (await countOnMap(page, near("#fde725")));
  await eventually(async () => Math.abs((await share()) - 1)).toBeLessThan(0.05);

  await page.getByLabel("Opacity").fill("0.5");
  await eventually(() => countOnMap(page, near("#a07ea6", 4))).toBeGreaterThan(50_000);
  await page.getByLabel("Opacity").fill("1");
  await choose(page, "Draw as", "Hillshade");
  const shadow = (red, green, blue) => red === green && green === blue && red < 160;
  await eventually(() => countOnMap(page, shadow)).toBeGreaterThan(10_000);
});

test("properties give the source, CRS, extent, statistics and a histogram", async () => {
  const { page } = app;
  await ui.layerMenu(page, "elevation", "Layer properties…");
  await dialog(page).locator(".chart-canvas[data-drawn]").waitFor();
  await eventually(() => dialog(page).innerText()).toMatch(
    /elevation\.tif[^]*181 × 149[^]*EPSG:32632[^]*x 580,440[^]*Minimum\s+1,165/,
  );
  await page.keyboard.press("Escape");
});

test("a raster's cells with a value can be the study area", async () => {
  await ui.layerMenu(app.page, "elevation", "Use as the study area");
  await eventually(async () => (await app.call("project.state")).settings.studyArea).toBe("elevation");
});

test("points are categorised, graduated, sized and labelled", async () => {
  const { page } = app;
  await styleAlone("nests");
  await choose(page, "Symbols", "Categorised");
  await choose(page, "Field", "season");
  await eventually(() => legendOf("nests")).toMatch(/dry\s+rainy/);
  for (const colour of ["#4e79a7", "#f28e2c"])
    await eventually(() => countOnMap(page, near(colour))).toBeGreaterThan(1000);

  await ui.openSample(app, "murchison");
  await styleAlone("gold");
  await choose(page, "Symbols", "Graduated");
  await choose(page, "Field", "id");
  await eventually(() => legendOf("gold")).toMatch(/≤ 5\d[^]*> 20\d/);
  const TOP_CLASS = near("#fde725");
  const plain = await countOnMap(page, TOP_CLASS);
  await choose(page, "Size by", "id");
  await eventually(() => countOnMap(page, TOP_CLASS)).toBeGreaterThan(3 * plain);

  const WHITE = near("#ffffff", 1);
  const unlabelled = await countOnMap(page, WHITE);
  await choose(page, "Label with", "id");
  await eventually(() => countOnMap(page, WHITE)).toBeGreaterThan(unlabelled + 300);
});

test("a prediction looks the same whether its values are near 0.01 or 1e-8", async () => {
  const { page, call } = app;
  await ui.openSample(app, "murchison-worked");
  const tones = () =>
    Array.fromAsync(["#ffffcc", "#fd8d3c", "#800026"], (colour) => countOnMap(page, near(colour, 24)));
  const inKilometres = await tones();
  await call("project.configure", { settings: { ...(await call("project.state")).settings, unit: "m" } });
  await page
    .getByText(/out of date\./)
    .first()
    .waitFor();
  await eventually(() => countOnMap(page, near("#fd8d3c"))).toBe(0);
  await ui.button(page.locator(".banners"), "Run again").click();
  await eventually(() => legendOf("prospectivity")).toMatch(/2\.\d+e-8$/);
  for (const [index, count] of (await tones()).entries()) expect(count / inKilometres[index]).toBeCloseTo(1, 1);
});
