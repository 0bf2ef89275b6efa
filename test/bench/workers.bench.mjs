// How quickly the application answers a window, alone and while it is busy.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { connectClient, startHost, temporaryFolder } from "../support/host.js";
import { largeStudy } from "./large-study.mjs";
import { repeat, report, timed } from "./measure.mjs";

const home = temporaryFolder();
const recipe = largeStudy();
const host = await startHost({ home });
const { call } = await connectClient(host.url);
const timeOf = (method, request) => timed(() => call(method, request));
const tile = (name, box) => ["data.tile", { source: { name }, box, width: 256, height: 256 }];

async function largeLayers() {
  await call("app.operations");
  report("Reading the large study", [await timeOf("project.open", { path: recipe })]);
  const { studyBox } = await call("project.state");
  report("Statistics of its raster", [await timeOf("data.statistics", { name: "magnetics" })]);
  report("One tile of the whole raster", [await timeOf(...tile("magnetics", studyBox))]);
  report("Its 200,000 points, to the window", await repeat(5, () => timeOf("data.geometry", { name: "samples" })));
  const sort = { field: "grade", descending: true };
  report("Sorting them", await repeat(5, () => timeOf("data.order", { name: "samples", sort })));
  const click = {
    names: ["samples", "faults", "magnetics"],
    x: studyBox[0] + 5000,
    y: studyBox[1] + 5000,
    tolerance: 500,
  };
  report("Identify in all three layers", await repeat(5, () => timeOf("data.identify", click)));
}

async function whileBusy() {
  await call("project.openSample", { id: "murchison-worked" });
  const { studyBox } = await call("project.state");
  const slide = (i) => {
    const params = { points: "gold", covariate: "dfault", adjust: 1 + i / 50 };
    return timeOf("steps.preview", { op: "rhohat", params, channel: "slider" });
  };
  await slide(0);
  report("A tile of the Murchison prediction", await repeat(9, () => timeOf(...tile("prospectivity", studyBox))));
  report("A step of the ρ curve's slider", await repeat(21, slide), 50);
  const tiles = Promise.all(Array.from({ length: 100 }, () => call(...tile("prospectivity", studyBox))));
  report("The same behind 100 waiting tiles", await repeat(21, slide), 50);
  await tiles;

  const saves = [];
  async function cancel(i) {
    const params = { input: "prospectivity", path: join(home, "large.tif"), cellSize: 0.025 };
    const ended = call("steps.run", { op: "export", params }).catch(({ code }) => code);
    await pause(1000);
    saves.push(await timeOf("project.setView", { records: { i } }));
    const { id } = (await call("jobs.list")).at(-1);
    return timed(async () => {
      await call("jobs.cancel", { id });
      if ((await ended) !== "cancelled") throw new Error("The export ended before it was cancelled.");
    });
  }
  report("Cancelling a long export", await repeat(5, cancel), 1000);
  report("Saving a change during it", saves);
}

try {
  await largeLayers();
  await whileBusy();
} finally {
  await host.stop();
  rmSync(home, { recursive: true, force: true });
}
