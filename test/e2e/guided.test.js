import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/app.js";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { button, dialog, drawn, eventually } = ui;
const PATIENCE = 300_000;
// On greenstone near a fault, and 100 km from any fault.
const [RICH, BARREN] = [
  [577_500, 7_014_500],
  [380_000, 7_080_000],
];

const app = sharedApp();
const result = () => app.page.locator("[data-result]");
const table = (name) => app.page.getByRole("table", { name, exact: true });
const stepNamed = async (name) => (await app.call("project.state")).steps.find((step) => step.name === name);

async function showResult(name) {
  await app.page.getByRole("tab", { name: "Results" }).click();
  const choice = app.page.getByLabel("Result shown");
  const option = choice.getByRole("option", { name: new RegExp(`^${name} ·`) });
  await choice.selectOption(await option.getAttribute("value"));
}

async function run() {
  await button(dialog(app.page), "Run").click();
  await dialog(app.page).waitFor({ state: "detached", timeout: PATIENCE });
}

test(
  "the raw Murchison files become targets and a PDF in at most ten actions",
  async () => {
    const { page } = app;
    const pdf = join(app.folder, "murchison.pdf");
    const file = (name) => dialog(page, "Add layers").getByRole("option", { name });
    const actions = [
      () => button(page, "Start from your data").click(),
      () => ui.pickFile(page, join(ROOT, "test/data/murchison")),
      () => file("area.shp").click(),
      () => file("greenstone.shp").click({ modifiers: ["Shift"] }),
      async () => {
        await button(dialog(page, "Add layers"), "Open").click();
        await eventually(() => ui.layerNames(page)).toHaveLength(4);
      },
      () => button(page, "Guided").click(),
      async () => {
        await ui.choose(dialog(page), "Study area", "Polygons of area");
        await eventually(async () => (await app.call("project.state")).settings.studyArea).toBe("area");
      },
      run,
      () => button(result(), "Report…").click(),
      async () => {
        const field = dialog(page).getByLabel("File", { exact: true });
        await field.fill(pdf);
        await field.press("Enter");
        await dialog(page).waitFor({ state: "detached", timeout: PATIENCE });
      },
    ];
    expect(actions.length).toBeLessThanOrEqual(10);
    for (const action of actions) await action();

    await eventually(() => existsSync(pdf)).toBe(true);
    const bytes = readFileSync(pdf, "latin1");
    expect(bytes.startsWith("%PDF-")).toBe(true);
    expect(bytes.match(/\/Type \/Page\b/g).length).toBeGreaterThan(3);
    const { fields, warnings } = await app.call("steps.result", { id: (await stepNamed("guided")).id });
    expect(fields.auc).toBeGreaterThan(0.9);
    expect(fields.auc).toBeLessThan(0.97);
    expect(warnings.join()).not.toContain("could not be fitted");
    expect((await stepNamed("guided_targets")).info.count).toBeGreaterThan(5);
    expect(await ui.countOnMap(page, ui.near("#00a8e8", 40)), "the targets' outlines").toBeGreaterThan(300);
  },
  PATIENCE,
);

test("a click on the prediction explains it", async () => {
  const { page } = app;
  const why = page.getByRole("region", { name: "Why here" });
  await page.mouse.click(...(await ui.pixelOf(page, ...RICH)));
  await eventually(() => why.innerText()).toMatch(/in the best .*Most in its favour/s);
  await page.mouse.click(...(await ui.pixelOf(page, ...BARREN)));
  await eventually(() => why.innerText()).toMatch(/Most against it/);
});

test("the table of targets and the map select each other", async () => {
  const { page } = app;
  await showResult("guided");
  await button(result(), "Targets").click();
  const rows = table("Targets").locator("tbody tr");
  await rows.nth(1).waitFor();
  const peak = (await rows.nth(1).getByRole("cell").allInnerTexts()).slice(-2).map(Number);
  const scale = page.getByText(/^Scale 1:/);
  const before = await scale.innerText();
  await rows.nth(0).click();
  await eventually(() => rows.nth(0).getAttribute("aria-selected")).toBe("true");
  await eventually(() => scale.innerText()).not.toBe(before);

  const closer = await scale.innerText();
  await rows.nth(1).click();
  await eventually(() => scale.innerText()).not.toBe(closer);
  await drawn(page);
  const place = await ui.pixelOf(page, ...peak);
  await page.keyboard.press("Control+Shift+A");
  await eventually(() => rows.nth(1).getAttribute("aria-selected")).toBe("false");
  await page.mouse.click(...place);
  await showResult("guided_targets");
  await eventually(() => rows.nth(1).getAttribute("aria-selected")).toBe("true");
});

test(
  "the leaderboard offers every model, and draws its folds",
  async () => {
    const { page } = app;
    await showResult("guided_poisson");
    await button(result(), "Judge").click();
    await ui.pickFromMenu(page, "Leaderboard of all models…");
    for (const name of ["guided_curved", "guided_lasso", "guided_additive", "guided_forest"])
      await dialog(page).getByLabel(name).uncheck();
    await dialog(page).getByLabel("Block size").fill("80");
    await run();
    const rows = table("Leaderboard").locator("tbody tr");
    await eventually(() => rows.locator("td:first-child").allInnerTexts()).toEqual([
      "guided_poisson",
      "guided_weights",
    ]);
    await eventually(() => table("Leaderboard").innerText()).toMatch(/AUC held out\s+AUC fitted/);
    await eventually(() => ui.layerRow(page, "leaderboard").getByRole("checkbox").first().isChecked()).toBe(true);
    expect((await stepNamed("leaderboard")).info).toMatchObject({
      count: 5,
      roles: expect.arrayContaining(["polygons"]),
    });
  },
  PATIENCE,
);
