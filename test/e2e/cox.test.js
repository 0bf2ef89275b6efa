import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dataPath } from "../support/recipes.js";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { button, choose, eventually } = ui;
const app = sharedApp();

const dialog = () => ui.dialog(app.page, "Cox model");
const card = (name) => dialog().getByRole("region", { name, exact: true });
const result = () => app.page.locator("[data-result]");
const tab = (name) => dialog().getByRole("tab", { name }).click();
const steps = async (op) => (await app.call("project.state")).steps.filter((step) => step.op === op);
const cellSize = () => dialog().getByLabel("Cell size", { exact: true });
const mapPixels = async () => {
  await ui.drawn(app.page);
  return ui.decodePng(await app.page.locator(".map-view").first().screenshot()).data;
};

async function add(effect) {
  await button(dialog(), "Add an effect").click();
  await ui.pickFromMenu(app.page, effect);
}

test("a Poisson model's checks find clustering, and offer a Cox model of the same formula", async () => {
  await ui.openSample(app, "murchison");
  await app.call("steps.run", { op: "distance", params: { to: "faults" }, name: "dfault" });
  await app.call("steps.run", { op: "ppm", params: { formula: "gold ~ dfault + greenstone" }, name: "fit" });
  await ui.locate(app.page, "Results");
  await button(result(), "Check this model").click();
  await button(result(), "Fit a Cox model…").waitFor();
  await button(result(), "Fit a Cox model…").click();
  await eventually(() => dialog().getByLabel("Formula", { exact: true }).inputValue()).toBe("~ dfault + greenstone");
  await eventually(() => card("field").innerText()).toMatch(/95 % sure to be below 1 .*\n[^]*sure to be above 33 km/);
});

test("the lattice is drawn on the map, priors are put in words, and a long fit is warned of", async () => {
  await cellSize().fill("20");
  await eventually(() => dialog().innerText()).toContain("17 × 21 cells of 20 km");
  const withCells = await mapPixels();
  await dialog().getByLabel("Show the cells on the map").uncheck();
  await eventually(async () => (await mapPixels()).filter((value, i) => value !== withCells[i]).length).toBeGreaterThan(
    10_000,
  );
  await dialog().getByLabel("Show the cells on the map").check();

  await choose(card("field"), "Strength (sd)", "Estimate, with my limit");
  await card("field").getByLabel("Strength (sd): Above").fill("2");
  await eventually(() => card("field").innerText()).toContain("below 2 (a typical factor of 7.4 up or down)");
  await cellSize().fill("0.6");
  await eventually(() => dialog().innerText()).toMatch(/This fit will take about \d+ minutes/);
});

test("a running fit shows its progress, and cancelling leaves the project as it was", async () => {
  await cellSize().fill("2");
  await button(dialog(), "Fit").click();
  await dialog().getByText("Exploring the hyperparameters").waitFor();
  await dialog()
    .getByRole("button", { name: /^Cancel / })
    .click();
  await eventually(() => button(dialog(), "Fit").isEnabled()).toBe(true);
  expect(await steps("lgcp")).toHaveLength(0);
});

test("fitted models are ranked by DIC and WAIC, and set beside the Poisson model", async () => {
  await cellSize().fill("10");
  await button(dialog(), "Fit").click();
  await eventually(() => dialog().innerText()).toContain("Poisson, same cells");
  await tab("Model");
  await button(dialog(), "Remove field").click();
  await add("Cell noise");
  await add("Curve of a covariate");
  await card("curve").getByLabel("Limits").fill("0 to 20");
  await button(dialog(), "Fit").click();
  const rows = () =>
    dialog().getByRole("region", { name: "Models of the same data" }).locator("tbody tr").allInnerTexts();
  await eventually(rows).toHaveLength(3);
  const [withField, withNoise] = await steps("lgcp");
  expect(withNoise.params.effects.curve).toEqual({ type: "rw1", covariate: "dfault", limits: [0, 20] });
  expect((await rows()).map((row) => row.split("\t")[0])).toEqual([
    withField.name,
    withNoise.name,
    "Poisson, same cells",
  ]);

  await dialog().getByRole("cell", { name: withField.name, exact: true }).click();
  await choose(dialog(), "Poisson model", "fit");
  await eventually(() =>
    dialog()
      .getByRole("row", { name: /^dfault/ })
      .innerText(),
  ).toMatch(/-0\.1\d+ \(.*\)\t-0\.1\d+ \(.*\)\t× 1\.\d/);
  await button(dialog(), "Close").last().click();
});

test("the result's menu maps the field", async () => {
  await eventually(() => result().innerText()).toContain("times as wide as those of the Poisson model");
  await button(result(), "More maps").click();
  await ui.pickFromMenu(app.page, "Effect of field");
  await eventually(() => result().innerText()).toContain('of the effect "field"');
  const [map] = await steps("predict");
  expect(map.info.intensity).toBe(false);
  await eventually(() => ui.layerRow(app.page, map.title).count()).toBe(1);
  await ui.drawn(app.page);
});

test("a mark is fitted with the pattern, and its points' effects become a layer", async () => {
  const path = join(app.folder, "marked.json");
  const layers = { trees: dataPath("simulated/cox-marked.csv") };
  writeFileSync(path, JSON.stringify({ layers, studyArea: [0, 0, 200, 200], steps: [] }));
  await ui.open(app, "project.open", { path });
  await ui.locate(app.page, "Cox model");
  await cellSize().fill("20");
  await tab("Sizes and samples");
  await button(dialog(), "Add a response").click();
  await choose(card("mark"), "Kind", "Counts (Poisson)");
  await eventually(() => dialog().getByRole("alert").innerText()).toMatch(/"leaf" of "trees" .* must be whole numbers/);
  await choose(card("mark"), "Kind", "Measurements (Gaussian)");
  await eventually(() => dialog().getByRole("alert").count()).toBe(0);
  await eventually(() => card("mark").innerText()).toContain("sure to be between");
  await button(dialog(), "Fit").click();
  await eventually(() => result().innerText()).toContain('"leaf" is lower where "field" raises the intensity');
  await button(dialog(), "Close").last().click();
  await button(result(), "More maps").click();
  await ui.pickFromMenu(app.page, "Each point's effect on mark");
  await eventually(async () => (await steps("markEffects"))[0]?.info.count).toBe(912);
});
