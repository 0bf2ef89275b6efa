// Runs a recipe in a fresh process, as `lodemap run` does when it starts its own Node.
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, temporaryFolder } from "../support/host.js";

const { environment, flags } = JSON.parse(readFileSync(join(ROOT, "bin/memory-settings.json"), "utf8"));
/** Makes the process say what it used, on all its threads. */
const USAGE = 'data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))';

export const csv = (header, rows) => [header, ...rows.map((row) => row.join(","))].join("\n");

/** `tables` maps names of layers to their text. Gives the results, the peak memory, and the whole command's times. */
export function runRecipe({ layers = {}, ...recipe }, tables = {}) {
  const folder = temporaryFolder();
  try {
    for (const [name, text] of Object.entries(tables)) writeFileSync(join(folder, `${name}.csv`), text);
    const own = Object.fromEntries(Object.keys(tables).map((name) => [name, `${name}.csv`]));
    writeFileSync(join(folder, "recipe.json"), JSON.stringify({ ...recipe, layers: { ...layers, ...own } }));
    const command = [...flags, "--import", USAGE, join(ROOT, "out/main/cli.js"), "run", "recipe.json", "--json"];
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(process.execPath, command, {
      cwd: folder,
      env: { ...environment, ...process.env },
      encoding: "utf8",
      maxBuffer: 2 ** 29,
    });
    const seconds = (performance.now() - start) / 1000;
    if (status !== 0) throw new Error(stderr);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.trim().split("\n").at(-1));
    const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
    return { output: JSON.parse(stdout), megabytes: maxRSS / 1024, seconds, cpuSeconds };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
