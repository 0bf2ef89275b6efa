import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { ROOT } from "../support/app.js";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { button, choose, dialog, eventually, layerNames, layerRow, near } = ui;
const DATA = join(ROOT, "test/data");
const GOLD = near("#ffd23f");
const app = sharedApp();
const state = () => app.call("project.state");

beforeEach(() => ui.openSample(app, "murchison"));

test("rows are dragged, grouped, hidden, renamed and removed, and each change undoes", async () => {
  const { page } = app;
  await layerRow(page, "greenstone").dragTo(layerRow(page, "gold"), { targetPosition: { x: 100, y: 3 } });
  await eventually(() => layerNames(page)).toEqual(["greenstone", "gold", "faults", "area"]);

  await ui.layerMenu(page, "gold", "Put in a new group");
  await page.getByLabel("New name").fill("Evidence");
  await page.keyboard.press("Enter");
  await layerRow(page, "faults").dragTo(layerRow(page, "Evidence"));
  await eventually(() => layerNames(page)).toEqual(["greenstone", "Evidence", "faults", "gold", "area"]);
  await eventually(() => layerRow(page, "faults").getAttribute("aria-level")).toBe("2");

  await eventually(() => ui.countOnMap(page, GOLD)).toBeGreaterThan(200);
  await page.getByLabel("Show Evidence").uncheck();
  await eventually(() => ui.countOnMap(page, GOLD)).toBe(0);
  await page.keyboard.press("Control+z");
  await eventually(() => ui.countOnMap(page, GOLD)).toBeGreaterThan(200);

  await ui.clickLayer(page, "greenstone");
  await page.keyboard.press("F2");
  await page.keyboard.type("belts");
  await page.keyboard.press("Enter");
  await layerRow(page, "belts").waitFor();
  await ui.clickLayer(page, "Evidence");
  await page.keyboard.press("Control+d");
  await eventually(() => layerNames(page)).toEqual(["belts", "area"]);
  expect((await state()).layers.map(({ name }) => name).sort()).toEqual(["area", "belts"]);
  await page.keyboard.press("Control+z");
  await eventually(() => layerNames(page)).toEqual(["belts", "Evidence", "faults", "gold", "area"]);
  await page.keyboard.press("Control+Shift+z");
  await eventually(() => layerNames(page)).toEqual(["belts", "area"]);
});

test("files come from the Browser panel and by dropping; a bad one gets a message", async () => {
  const { page } = app;
  await page.keyboard.press("Control+2");
  await page.getByLabel("Folder", { exact: true }).fill(join(DATA, "awkward/crs"));
  await page.keyboard.press("Enter");
  await page.getByLabel("Filter files").fill("albers");
  await page.getByRole("option", { name: "outcrop-albers.shp" }).dblclick();
  await page.keyboard.press("Control+1");
  await layerRow(page, "outcrop_albers").or(layerRow(page, "outcrop-albers")).waitFor();

  const drop = async (files) => {
    const dataTransfer = await page.evaluateHandle((given) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of given) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    }, files);
    await page.dispatchEvent(".map-view", "drop", { dataTransfer });
  };
  await drop(
    ["shp", "shx", "dbf", "prj"].map((end) => [`mines.${end}`, [...readFileSync(join(DATA, `murchison/gold.${end}`))]]),
  );
  await layerRow(page, "mines").waitFor();
  await drop([["broken.tif", [1, 2, 3, 4]]]);
  await ui.toast(page, /broken/);
  expect((await state()).layers).toHaveLength(6);

  await drop([["collars.csv", [...Buffer.from("a,b\n500000,7000000\n")]]]);
  const form = dialog(page, "Add collars.csv");
  await choose(form, "X (easting or longitude)", "a");
  await choose(form, "Y (northing or latitude)", "b");
  await button(form, "Add layer").click();
  await layerRow(page, "collars").waitFor();
});

test("the import dialog shows what was understood of a table, and takes corrections", async () => {
  const { page } = app;
  const path = join(app.folder, "samples.csv");
  await app.call("files.write", {
    path,
    bytes: new TextEncoder().encode("name;a;b;Au\nNorth;117,5;-27,25;1,5\nSouth;117,25;-28,5;0,25\n"),
  });
  await page.keyboard.press("Control+Shift+t");
  await ui.pickFile(page, path);
  const form = dialog(page, "Add samples.csv");
  await form.getByRole("alert").waitFor();
  await eventually(() => button(form, "Add layer").isDisabled()).toBe(true);
  await choose(form, "Separator", "Semicolon");
  await choose(form, "X (easting or longitude)", "a");
  await choose(form, "Y (northing or latitude)", "b");
  await button(form, "Find…").click();
  await page.keyboard.type("4283");
  await page.getByRole("option", { name: "GDA94 EPSG:4283" }).dblclick();
  await form.getByText(/2 points, x 117.25 to 117.5/).waitFor();
  await eventually(() => form.getByLabel("Decimal mark").locator(":checked").innerText()).toBe(
    "Comma (1,5) (detected)",
  );
  await eventually(() => form.getByRole("row", { name: "South" }).innerText()).toContain("0.25");
  await button(form, "Add layer").click();

  await layerRow(page, "samples").waitFor();
  expect((await state()).layers.at(-1).source).toEqual({ path, delimiter: ";", x: "a", y: "b", crs: "EPSG:4283" });
  // gdaltransform puts 117.5° E, 27.25° S here in MGA zone 50.
  await ui.drawn(page);
  expect(near("#35c4e8", 40)(...(await ui.colourAt(page, await ui.pixelOf(page, 549_498, 6_985_776))))).toBe(true);
});

test("the study area comes from an extent, a drawn box or a drawn polygon", async () => {
  const { page } = app;
  await button(page, "Set the study area…").click();
  await choose(page, "Take it from", "An extent");
  await page.getByLabel("East").fill("100");
  await button(page, "Set study area").click();
  await dialog(page).getByText("west less than east").waitFor();
  await page.getByLabel("East").fill("600000");
  await button(page, "Set study area").click();
  await eventually(async () => (await state()).studyBox[2]).toBe(600_000);

  const corners = [await ui.pixelOf(page, 450_000, 6_800_000), await ui.pixelOf(page, 550_000, 6_900_000)];
  await button(page, "Set the study area…").click();
  await button(page, "Draw a box").click();
  await ui.drag(page, ...corners);
  const inTensOfKilometres = async () => (await state()).studyBox.map((side) => Math.round(side / 10_000));
  await eventually(inTensOfKilometres).toEqual([45, 680, 55, 690]);

  const apex = await ui.pixelOf(page, 500_000, 7_000_000);
  await button(page, "Set the study area…").click();
  await button(page, "Draw a polygon").click();
  for (const corner of [...corners, apex]) await page.mouse.click(...corner);
  await page.keyboard.press("Enter");
  await eventually(inTensOfKilometres).toEqual([45, 680, 55, 700]);
  await layerRow(page, "study_area").getByRole("img", { name: "The study area" }).waitFor();
});

test.each([
  ["points", 3],
  ["lines", 1],
  ["polygons", 1],
])("%s are drawn, moved and deleted in a scratch layer", async (kind, count) => {
  const { page } = app;
  const places = [
    [400_000, 7_000_000],
    [450_000, 7_000_000],
    [430_000, 7_050_000],
    [400_000, 6_950_000],
  ];
  const [a, b, c, moved] = await Array.fromAsync(places, (place) => ui.pixelOf(page, ...place));
  const info = async () => (await state()).layers.at(-1).info;
  await ui.menu(page, "Layer", "New scratch layer", `New scratch layer of ${kind}`);
  await page
    .locator(".map-hint")
    .getByText(/^Click to/)
    .waitFor();
  for (const pixel of [a, b, c]) await page.mouse.click(...pixel);
  await page.mouse.click(...moved, { button: "right" });
  await eventually(async () => (await info()).count).toBe(count);
  const extent = async () => (await info()).extent.map((side) => Math.round(side / 10_000));
  expect(await extent()).toEqual([40, 700, 45, 705]);

  await button(page, "Move vertices").click();
  await ui.drawn(page);
  await ui.drag(page, a, moved);
  await eventually(extent).toEqual([40, 695, 45, 705]);
  await button(page, "Delete features").click();
  await ui.drawn(page);
  await page.mouse.click(...b);
  await eventually(async () => (await info()).count).toBe(count - 1);
  await page.keyboard.press("Control+z");
  await eventually(async () => (await info()).count).toBe(count);
  await button(page, "Done").click();
});

test("a scratch layer's attributes are edited in its table, and outlast the next stroke", async () => {
  const { page } = app;
  const features = () => state().then(({ layers }) => layers.at(-1).source.geojson.features);
  await ui.menu(page, "Layer", "New scratch layer", "New scratch layer of points");
  await page.getByText("Click to add a point.").waitFor();
  await ui.clickAt(page, 400_000, 7_000_000);
  await page.keyboard.press("F6");
  await page.getByRole("gridcell", { name: "1", exact: true }).click();
  await button(page, "Edit the attributes of the selected rows").click();
  await button(page, "Add a field").click();
  await page.getByLabel("Name of field 2").fill("Au");
  await page.getByLabel("Value of Au").fill("2.5");
  await button(page, "Apply").click();
  await page.getByRole("gridcell", { name: "2.5" }).waitFor();
  await ui.drawn(page);
  await ui.clickAt(page, 450_000, 7_000_000);
  await eventually(async () => (await features()).map(({ properties }) => properties)).toEqual([
    { id: 1, Au: 2.5 },
    { id: 2 },
  ]);
});
