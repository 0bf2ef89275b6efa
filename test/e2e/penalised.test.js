import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { button, choose, dialog, eventually } = ui;
const PATIENCE = 200_000;
// On greenstone near a fault, and 100 km from any fault.
const PLACES = [
  [577_500, 7_014_500],
  [380_000, 7_080_000],
];

const app = sharedApp();
const form = () => dialog(app.page);
const result = () => app.page.locator("[data-result]");
const chart = (name) => result().getByRole("img", { name, exact: true });
const table = (name) => result().getByRole("table", { name, exact: true });
const smallMap = (title) => button(result(), `Add as a layer: ${title}`);

beforeAll(async () => {
  await ui.openSample(app, "murchison");
  await app.call("steps.run", { op: "distance", params: { to: "faults" }, name: "dfault" });
  await ui.layerRow(app.page, "dfault").waitFor();
});

async function begin(label, text, name) {
  await button(app.page, "Model").click();
  await form().getByLabel("Fit as I type").uncheck();
  await form().getByLabel("Formula", { exact: true }).fill(text);
  await form().getByLabel("Method", { exact: true }).first().selectOption({ label });
  await form().getByLabel("Name of the result").fill(name);
}

async function run() {
  await button(form(), "Run").click();
  await form().waitFor({ state: "detached", timeout: PATIENCE });
}

async function valuesOf(model) {
  const map = await app.call("steps.run", { op: "predict", params: { model } });
  const { name } = (await app.call("project.state")).steps.find(({ id }) => id === map.id);
  const { id } = await app.call("steps.run", { op: "sample", params: { input: name, locations: PLACES } });
  return Array.from((await app.call("steps.result", { id })).fields.values);
}

test("a cross-validated lasso shows its path and its map, and offers nothing that it cannot do", async () => {
  await begin("Lasso, ridge or elastic net", "gold ~ dfault + greenstone + x + y", "lasso");
  await choose(form(), "Choose the strength by", "Spatial cross-validation");
  await run();
  await result().getByText("by cross-validation on blocks").waitFor();
  for (const title of ["Path of the coefficients", "Choice of the penalty"]) await chart(title).waitFor();
  await smallMap("Intensity").waitFor();
  await button(result(), "Check this model").waitFor();
  await eventually(() => smallMap("Standard error").count()).toBe(0);
  await eventually(() => button(result(), "Select terms…").count()).toBe(0);
});

test("an additive model shows a curve, a surface and their errors, but no coefficient of a basis", async () => {
  await begin("Additive, with smooth terms", "gold ~ s(dfault, k = 5) + greenstone + s(x, y, k = 10)", "additive");
  await run();
  for (const title of ["Smooth s(dfault)", "Smooth s(x, y)", "Standard error of s(x, y)"]) await chart(title).waitFor();
  await eventually(() => table("Smooth terms").innerText()).toMatch(/s\(dfault\)[^]*s\(x, y\)/);
  await eventually(() => table("Coefficients").getByRole("row").count()).toBe(3);
  await smallMap("Standard error").waitFor();
});

test("both predict the same after the project is saved and opened again, and go into a report", async () => {
  const both = async () => [await valuesOf("lasso"), await valuesOf("additive")];
  const before = await both();
  for (const [rich, barren] of before) expect(rich).toBeGreaterThan(100 * barren);
  const path = join(app.folder, "fits.lodemap");
  await app.call("project.saveAs", { path });
  await ui.open(app, "project.open", { path });
  expect(await both()).toEqual(before);
  const report = join(app.folder, "fits.html");
  await app.call("steps.run", { op: "report", params: { path: report, sections: ["models", "methods"] } });
  const html = readFileSync(report, "utf8");
  for (const words of ["Path of the coefficients", "Penalised fit.", "Smooth s(dfault)", "Additive model."])
    expect(html.includes(words), words).toBe(true);
});
