// Simulation and checking, cold: the sum of a recipe's steps, each run in a fresh process.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, temporaryFolder } from "../support/host.js";
import { repeat, report } from "./measure.mjs";

/** Makes the steps time themselves by the processor time of their thread, which a busy machine disturbs less. */
const PROCESSOR_CLOCK =
  "data:text/javascript,performance.now = () => Object.values(process.threadCpuUsage()).reduce((a, b) => a + b) / 1000";

const layersOf = (study, ...files) =>
  Object.fromEntries(files.map((file) => [file.split(".")[0], join(ROOT, "test/data", study, file)]));
const onTrees = (...steps) => ({
  layers: layersOf("bei", "trees.csv", "elev.tif", "grad.tif"),
  studyArea: [0, 0, 1000, 500],
  steps: [{ op: "ppm", as: "fit", points: "trees", formula: "~ elev + grad", quadrature: { nd: 128 } }, ...steps],
});

const JOBS = {
  "Envelope of L, 39 patterns of 647 points in a polygon": {
    layers: layersOf("gorillas", "nests.shp", "area.shp"),
    studyArea: "area",
    steps: [{ op: "envelope", as: "l", points: "nests", fun: "L", nsim: 39, fixCount: true }],
  },
  "A fit, then inhomogeneous K and g of 3,604 points": onTrees(
    { op: "kfunction", as: "k", points: "trees", intensity: "fit" },
    { op: "pcf", as: "g", points: "trees", intensity: "fit" },
  ),
  "A fit, then 500 patterns of 3,604 points": onTrees({ op: "simulate", as: "sims", intensity: "fit", nsim: 500 }),
  "A fit to the Murchison gold, then checkModel": {
    layers: layersOf("murchison", "gold.shp", "faults.shp", "greenstone.shp", "area.shp"),
    studyArea: "area",
    steps: [
      { op: "distance", as: "dfault", to: "faults" },
      { op: "ppm", as: "fit", points: "gold", formula: "~ dfault + greenstone" },
      { op: "checkModel", as: "check", model: "fit" },
    ],
  },
};

const folder = temporaryFolder();
const path = join(folder, "recipe.json");

function milliseconds(...options) {
  const command = [...options, join(ROOT, "bin/lodemap.cjs"), "run", path, "--json"];
  const output = JSON.parse(execFileSync(process.execPath, command, { stdio: "pipe" }));
  return 1000 * Object.values(output).reduce((total, { seconds }) => total + seconds, 0);
}

try {
  for (const [title, recipe] of Object.entries(JOBS)) {
    writeFileSync(path, JSON.stringify(recipe));
    report(title, await repeat(3, () => milliseconds()));
    report("  in processor time", await repeat(3, () => milliseconds("--import", PROCESSOR_CLOCK)));
  }
} finally {
  rmSync(folder, { recursive: true });
}
