import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchApp } from "../support/app.js";
import {
  button,
  choose,
  countOnMap,
  countPixels,
  decodePng,
  dialog,
  drag,
  eventually,
  layerRow,
  locate,
  near,
  openSample,
  pickFromMenu,
} from "./window.js";

const [CURVE, FIRST_OVERLAY] = [near("#1f6fb5", 25), near("#1f9270", 25)];
const HIGHLIGHT = (red, green, blue) => red < 130 && green > 200 && blue > 220;

let app, page, form;

beforeAll(async () => {
  ({ page } = app = await launchApp());
  page.setDefaultTimeout(60_000);
  form = dialog(page);
});

afterAll(() => app?.close());

const text = () => form.innerText();
const field = (label) => form.getByLabel(label, { exact: true });
const chart = () => form.getByRole("img", { name: / against / });
const picture = async () => decodePng(await chart().screenshot());
const onChart = async (colour) => countPixels(await picture(), colour);
const steps = async () => (await app.call("project.state", {})).steps;

describe("gold against the distance to faults", () => {
  test("the screening ranks the evidence, and a click on the faults opens their curve", async () => {
    await openSample(app, "murchison");
    await button(page, "ρ curve").first().click();
    await form.getByRole("tab", { name: "All the evidence" }).click();
    const titles = form.getByRole("list", { name: "Evidence, strongest first" }).getByRole("button");
    await eventually(() => titles.allInnerTexts()).toEqual(["greenstone", "distance to faults"]);
    await titles.last().click();
    await eventually(text).toContain("0.0143 per km², 7.4 times the average");
    await eventually(() => field("Bandwidth as a number").inputValue()).toBe("0.824");
    await eventually(() => onChart(CURVE)).toBeGreaterThan(300);
  });

  test("the slider redraws the curve, and a rule takes over again", async () => {
    const before = (await picture()).data;
    await field("Bandwidth").fill("1");
    await eventually(text).toContain("0.0109 per km²");
    await eventually(() => field("Bandwidth as a number").inputValue()).toBe("1.65");
    await eventually(async () => (await picture()).data.equals(before)).toBe(false);
    await choose(form, "Bandwidth rule", "Silverman's rule");
    await eventually(() => field("Bandwidth as a number").inputValue()).toBe("0.824");
  });

  test("another estimator is overlaid", async () => {
    expect(await onChart(FIRST_OVERLAY)).toBe(0);
    await button(form, "Overlay").click();
    await pickFromMenu(page, "Local likelihood, ratio");
    await eventually(() => onChart(FIRST_OVERLAY)).toBeGreaterThan(40);
  });

  test("brushing lights up the map and gives shares, and the range can be kept", async () => {
    const unlit = await countOnMap(page, HIGHLIGHT);
    const { x, y } = await chart().boundingBox();
    await drag(page, [x + 20, y + 130], [x + 120, y + 130]);
    await eventually(() => field("Highlight").inputValue()).toBe("0");
    // The legend takes the chart's first rows.
    await eventually(async () => (await form.locator(".chart-brush").boundingBox()).y - y).toBeGreaterThan(25);
    await field("Highlight up to").fill("3.2");
    await eventually(() => field("Shares of the highlight").innerText()).toMatch(/^14 % of the ground holds 65.9 %/);
    await eventually(() => countOnMap(page, HIGHLIGHT)).toBeGreaterThan(unlit + 10_000);
    await button(form, "Keep as a layer").click();
    await eventually(async () => (await steps()).at(-1)).toMatchObject({
      op: "valueRange",
      params: { from: 0, to: 3.2 },
    });
    await button(form, "Clear the highlight").click();
    await eventually(text).toContain("Drag across the chart");
  });

  test("Run keeps the chosen estimator, without settings that it would ignore", async () => {
    await field("Bandwidth").fill("2");
    await choose(form, "Estimator", "Local likelihood, transform");
    await field("Span").fill("0.5");
    await button(form, "Run").click();
    await form.waitFor({ state: "detached" });
    const { params } = (await steps()).at(-1);
    expect(params).toEqual({
      points: "gold",
      covariate: expect.any(String),
      smoother: "local",
      method: "transform",
      span: 0.5,
    });
    await button(page, "Map this").click();
    await eventually(steps).toHaveLength(4);
    await layerRow(page, (await steps()).at(-1).title).waitFor();
  });
});

describe("other covariates", () => {
  test("a category shows its shares, and a constant says what to do", async () => {
    await button(page, "ρ curve").first().click();
    await choose(form, "Covariate", "area");
    await eventually(text).toMatch(/"area" is constant.*Choose a covariate that varies/);
    await choose(form, "Covariate", "greenstone");
    const row = form.getByRole("row", { name: /^true/ });
    await eventually(() => row.innerText()).toMatch(/219\s+85.9 %\s+9.22 %/);
    const unlit = await countOnMap(page, HIGHLIGHT);
    await row.click();
    await eventually(async () => (await countOnMap(page, HIGHLIGHT)) === unlit).toBe(false);
  });

  test("two covariates make a heat map", async () => {
    await form.getByRole("tab", { name: "Two covariates" }).click();
    await choose(form, "Second covariate", "y coordinate");
    await eventually(text).toMatch(/highest near .* and "y" = /);
    await eventually(() => onChart(near("#440154", 25))).toBeGreaterThan(10_000);
  });

  test("and need no choices when opened from the toolbox", async () => {
    await button(form, "Cancel").click();
    await locate(page, "rho2hat");
    await eventually(text).toMatch(/"gold" is highest near/);
  });
});
