import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { button, eventually, near } = ui;
const app = sharedApp();
const grid = () => app.page.getByRole("grid");
const count = () => app.page.locator(".table-count").innerText();
const rowTexts = async () => (await grid().getByRole("row").allInnerTexts()).slice(1).map((row) => row.split("\n"));

test("the selection is shared by the map and the table, and copies", async () => {
  const { page, call } = app;
  await ui.openSample(app, "murchison");
  await ui.clickLayer(page, "gold");
  await page.keyboard.press("F6");
  await grid().getByRole("row").nth(2).click();
  await grid()
    .getByRole("row")
    .nth(4)
    .click({ modifiers: ["Shift"] });
  await eventually(() => count()).toBe("255 rows, 3 selected");
  await eventually(() => ui.countOnMap(page, near("#00c8ff"))).toBeGreaterThan(20);
  await page.keyboard.press("Control+c");
  await ui.toast(page, "Copied 3 rows.");
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toMatch(/^id\s+2\s+3\s+4$/);

  // No deposit lies near an edge of this box.
  const box = [360_000, 6_900_000, 470_000, 6_990_000];
  const { xy } = await call("data.geometry", { name: "gold" });
  const inside = [...Array(255).keys()].filter((i) =>
    [0, 1].every((k) => xy[2 * i + k] > box[k] && xy[2 * i + k] < box[k + 2]),
  );
  expect(inside.length).toBeGreaterThan(0);
  await button(page, "Select features").click();
  await ui.drag(page, await ui.pixelOf(page, box[0], box[1]), await ui.pixelOf(page, box[2], box[3]));
  await button(page, "Show only the selected rows").click();
  await eventually(async () => (await rowTexts()).map(([row]) => row - 1)).toEqual(inside);
  await page.keyboard.press("Control+Shift+a");
  await eventually(() => ui.countOnMap(page, near("#00c8ff"))).toBe(0);
});

test("a million rows scroll to their end, sort and filter, with only a screenful in the page", async () => {
  const { page, call } = app;
  const path = join(app.folder, "soils.csv");
  // 7919 is prime to a million, so `grade` takes each value below a million once.
  const rows = Array.from({ length: 1e6 }, (_, i) => `${i % 1000},${Math.floor(i / 1000)},${(i * 7919) % 1e6}`);
  writeFileSync(path, `x,y,grade\n${rows.join("\n")}\n`);
  await ui.open(app, "project.new");
  await call("layers.add", { source: { path } });
  await page.keyboard.press("F6");
  await grid().getByRole("gridcell").first().waitFor();
  await eventually(() => count()).toBe("1,000,000 rows");

  await grid().evaluate((element) => element.scrollTo(0, element.scrollHeight / 2));
  await eventually(async () => {
    const [row, , , grade] = (await rowTexts())[0];
    return Math.abs(row - 500_000) < 100 && Number(grade) === ((row - 1) * 7919) % 1e6;
  }).toBe(true);
  await grid().press("End");
  await eventually(async () => (await rowTexts()).at(-1)).toEqual(["1000000", "999", "999", "992081"]);
  expect((await rowTexts()).length).toBeLessThan(20);

  await button(grid(), "grade").click();
  await eventually(async () => (await rowTexts()).at(-1).at(-1)).toBe("999999");
  const filter = page.getByLabel("Filter", { exact: true });
  await filter.fill("grad < 3");
  await page.getByRole("alert").getByText('Did you mean "grade"?').waitFor();
  await filter.fill("grade < 3");
  await eventually(async () => (await rowTexts()).map((row) => row.at(-1))).toEqual(["0", "1", "2"]);
  await eventually(() => count()).toBe("3 of 1,000,000 rows, 1 selected");
});
