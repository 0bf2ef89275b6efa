import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/app.js";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { button, choose, dialog, eventually, layerNames, near } = ui;
const app = sharedApp();
const inFolder = (...names) => join(app.folder, ...names);
const banner = () => app.page.locator(".banners");
const comeBack = () => app.page.evaluate(() => window.dispatchEvent(new Event("focus")));
const steps = async () => (await app.call("project.state")).steps;

async function openByDialog(path) {
  await app.page.keyboard.press("Control+o");
  await ui.pickFile(app.page, path);
}

test("a recipe opens as a project", async () => {
  cpSync(join(ROOT, "test/data/murchison"), inFolder("data"), { recursive: true });
  const layers = Object.fromEntries(["area", "faults", "gold", "greenstone"].map((name) => [name, `data/${name}.shp`]));
  const recipe = [
    { op: "distance", as: "dfault", to: "faults" },
    { op: "calculate", as: "near", expression: "dfault < 15" },
    { op: "summarise", as: "ground", input: "near" },
  ];
  writeFileSync(inFolder("study.json"), JSON.stringify({ layers, studyArea: "area", unit: "km", steps: recipe }));
  await openByDialog(inFolder("study.json"));
  await eventually(() => layerNames(app.page)).toEqual(["gold", "faults", "near", "dfault", "greenstone", "area"]);
  await eventually(async () => (await steps()).every(({ stale }) => !stale)).toBe(true);
});

test("History reopens a step; what depends on it goes stale and off the map, and one click runs it again", async () => {
  const { page } = app;
  const NEAR = near("#8f62c4");
  const before = (await steps())[2].summary;
  await eventually(() => ui.countOnMap(page, NEAR)).toBeGreaterThan(500);
  await page.keyboard.press("Control+Alt+h");
  await button(page, "Settings of dfault").click();
  await eventually(() => page.getByLabel("Features", { exact: true }).locator(":checked").innerText()).toBe("faults");
  await choose(page, "Features", "gold");
  await button(dialog(page), "Run").click();
  await banner().getByText('"near" and "ground" are out of date.').waitFor();
  await eventually(() => page.getByRole("table", { name: "Steps" }).getByText("out of date").count()).toBe(2);
  await eventually(() => ui.countOnMap(page, NEAR)).toBe(0);

  await button(banner(), "Run again").click();
  await banner().getByText("out of date").waitFor({ state: "detached" });
  await eventually(() => ui.countOnMap(page, NEAR)).toBeGreaterThan(500);
  expect((await steps())[2].summary).not.toEqual(before);

  await button(page, "Export as recipe…").click();
  await ui.pickFile(page, inFolder("again"));
  await ui.toast(page, "again.json");
  expect(JSON.parse(readFileSync(inFolder("again.json"))).steps[0]).toEqual({
    op: "distance",
    as: "dfault",
    to: "gold",
  });
});

test("a long job shows its progress and is cancelled, leaving nothing behind", async () => {
  const { page, call } = app;
  const outcome = call("steps.run", { op: "envelope", params: { points: "gold", nsim: 9999 } }).catch(
    (problem) => problem,
  );
  await button(page, "Jobs").click();
  const job = page.getByRole("table", { name: "Jobs" }).getByRole("row").first();
  await job.getByRole("progressbar").waitFor();
  await job.getByRole("button", { name: "Cancel" }).click();
  await job.getByText("Cancelled").waitFor();
  expect((await outcome).code).toBe("cancelled");
  expect(await steps()).toHaveLength(3);
});

test("moved sources ask to be relinked, and finding one finds its neighbours", async () => {
  const { page } = app;
  await page.keyboard.press("Control+Shift+s");
  await ui.pickFile(page, inFolder("study"));
  await ui.toast(page, "study.lodemap");
  renameSync(inFolder("data"), inFolder("moved"));
  await comeBack();
  await button(banner(), "Relink…").click();
  await ui.pickFile(page, inFolder("moved", "area.shp"));
  await banner().getByRole("alert").waitFor({ state: "detached" });
  await eventually(() => ui.countOnMap(page, near("#ffd23f"))).toBeGreaterThan(300);
});

test("a changed source is noticed", async () => {
  for (const end of ["shp", "shx", "dbf"])
    cpSync(inFolder("moved", `area.${end}`), inFolder("moved", `greenstone.${end}`));
  await comeBack();
  await banner().getByText('"greenstone" changed on disk').waitFor();
  await button(banner(), "Accept").click();
  await banner().getByText("changed on disk").waitFor({ state: "detached" });
});

test("a packed project opens with no sources beside it", async () => {
  const { page } = app;
  await ui.menu(page, "Project", "Pack the sources into the project");
  await ui.toast(page, "can be handed over");
  await ui.menu(page, "Project", "Close project");
  await page.locator(".welcome").waitFor();
  mkdirSync(inFolder("elsewhere"));
  renameSync(inFolder("study.lodemap"), inFolder("elsewhere", "study.lodemap"));
  rmSync(inFolder("moved"), { recursive: true });
  await openByDialog(inFolder("elsewhere", "study.lodemap"));
  await eventually(() => ui.countOnMap(page, near("#ffd23f"))).toBeGreaterThan(300);
  expect(await banner().getByRole("alert").count()).toBe(0);
});

test("a damaged project gets a message, and the open one stays", async () => {
  const { page } = app;
  writeFileSync(inFolder("torn.lodemap"), readFileSync(inFolder("elsewhere", "study.lodemap")).subarray(0, 5000));
  await openByDialog(inFolder("torn.lodemap"));
  await ui.toast(page, /torn\.lodemap.*damaged/);
  await eventually(() => layerNames(page)).toContain("gold");
});

test("records of the window that cannot be read give way to defaults", async () => {
  const { page, call } = app;
  const { path, layers } = await call("project.state");
  await ui.menu(page, "Project", "Close project");
  await page.locator(".welcome").waitFor();
  await call("project.open", { path });
  const styles = Object.fromEntries(
    layers.map(({ id }) => [`style:${id}`, { colour: 7, size: "big", symbols: "future" }]),
  );
  await ui.drawn(page);
  const records = { ...styles, tree: [null, { id: 3 }], layout: { grid: 1 }, camera: "here", bookmarks: {} };
  await call("project.setView", { records });
  await ui.open(app, "project.open", { path });
  await eventually(() => layerNames(page)).toHaveLength(6);
  await eventually(() => ui.countOnMap(page, near("#ffd23f"))).toBeGreaterThan(300);
});
