import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchApp, temporaryFolder } from "../support/app.js";
import { murchison } from "../support/recipes.js";
import { button, choose, countOnMap, dialog, drag, drawn, eventually, locate, near, pixelOf } from "./window.js";

const SIMULATED = near("#d6249f", 30);
const folder = temporaryFolder();
let app, page, form;

const steps = async () => (await app.call("project.state")).steps;
const tab = (name) => form.getByRole("tab", { name }).click();
const onTheMap = () => form.getByRole("status", { name: "On the map" }).innerText();

beforeAll(async () => {
  const recipe = {
    ...murchison,
    steps: [
      { op: "distance", as: "dfault", to: "faults" },
      { op: "ppm", as: "fit", points: "gold", formula: "~ dfault + greenstone" },
    ],
  };
  writeFileSync(join(folder, "study.json"), JSON.stringify(recipe));
  app = await launchApp({ project: join(folder, "study.json") });
  page = app.page;
  form = dialog(page, "Simulate patterns");
});

afterAll(async () => {
  await app?.close();
  rmSync(folder, { recursive: true });
});

test("a model's patterns are stepped through on the map, beside the deposits", async () => {
  await eventually(async () => (await steps()).filter(({ stale }) => !stale).length).toBe(2);
  await locate(page, "fit");
  await button(page, "Simulate").click();
  await eventually(onTheMap).toMatch(/\d+ simulated points, beside the 255 real ones of “gold”/);
  await eventually(() => countOnMap(page, SIMULATED)).toBeGreaterThan(500);
  const [first, pixels] = [await onTheMap(), await countOnMap(page, SIMULATED)];
  await button(form, "Next pattern").click();
  await eventually(() => countOnMap(page, SIMULATED)).not.toBe(pixels);
  await button(form, "Previous pattern").click();
  await eventually(onTheMap).toBe(first);
});

test("a drawn box gets the distribution of its count", async () => {
  await tab("Counts in a region");
  await button(form, "Count in: draw a box").click();
  await drawn(page);
  await drag(page, await pixelOf(page, 540_000, 7_020_000), await pixelOf(page, 640_000, 6_930_000));
  await form.getByRole("img", { name: "Count in the box" }).waitFor();
  await eventually(() => form.innerText()).toMatch(/In the box the patterns have \d+.*"gold" has \d+ points there/);
});

test("the envelope shows that gold is more clustered than the model", async () => {
  await tab("Envelope");
  await button(form, "Compute").click();
  await form.getByRole("img", { name: "L function" }).waitFor();
  await eventually(() => form.innerText()).toMatch(/"gold" lies above it .* clustering/);
});

test("explored ground keeps its deposits, and the pattern shown becomes a layer", async () => {
  await tab("Realisations");
  await choose(form, "Known points to keep", "Those in explored ground");
  await choose(form, "Explored ground", "greenstone");
  await eventually(onTheMap).toMatch(/and 219 kept/);
  await choose(form, "Count", "Fixed");
  await form.getByLabel("Points", { exact: true }).fill("100");
  await form.getByText(/counts the 219 kept points too/).waitFor();
  await choose(form, "Count", "Random");
  await eventually(onTheMap).toMatch(/and 219 kept/);
  await button(form, "Next pattern").click();
  await form.getByText("2 of 500").waitFor();
  const simulated = Number((await onTheMap()).match(/\d+/)[0]);
  await button(form, "Add to the project").click();
  await form.waitFor({ state: "detached" });
  expect((await steps()).at(-1)).toMatchObject({
    op: "simulate",
    params: { realisation: 2 },
    info: { count: 219 + simulated },
  });
});
