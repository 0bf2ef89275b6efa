import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { button, countOnMap, eventually, near } = ui;
const app = sharedApp({ viewport: { width: 1920, height: 1080 }, colorScheme: "dark" });
const PALE = near("#ffffcc", 3);
const scale = () => app.page.locator(".scale").innerText();

beforeAll(() => ui.openSample(app, "murchison-worked"));

test("Identify gives every visible layer's value at the click", async () => {
  const { page, call } = app;
  await page.keyboard.press("Control+Shift+i");
  await ui.clickAt(page, 577_500, 7_014_500);
  const panel = page.locator(".identify");
  await panel.getByText("dfault").waitFor();
  const text = await panel.innerText();
  expect(text).toMatch(/gold\s+nothing here[^]*prospectivity\s+0\.01\d+[^]*greenstone\s+1 feature/);
  const [{ value }] = await call("data.identify", { names: ["dfault"], x: 577_500, y: 7_014_500, tolerance: 0 });
  // A pixel is 0.44 km wide.
  expect(Math.abs(Number(/dfault\s+([\d.]+) km/.exec(text)[1]) - value)).toBeLessThan(0.7);
});

test("lines and areas are measured", async () => {
  const { page } = app;
  const places = [
    [400_000, 6_800_000],
    [550_000, 6_800_000],
    [550_000, 7_000_000],
  ];
  const pixels = await Array.fromAsync(places, (place) => ui.pixelOf(page, ...place));
  for (const [keys, unit, truth] of [
    ["Control+Shift+m", "km", 350],
    ["Control+Shift+j", "km²", 15_000],
  ]) {
    await page.keyboard.press(keys);
    for (const pixel of pixels) await page.mouse.click(...pixel);
    await page.keyboard.press("Enter");
    const [number, shownUnit] = (await page.locator(".measurement").innerText()).split(" ");
    expect(shownUnit).toBe(unit);
    expect(Math.abs(number.replace(",", "") / truth - 1)).toBeLessThan(0.01);
  }
  await page.keyboard.press("Escape");
  await eventually(() => button(page, "Pan").getAttribute("aria-pressed")).toBe("true");
});

test("a bookmark returns to its place", async () => {
  const { page } = app;
  await button(page, "Zoom in").click();
  const close = await scale();
  await page.keyboard.press("Control+b");
  await page.keyboard.type("Cue district");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Control+Shift+f");
  await eventually(scale).not.toBe(close);
  await ui.locate(page, "cue");
  await eventually(scale).toBe(close);
  await page.keyboard.press("Control+Shift+f");
});

test("the swipe uncovers what lies under a layer", async () => {
  const { page } = app;
  const whole = await countOnMap(page, PALE);
  await ui.clickLayer(page, "prospectivity");
  await button(page, "Swipe the active layer").click();
  await eventually(() => countOnMap(page, PALE)).toBeLessThan(0.8 * whole);
  const bar = page.getByRole("slider", { name: "Swipe prospectivity" });
  for (let press = 0; press < 10; press++) await bar.press("ArrowRight");
  await eventually(() => countOnMap(page, PALE)).toBeGreaterThan(0.95 * whole);
  await button(page, "Swipe the active layer").click();
});

test("the exported picture is the view, with its grid, scale bar, north arrow and legend", async () => {
  const { page } = app;
  await ui.menu(page, "View", "Decorations", "Coordinate grid");
  await ui.drawn(page);
  const onScreen = ui.decodePng(await page.locator(".map-view").screenshot());
  await button(page, "Export the map as PNG…").click();
  await ui.pickFile(page, join(app.folder, "view"));
  await ui.toast(page, "view.png");
  const saved = ui.decodePng(readFileSync(join(app.folder, "view.png")));
  expect(Math.abs(saved.width - onScreen.width) + Math.abs(saved.height - onScreen.height)).toBeLessThan(3);
  for (const colour of ["#ffffcc", "#ffd23f", "#dde2e8", "#20242a"]) {
    const [got, wanted] = [saved, onScreen].map((picture) => ui.countPixels(picture, near(colour, 8)));
    expect(wanted).toBeGreaterThan(100);
    expect(Math.abs(got / wanted - 1), colour).toBeLessThan(0.25);
  }

  const INK = near("#dde2e8", 8);
  for (const name of ["Coordinate grid", "Scale bar", "North arrow", "Legend on the map"]) {
    const before = await countOnMap(page, INK);
    await ui.menu(page, "View", "Decorations", name);
    await eventually(() => countOnMap(page, INK)).toBeLessThan(before);
  }
});

test("a second view shows its own layers, and moves with the first until it is unlinked", async () => {
  const { page } = app;
  await ui.layerMenu(page, "dfault", "Show in a new map view");
  const FAR = near("#225ea8", 20);
  await eventually(() => countOnMap(page, FAR, 1)).toBeGreaterThan(1000);
  expect(await countOnMap(page, FAR, 0)).toBe(0);

  await page.getByRole("application", { name: "Map", exact: true }).focus();
  await button(page, "Zoom in").click({ clickCount: 3 });
  await eventually(() => countOnMap(page, FAR, 1)).toBe(0);
  await button(page, "Move with the main map").click();
  await page.getByRole("application", { name: "Map", exact: true }).focus();
  await page.keyboard.press("Control+Shift+f");
  await eventually(() => countOnMap(page, PALE, 0)).toBeGreaterThan(10_000);
  expect(await countOnMap(page, FAR, 1)).toBe(0);
});
