// Works the window as a user does, by roles and labels.
import { PNG } from "pngjs";
import { expect } from "vitest";

const PATIENCE = { timeout: 60_000, interval: 50 };

/** Like `expect.poll`, with time enough for a loaded machine. */
export const eventually = (read) => expect.poll(read, PATIENCE);

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const dialog = (page, name) => page.getByRole("dialog", { name });
export const layerRow = (page, name) => page.getByRole("treeitem", { name, exact: true });
export const layerNames = (page) =>
  page.getByRole("treeitem").evaluateAll((rows) => rows.map((row) => row.getAttribute("aria-label")));

export const choose = (scope, label, option) =>
  scope.getByLabel(label, { exact: true }).selectOption({ label: option });

export const clickLayer = (page, name, options) => layerRow(page, name).locator(".tree-title").click(options);

/** Follows a path of labels through an open menu. */
export async function pickFromMenu(page, ...labels) {
  for (const label of labels) await page.locator(".menu > button").getByText(label, { exact: true }).click();
}

export async function menu(page, title, ...labels) {
  await page.getByRole("menubar").getByRole("menuitem", { name: title }).click();
  await pickFromMenu(page, ...labels);
}

export async function layerMenu(page, name, label) {
  await clickLayer(page, name, { button: "right" });
  await pickFromMenu(page, label);
}

/** Runs what the locator finds first. */
export async function locate(page, text) {
  await page.keyboard.press("Control+k");
  await page.keyboard.type(text);
  await page.getByRole("listbox", { name: "Found" }).getByRole("option").first().waitFor();
  await page.keyboard.press("Enter");
}

/** Answers the open file dialog. */
export async function pickFile(page, path) {
  const name = page.getByLabel("File name");
  await name.fill(path);
  await name.press("Enter");
}

/** Opens a project by a call, and waits until the window has drawn it. */
export async function open({ page, call }, method, request) {
  await call("project.close");
  await page.locator(".welcome").waitFor();
  await call(method, request);
  await drawn(page);
}

export const openSample = (session, id) => open(session, "project.openSample", { id });

export const toast = (page, text) => page.locator(".toasts").getByText(text).waitFor();

const nextFrames = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));

/** Waits until every map's picture is complete. */
export async function drawn(page) {
  await nextFrames(page);
  await page.waitForFunction(
    () => document.querySelector(".map-view") && !document.querySelector(".map-view:not([data-drawn])"),
  );
}

/** The pixel of the window at which the main map shows a place, found from two readings of the status bar. */
export async function pixelOf(page, x, y) {
  const box = await page.locator(".map-view").first().boundingBox();
  const coordinate = page.locator(".coordinate");
  const read = async (column, row) => {
    await page.mouse.move(column, row);
    await nextFrames(page);
    return (await coordinate.innerText()).match(/-?[\d.]+/g)?.map(Number) ?? [];
  };
  const [left, right, row] = [box.x + 20, box.x + box.width - 60, box.y + box.height / 2].map(Math.round);
  let west, level, east;
  // A reading can lag behind the pointer. One that did would not be repeated by the third.
  await eventually(async () => {
    [[west, level], [east]] = [await read(left, row), await read(right, row)];
    return east > west && (await read(left, row))[0] === west;
  }).toBe(true);
  const resolution = (east - west) / (right - left);
  return [left + (x - west) / resolution, row - (y - level) / resolution];
}

export const decodePng = (bytes) => PNG.sync.read(Buffer.from(bytes));

export async function colourAt(page, [x, y]) {
  const { data } = decodePng(
    await page.screenshot({ clip: { x: Math.floor(x), y: Math.floor(y), width: 1, height: 1 } }),
  );
  return [...data.subarray(0, 3)];
}

/** How many pixels of a picture pass a test of their red, green and blue. */
export function countPixels({ data }, test) {
  let count = 0;
  for (let i = 0; i < data.length; i += 4) count += test(data[i], data[i + 1], data[i + 2]);
  return count;
}

export async function countOnMap(page, test, index = 0) {
  await drawn(page);
  return countPixels(decodePng(await page.locator(".map-view").nth(index).screenshot()), test);
}

/** A test for pixels of about this "#rrggbb". */
export function near(hex, tolerance = 12) {
  const wanted = [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));
  return (...rgb) => rgb.every((part, i) => Math.abs(part - wanted[i]) <= tolerance);
}

export async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
}

export async function clickAt(page, x, y, options) {
  await page.mouse.click(...(await pixelOf(page, x, y)), options);
}
