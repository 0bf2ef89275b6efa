// Evidence from the samples' files to a GeoTIFF on disk. Each time is the sum of the steps', in a fresh process.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, samplePath, temporaryFolder } from "../support/host.js";
import { repeat, report } from "./measure.mjs";

const folder = temporaryFolder();

async function measure(title, setting, step, written) {
  const recipe = join(folder, "timed.json");
  const steps = [
    { ...step, as: "made" },
    { op: "export", as: "file", input: "made", ...written },
  ];
  writeFileSync(recipe, JSON.stringify({ ...setting, steps }));
  const command = [join(ROOT, "bin/lodemap.cjs"), "run", recipe, "--json"];
  const times = await repeat(5, () => {
    const { made, file } = JSON.parse(execFileSync(process.execPath, command, { stdio: "pipe" }));
    return 1000 * (made.seconds + file.seconds);
  });
  report(title, times);
}

await measure(
  "Distance to 3,252 faults, 4.1 million cells",
  {
    layers: { faults: samplePath("murchison", "faults.shp"), area: samplePath("murchison", "area.shp") },
    studyArea: "area",
  },
  { op: "distance", to: "faults" },
  { path: "distance.tif", cellSize: 180 },
);
await measure(
  "Sd in 9 × 9 cells of that raster",
  { layers: { distance: "distance.tif" } },
  { op: "focal", input: "distance", statistic: "sd", size: 9 },
  { path: "rough.tif" },
);
await measure(
  "Kriging from the nearest 24 of 640, 168,000 cells",
  {
    layers: { nests: samplePath("gorillas", "nests.shp"), slope: samplePath("gorillas", "slopeangle.tif") },
    studyArea: [580400, 674100, 586000, 678800],
  },
  { op: "interpolate", points: "nests", value: "slope", method: "kriging", neighbours: 24 },
  { path: "kriged.tif", cellSize: 12.5 },
);
rmSync(folder, { recursive: true, force: true });
