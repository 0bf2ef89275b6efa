import { afterAll, beforeAll, expect, test } from "vitest";
import { launchApp } from "../support/app.js";
import * as ui from "./window.js";

const { button, choose, dialog, eventually } = ui;
let app, page;

beforeAll(async () => {
  ({ page } = app = await launchApp());
  await ui.openSample(app, "gorillas");
});

afterAll(() => app?.close());

const result = () => page.locator("[data-result]");
const formula = () => dialog(page).getByLabel("Formula", { exact: true });
const evidence = (name) => dialog(page).getByRole("checkbox", { name, exact: true });
const steps = async () => (await app.call("project.state")).steps;
const isRed = (red, green, blue) => red > 120 && green < 70 && blue < 70;
const redPixels = async (locator) => ui.countPixels(ui.decodePng(await locator.screenshot()), isRed);

test("the term builder and the formula follow each other", async () => {
  await ui.locate(page, "Poisson model");
  await evidence("elevation").check();
  await evidence("vegetation").check();
  await evidence("waterdist").check();
  await eventually(() => formula().inputValue()).toBe("~ elevation + vegetation + waterdist");
  await choose(dialog(page), "Effect of", "elevation");
  await choose(dialog(page), "Varies with", "waterdist");
  await button(dialog(page), "Add").click();
  await choose(dialog(page), "Shape of waterdist", "Logarithm");
  await dialog(page).getByLabel("waterdist: after adding").fill("10");
  await eventually(() => formula().inputValue()).toBe(
    "~ elevation + vegetation + log(waterdist + 10) + elevation:log(waterdist + 10)",
  );

  await formula().fill("nests ~ bs(slopeangle, 5) + heat + log(");
  await eventually(() => evidence("heat").isDisabled()).toBe(true);
  await eventually(() => dialog(page).innerText()).toContain("is never closed");
  await formula().fill("nests ~ bs(slopeangle, 5) + heat");
  await eventually(() => evidence("heat").isChecked()).toBe(true);
  expect(await evidence("elevation").isChecked()).toBe(false);
  await eventually(() => dialog(page).getByLabel("slopeangle: flexibility").inputValue()).toBe("5");
  await button(dialog(page), "Remove heat").click();
  await eventually(() => formula().inputValue()).toBe("nests ~ bs(slopeangle, 5)");
  expect(await steps()).toHaveLength(0);
});

test("the result has sentences, the table, a forest plot, effect curves and maps", async () => {
  await formula().fill("nests ~ elevation * waterdist + slopeangle + heat + vegetation");
  await eventually(() => dialog(page).innerText()).toMatch(/Intensity rises by .* of slopeangle/);
  await button(dialog(page), "Run").click();
  await result().getByRole("table", { name: "Coefficients" }).getByText("elevation:waterdist").waitFor();
  for (const name of ["Forest plot", "Effect of elevation", "Effect of vegetation"]) {
    await result().getByRole("region", { name }).locator("canvas, svg[width]").first().waitFor();
  }
  await eventually(() => redPixels(result().getByRole("img", { name: "Map: Intensity" }))).toBeGreaterThan(200);
});

test("the 3D view drapes the intensity over the terrain, and turns", async () => {
  await button(result(), "3D view").click();
  const view = dialog(page).getByRole("img", { name: /draped over the terrain/ });
  await eventually(() => redPixels(view)).toBeGreaterThan(3000);
  await eventually(() => dialog(page).innerText()).toMatch(/From 1,1\d\d to 2,0\d\d/);
  const before = await view.screenshot();
  await view.press("ArrowRight");
  await eventually(() => view.getAttribute("data-bearing")).toBe("335");
  expect((await view.screenshot()).equals(before)).toBe(false);
  await page.keyboard.press("Escape");
});

test("candidates are ranked, mapped side by side and adopted", async () => {
  await button(result(), "Select terms…").click();
  await button(dialog(page), "Compare").click();
  const rows = dialog(page).getByRole("table", { name: "Candidates" }).locator("tbody tr");
  await eventually(() => rows.count()).toBe(40);
  await button(rows.last(), "Show as map B").click();
  await dialog(page).getByRole("img", { name: "Map: ~ heat", exact: true }).waitFor();
  await dialog(page).getByText("is the best on the other too").waitFor();

  await choose(dialog(page), "Method", "Stepwise search");
  await button(dialog(page), "Try all the evidence").click();
  await button(dialog(page), "Compare").click();
  await dialog(page).getByRole("region", { name: "Stepwise path" }).waitFor({ timeout: 60_000 });
  const chosen = await rows.nth(1).getByRole("cell").first().innerText();
  await button(rows.nth(1), "Adopt").click();
  await dialog(page).waitFor({ state: "detached" });
  expect((await steps()).at(-1)).toMatchObject({ op: "update", params: { formula: chosen } });
});

test("one button checks the model", async () => {
  await button(result(), "Check this model").click();
  await eventually(async () => (await steps()).at(-1).op).toBe("checkModel");
  await eventually(() => result().innerText()).toMatch(/cluster/i);
});
