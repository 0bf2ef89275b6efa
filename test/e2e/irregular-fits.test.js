import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { button, choose, dialog, eventually } = ui;
const app = sharedApp();
const form = () => dialog(app.page);
const result = () => app.page.locator("[data-result]");

beforeAll(async () => {
  await ui.openSample(app, "murchison");
  await app.call("steps.run", { op: "distance", params: { to: "faults" }, name: "dfault" });
  await ui.layerRow(app.page, "dfault").waitFor();
});

async function begin(label, formula) {
  await button(app.page, "Model").click();
  await form().getByLabel("Formula", { exact: true }).fill(formula);
  await form().getByLabel("Method", { exact: true }).first().selectOption({ label });
  // By key, as a message about the unknown parameter may move the box from under a click.
  await form().getByLabel("Fit as I type").press("Space");
}

async function run() {
  await button(form(), "Run").click();
  await form().waitFor({ state: "detached", timeout: 200_000 });
  const step = (await app.call("project.state")).steps.findLast(({ op }) => op !== "predict");
  return { ...step, ...(await app.call("steps.result", { id: step.id })) };
}

const shows = (text) => result().getByText(text).first().waitFor();

test("a profile is drawn with its interval", async () => {
  await begin("Find a threshold (profile likelihood)", "gold ~ I(dfault < r)");
  for (const [part, value] of Object.entries({ from: "1", to: "12", by: "0.25" }))
    await form().getByLabel(`r: ${part}`).fill(value);
  const { presentation } = await run();
  await shows(/likelihood interval runs from [\d.]+ to [\d.]+/);
  expect(presentation.charts[0].title).toBe("Profile likelihood of r");
});

test("the result offers a bootstrap, which refits the threshold too", async () => {
  await button(result(), "Bootstrap…").click();
  await form().getByLabel("Simulations").fill("20");
  const { op, fields } = await run();
  expect([op, fields.failed]).toEqual(["bootstrap", 0]);
  expect(Math.abs(fields.parameters.r.bias)).toBeLessThan(0.25);
  await shows(/perfectly sharp step/);
  await shows(/times the model's own/);
});

test("Newton's method refuses a threshold, and finds a power from the start that is offered", async () => {
  await begin("Find a rate or power (Newton’s method)", "gold ~ I(dfault < r)");
  await form().getByLabel("r: start at").fill("5");
  await form()
    .getByText(/not smooth in "r"/)
    .first()
    .waitFor();
  await form().getByLabel("Formula", { exact: true }).fill("gold ~ 1");
  await choose(form(), "Kind of number", "a power");
  await choose(form(), "Its covariate", "dfault");
  await button(form(), "Add the term").click();
  await eventually(() => form().getByLabel("power: start at").inputValue()).toBe("0.5");
  const { params, fields } = await run();
  expect([params.start, fields.converged]).toEqual([{ power: 0.5 }, true]);
  await shows(/power is estimated at [\d.]+, with a standard error/);
});

test("a local fit maps a negative coefficient and its t-value in blue", async () => {
  await begin("Local likelihood", "gold ~ dfault");
  const { name } = await run();
  await shows(/predicts left-out points/);
  const blue = (red, _, level) => level > red + 40;
  for (const [label, type] of Object.entries({ estimate: "coefficient", "t-value": "coefficientT" })) {
    await button(result(), "Coefficient maps").click();
    await ui.pickFromMenu(app.page, `dfault: ${label}`);
    await ui.layerRow(app.page, `${name}_dfault_${type}`).waitFor();
    await eventually(() => ui.layerRow(app.page, "dfault").getByRole("checkbox").isChecked()).toBe(false);
    await eventually(() => ui.countOnMap(app.page, blue)).toBeGreaterThan(10_000);
  }
});

test("the models predict the same after the project is saved and opened again", async () => {
  const counts = async (suffix) => {
    const found = [];
    for (const { name: model, op } of (await app.call("project.state")).steps) {
      if (!["profilepl", "ippm", "locppm"].includes(op)) continue;
      const params = { model, type: "count", region: [500_000, 6_800_000, 650_000, 7_000_000] };
      const { id } = await app.call("steps.run", { op: "predict", params, name: `${model}_${suffix}` });
      found.push((await app.call("steps.result", { id })).fields.estimate);
    }
    return found;
  };
  const [before, path] = [await counts("before"), join(app.folder, "fits.lodemap")];
  await app.call("project.saveAs", { path });
  await ui.open(app, "project.open", { path });
  expect(before.filter((count) => count > 10)).toHaveLength(3);
  expect(await counts("after")).toEqual(before);
});
