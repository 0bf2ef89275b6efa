import { beforeAll, expect, test } from "vitest";
import { sharedApp } from "./session.js";
import * as ui from "./window.js";

const { button, choose, dialog, eventually } = ui;
const app = sharedApp();
const form = () => dialog(app.page);
const formula = () => form().getByLabel("Formula", { exact: true });
const method = () => form().getByLabel("Method", { exact: true }).first();
const result = () => app.page.locator("[data-result]");

beforeAll(async () => {
  await ui.openSample(app, "murchison");
  await app.call("steps.run", { op: "distance", params: { to: "faults" }, name: "dfault" });
  await ui.layerRow(app.page, "dfault").waitFor();
});

async function begin(label, text) {
  await button(app.page, "Model").click();
  await form().getByLabel("Fit as I type").uncheck();
  await formula().fill(text);
  await method().selectOption({ label });
}

async function run() {
  await button(form(), "Run").click();
  await form().waitFor({ state: "detached", timeout: 200_000 });
  const step = (await app.call("project.state")).steps.at(-1);
  return { ...step, ...(await app.call("steps.result", { id: step.id })) };
}

test("the additive method makes numbers smooth, and leaving it makes them plain again", async () => {
  await begin("Additive, with smooth terms", "gold ~ dfault + greenstone");
  await eventually(() => formula().inputValue()).toBe("gold ~ s(dfault) + greenstone");
  await method().selectOption({ label: "Lasso, ridge or elastic net" });
  await eventually(() => formula().inputValue()).toBe("gold ~ dfault + greenstone");
  const { params, fields } = await run();
  expect([params.penalty, fields.path.lambda.length]).toEqual([{}, 100]);
});

test("a step reopens with its method, and can be run again by another", async () => {
  await button(result(), "Settings…").click();
  await eventually(() => method().locator(":checked").innerText()).toBe("Lasso, ridge or elastic net");
  await method().selectOption({ label: "Pixel regression" });
  await form().getByLabel("Cell size").fill("4");
  const { op, params } = await run();
  expect([op, Object.keys(params).sort()]).toEqual(["slrm", ["cellSize", "formula", "points"]]);
  expect((await app.call("project.state")).steps).toHaveLength(2);
});

test("a case-control fit will not run without controls", async () => {
  await begin("Against barren sites (case-control)", "gold ~ dfault");
  await form().getByRole("alert").getByText("This is needed.").waitFor();
  await button(form(), "Cancel").click();
});

test("a threshold is found without typing its term or its range", async () => {
  await begin("Find a threshold (profile likelihood)", "gold ~ greenstone");
  await choose(form(), "Its covariate", "dfault");
  await button(form(), "Add the term").click();
  await eventually(() => formula().inputValue()).toBe("gold ~ greenstone + I(dfault < threshold)");
  await form().getByLabel("threshold: to").fill("30");
  const { op, fields } = await run();
  expect(op).toBe("profilepl");
  expect(fields.parameters.threshold.estimate).toBeGreaterThan(1);
  expect(fields.parameters.threshold.estimate).toBeLessThan(30);
});
