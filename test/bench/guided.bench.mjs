// Guided mapping from the raw files, each run in a fresh process. Set LODEMAP_CLONCURRY to the folder of that study.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { ROOT, samplePath, temporaryFolder } from "../support/host.js";
import { repeat, report, timed } from "./measure.mjs";

const folder = temporaryFolder();

async function measure(title, setting, points, evidence, goal) {
  const path = join(folder, "recipe.json");
  const steps = [{ op: "prospect", as: "guided", points, evidence }];
  writeFileSync(path, JSON.stringify({ ...setting, unit: "km", steps }));
  let result;
  const once = () => {
    const args = [join(ROOT, "bin/lodemap.cjs"), "run", path, "--json"];
    result = JSON.parse(execFileSync(process.execPath, args, { stdio: "pipe", maxBuffer: 2 ** 28 })).guided;
  };
  report(`${title}, the whole command`, await repeat(3, () => timed(once)), goal);
  console.log(`    AUC ${result.auc.toFixed(3)} by ${result.chosen}`);
}

const names = ["gold", "faults", "greenstone", "area"];
const layers = Object.fromEntries(names.map((name) => [name, samplePath("murchison", `${name}.shp`)]));
await measure("Murchison", { layers, studyArea: "area" }, "gold", ["faults", "greenstone"], 10_000);

const cloncurry = process.env.LODEMAP_CLONCURRY;
if (cloncurry) {
  const grids = {
    dbreccia: resolve(cloncurry, "dbreccia.tif"),
    faultdensity: resolve(cloncurry, "faultdensity.tif"),
    stratno: { path: resolve(cloncurry, "stratno.tif"), categorical: true },
    fault2: { path: resolve(cloncurry, "fault2.tif"), categorical: true },
  };
  const setting = { layers: { deposits: resolve(cloncurry, "deposits.shp"), ...grids }, studyArea: "dbreccia" };
  await measure("Cloncurry", setting, "deposits", Object.keys(grids), 60_000);
} else console.log("  Cloncurry is skipped: LODEMAP_CLONCURRY does not name its folder.");
rmSync(folder, { recursive: true, force: true });
