// The window under a stand-in for Electron's preload, which offers an invented operation and native menus and dialogs.
import { beforeAll, expect, test } from "vitest";
import { CHARTS, OPERATION } from "../renderer/gallery.js";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { button, choose, dialog, eventually } = ui;
const app = sharedApp();
const requests = [];
const lastRequest = (method) => requests.findLast((one) => one.method === method)?.request;

async function answer(method, request) {
  requests.push({ method, request });
  if (method === "app.operations") return [...(await app.call(method)), OPERATION];
  if (method === "steps.check") return { problems: [], suggestedName: "gallery" };
  if (method === "steps.result")
    return { presentation: { summary: [], charts: CHARTS }, warnings: ["Mind the gap."], seconds: 1 };
  return app.call(method, request);
}

function preload() {
  window.lodemap = {
    call: (method, request) => window.relay(method, request),
    listen: (listener) => void (window.emit = listener),
    native: {
      setMenu: (menus) => (window.menus = menus),
      pickFiles: async (options) => ((window.picking = options), []),
      pathOf: () => "",
    },
  };
}

beforeAll(async () => {
  const { page, call } = app;
  await call("project.openSample", { id: "murchison" });
  await call("steps.run", { op: "describe", params: { input: "gold" } });
  await page.exposeFunction("relay", (method, request) =>
    answer(method, JSON.parse(JSON.stringify(request))).then(
      (value) => ({ ok: true, value }),
      ({ code, message }) => ({ ok: false, problem: { code, message } }),
    ),
  );
  await page.addInitScript(preload);
  await page.reload();
  await ui.drawn(page);
});

function chooseNative(...labels) {
  return app.page.evaluate((path) => {
    const { id } = path.reduce(({ entries }, label) => entries.find((entry) => entry.label === label), {
      entries: window.menus,
    });
    window.emit({ type: "command", id });
  }, labels);
}

test("with a native shell the page has no menu bar or file picker of its own", async () => {
  const { page } = app;
  expect(await page.getByRole("menubar").count()).toBe(0);
  await chooseNative("Layer", "Add raster layer…");
  await eventually(() => page.evaluate(() => window.picking)).toMatchObject({ mode: "open-several" });
  expect(await dialog(page).count()).toBe(0);
});

test("every shape of parameter can be filled in", async () => {
  const { page } = app;
  await chooseNative("Analysis", "Tests", "Gallery…");
  const form = dialog(page, "Gallery");
  const fill = (label, text) => form.getByLabel(label, { exact: true }).pressSequentially(text);
  await eventually(() => form.innerText()).toMatch(/Radius \(km\)[^]*How far to look\./);
  await choose(form, "Weight", "id");
  await fill("Radius", "1.5e1");
  await form.getByLabel("Smooth").uncheck();
  await choose(form, "Bandwidth: given as", "Number");
  await fill("Bandwidth", "0.05");
  await choose(form, "Region: given as", "Box");
  const corners = [await ui.pixelOf(page, 400_000, 6_800_000), await ui.pixelOf(page, 500_000, 6_900_000)];
  await button(form, "Draw on the map").click();
  await ui.drag(page, ...corners);
  await fill("At", "1, 2.5, -3");
  await form.getByRole("group", { name: "Covariates" }).getByLabel("greenstone").check();
  await form.getByRole("group", { name: "Covariates" }).getByLabel("x coordinate").check();
  await button(form, "Add to Sites").click();
  await fill("Sites 1: 1", "10");
  await fill("Sites 1: 2", "20");
  await button(form, "Add to Changes").click();
  await fill("Changes 1: name", "dfault");
  await fill("Changes 1: value", "2 * 3");
  await choose(form, "Scheme: given as", "random");
  await fill("Seed", "7");
  await form.getByText("Advanced").click();
  await fill("Extra", '{"a": [1]}');

  await eventually(() => lastRequest("steps.check").params).toEqual({
    points: "gold",
    weight: "id",
    radius: 15,
    smooth: false,
    bandwidth: 0.05,
    region: [400_000, 6_800_000, 500_000, 6_900_000].map((side) => expect.closeTo(side, -3.5)),
    at: [1, 2.5, -3],
    covariates: ["greenstone", "x"],
    sites: [[10, 20]],
    changes: { dfault: "2 * 3" },
    scheme: { kind: "random", seed: 7 },
    extra: { a: [1] },
  });
  await button(form, "Cancel").click();
});

test("every kind of mark is drawn, beside the warnings, and figures zoom", async () => {
  const { page } = app;
  await page.keyboard.press("Control+Alt+r");
  await page.getByText("Mind the gap.").waitFor();
  const charts = page.locator(".chart-canvas[data-drawn]");
  await eventually(() => charts.count()).toBe(CHARTS.length);
  const pixels = async (index, colour) =>
    ui.countPixels(ui.decodePng(await charts.nth(index).screenshot()), ui.near(colour, 6));
  const colours = [["#d2e2f0", "#1f9270"], ["#d2e2f0", "#1f6fb5"], ["#1f6fb5"], ["#4c8cc4", "#e1854c"], ["#21918c"]];
  for (const [index, wanted] of colours.entries()) {
    for (const colour of wanted) await eventually(() => pixels(index, colour)).toBeGreaterThan(40);
  }

  const before = await pixels(1, "#d2e2f0");
  await charts.nth(1).hover();
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -600);
  await page.keyboard.up("Control");
  await page.mouse.move(0, 0);
  await eventually(() => pixels(1, "#d2e2f0")).toBeGreaterThan(1.1 * before);
});
