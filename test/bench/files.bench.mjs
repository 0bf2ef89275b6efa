// How quickly large files are written and read. Each time is that of a whole `lodemap run`, start-up included.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { LAUNCHER, ROOT, temporaryFolder } from "../support/host.js";
import { largeStudy } from "./large-study.mjs";
import { repeat, report, timed } from "./measure.mjs";

const folder = temporaryFolder();
const large = (name) => ({ path: join(dirname(largeStudy()), name), crs: "EPSG:28350" });
const murchison = Object.fromEntries(
  ["gold", "faults", "greenstone", "area"].map((name) => [name, join(ROOT, `test/data/murchison/${name}.shp`)]),
);

async function measure(what, recipe, goal) {
  const path = join(folder, "recipe.json");
  writeFileSync(path, JSON.stringify(recipe));
  const run = () => execFileSync(process.execPath, [LAUNCHER, "run", path, "--json"], { stdio: "pipe" });
  report(what, await repeat(3, () => timed(run)), goal);
}

const describing = (source) => ({ layers: { source }, steps: [{ op: "describe", as: "info", input: "source" }] });

try {
  const steps = [
    { op: "distance", as: "dfault", to: "faults" },
    { op: "ppm", as: "fit", points: "gold", formula: "~ dfault + greenstone" },
    { op: "predict", as: "map", model: "fit" },
    { op: "export", as: "file", input: "map", path: "map.tif", cellSize: 0.0728 },
  ];
  await measure(
    "Fitting Murchison and exporting 25 million cells",
    { layers: murchison, studyArea: "area", unit: "km", steps },
    30_000,
  );
  await measure("Opening a GeoTIFF of 100 million cells", describing(large("magnetics.tif")));
  await measure("Reading 100,000 lines from GeoJSON", describing(large("faults.geojson")));
  for (const extension of ["csv", "shp", "gpkg"]) {
    const path = `samples.${extension}`;
    const layers = { samples: large("samples.csv") };
    await measure(`Converting 200,000 points from CSV to .${extension}`, {
      layers,
      steps: [{ op: "export", as: "file", input: "samples", path }],
    });
    await measure("Reading them", describing(path));
  }
} finally {
  rmSync(folder, { recursive: true });
}
