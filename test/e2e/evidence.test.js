// From a raster's categories to models, through the generated dialogs.
import { beforeAll, expect, test } from "vitest";
import { sharedApp } from "./session.js";
import { button, choose, dialog, locate, openSample } from "./window.js";

const app = sharedApp();

beforeAll(() => openSample(app, "gorillas"));

const tick = (form, name) => form.getByRole("checkbox", { name, exact: true }).check();

/** Fills in and runs an operation's dialog, and gives the sentence of its result that matches. */
async function runDialog(title, fill, sentence) {
  const { page } = app;
  await locate(page, title);
  const form = dialog(page, title);
  await fill(form);
  await button(form, "Run").click();
  await form.waitFor({ state: "hidden" });
  return page.getByText(sentence).innerText();
}

test("categories are merged by ticking them, and the groups are weighed", async () => {
  const merge = async (form) => {
    await choose(form, "Surface", "vegetation");
    await button(form, "Add to Groups of categories").click();
    await form.getByLabel("Groups of categories 1: name").fill("forest");
    for (const category of ["Primary", "Secondary"]) await tick(form, category);
  };
  expect(await runDialog("Reclassify", merge, /is sorted into/)).toContain("6.558 km²");

  const weigh = async (form) => {
    await button(form, "Add to Evidence").click();
    await choose(form, "Evidence 1", "vegetation_classes");
    await button(form, "Add to Evidence").click();
    await choose(form, "Evidence 2: given as", "Cumulative");
    await choose(form, "Layer", "elevation");
    await choose(form, "Direction", "Descending");
    await form.getByLabel(/^Unit cell/).fill("0.0001");
  };
  expect(await runDialog("Weights of evidence", weigh, /The clearest evidence/)).toContain('"elevation" ≥');
});

test("a forest is grown on numbers and categories", async () => {
  const pick = async (form) => {
    for (const name of ["elevation", "vegetation", "waterdist"]) await tick(form, name);
  };
  expect(await runDialog("Random forest", pick, /They rely most on/)).toMatch(/"elevation"|"vegetation"/);
});

test("a dialog shows only the fields that its choices need, and keeps a filled one in sight", async () => {
  const { page } = app;
  await locate(page, "Slope, aspect or hillshade");
  const form = dialog(page, "Slope, aspect or hillshade");
  const [bearing, height] = [form.getByLabel(/^Bearing of the light/), form.getByLabel(/^Height of the light/)];
  await form.getByLabel("Height factor").waitFor();
  expect(await bearing.count()).toBe(0);
  await choose(form, "What to map", "Hillshade");
  await bearing.fill("90");
  await choose(form, "What to map", "Slope");
  await height.waitFor({ state: "detached" });
  expect(await bearing.inputValue()).toBe("90");
  await button(form, "Cancel").click();
});
