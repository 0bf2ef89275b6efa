import { expect, test } from "vitest";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { dialog, eventually, layerNames, layerRow } = ui;
const app = sharedApp();

async function press(...keys) {
  for (const key of keys) await app.page.keyboard.press(key);
}

const focused = () => app.page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.innerText);

/** Controls that a screen reader could not name. */
const unlabelled = () =>
  app.page
    .locator("button, input, select, textarea")
    .evaluateAll((controls) =>
      controls
        .filter(
          (control) =>
            !(control.ariaLabel || control.labels?.length || (control.matches("button") && control.textContent)),
        )
        .map((control) => control.outerHTML),
    );

test("the menus open a sample with no mouse", async () => {
  await press("F10");
  await eventually(focused).toContain("New project");
  await press("ArrowRight", "ArrowLeft", "ArrowDown", "ArrowDown", "ArrowRight");
  await eventually(focused).toBe("Murchison gold");
  await press("Enter");
  await eventually(() => layerNames(app.page)).toEqual(["gold", "faults", "greenstone", "area"]);
});

test("the layer tree is worked with keys", async () => {
  await press("Control+1");
  await eventually(focused).toBe("gold");
  await press("ArrowDown", "Space");
  await eventually(() => layerRow(app.page, "faults").getAttribute("aria-checked")).toBe("false");
  await press("Alt+ArrowDown");
  await eventually(() => layerNames(app.page)).toEqual(["gold", "greenstone", "faults", "area"]);
  await eventually(focused).toBe("faults");
  await press("Shift+F10");
  await eventually(focused).toBe("Zoom to layer");
  await press("Escape", "Enter");
  await dialog(app.page, "Properties of faults").waitFor();
  await press("Escape");
  await eventually(focused).toBe("faults");
});

test("an operation is found and run with keys", async () => {
  await press("Control+Alt+t");
  await eventually(focused).toBe("Search operations");
  await app.page.keyboard.type("distance");
  await press("Enter");
  await dialog(app.page, "Distance to features").waitFor();
  await press("Tab", "Enter");
  await layerRow(app.page, "d_faults").waitFor();

  await ui.locate(app.page, "calculate");
  await dialog(app.page).waitFor();
  await app.page.keyboard.type("log(d_f");
  await press("Enter");
  await app.page.keyboard.type(" + 1)");
  await press("Enter");
  await eventually(async () => (await app.call("project.state")).steps[1]?.params).toEqual({
    expression: "log(d_faults + 1)",
  });
});

test("the map pans and zooms with keys", async () => {
  const scale = () => app.page.locator(".scale").innerText();
  const camera = async () => (await app.call("project.state")).view.camera;
  const before = await scale();
  await press("Control+0");
  await eventually(focused).toBe("Map");
  await press("+");
  await eventually(scale).not.toBe(before);
  await ui.locate(app.page, "500000, 6900000");
  await eventually(camera).toMatchObject({ x: 500_000, y: 6_900_000 });
  await press("Control+0");
  await eventually(focused).toBe("Map");
  await press("ArrowRight");
  await eventually(async () => (await camera()).x).toBeGreaterThan(510_000);
});

test.each([
  ["Control+Shift+v", "Add vector layers"],
  ["Control+Shift+r", "Add raster layers"],
  ["Control+Shift+t", "Add table layers"],
  ["Control+o", "Open a project or recipe"],
  ["Control+s", "Save the project as"],
  ["Control+Shift+p", "Project properties"],
  ["F1", "Manual"],
  ["Shift+F1", "Keyboard shortcuts"],
])("%s opens “%s”", async (keys, title) => {
  await press(keys);
  await dialog(app.page, title).waitFor();
  expect(await unlabelled()).toEqual([]);
  await press("Escape");
  await dialog(app.page).waitFor({ state: "detached" });
});

test("every panel and every operation's dialog opens, with all its controls labelled", async () => {
  const { page, call } = app;
  await ui.clickLayer(page, "gold");
  for (const panel of ["Browser", "Styling", "Results", "Identify", "Table", "History", "Jobs", "Log"]) {
    await ui.locate(page, `${panel} panel`);
    await page.getByRole("tab", { name: panel, selected: true }).waitFor();
    expect(await unlabelled(), panel).toEqual([]);
  }
  await press("Control+Alt+t");
  await page.getByLabel("Search operations").fill("");
  for (const { id } of await call("app.operations")) {
    await page.locator(".tool", { has: page.locator("code").getByText(id, { exact: true }) }).dispatchEvent("click");
    await dialog(page).waitFor();
    expect(await unlabelled(), id).toEqual([]);
    await dialog(page).getByRole("button", { name: "Close" }).first().dispatchEvent("click");
    await dialog(page).waitFor({ state: "detached" });
  }
});

test("Ctrl+N starts an empty project that says what to do", async () => {
  await press("Control+n");
  await app.page.getByText("The map is empty").waitFor();
  await eventually(() => app.page.locator("[aria-current=step]").innerText()).toContain("Add deposits");
});
