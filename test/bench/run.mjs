// Runs each *.bench.mjs here, or those whose names hold one of the arguments, each in a process of its own.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism, cpus, loadavg } from "node:os";
import { join } from "node:path";

const wanted = process.argv.slice(2);
const all = readdirSync(import.meta.dirname).filter((name) => name.endsWith(".bench.mjs"));
const chosen = all.filter((name) => wanted.length === 0 || wanted.some((part) => name.includes(part)));
if (chosen.length === 0) {
  console.error(`No benchmark matches. There are: ${all.join(", ")}.`);
  process.exit(1);
}

const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}`;
console.log(`${machine}, Node ${process.versions.node}, load ${loadavg()[0].toFixed(1)}`);
for (const name of chosen) {
  console.log(`\n${name}`);
  if (spawnSync(process.execPath, [join(import.meta.dirname, name)], { stdio: "inherit" }).status !== 0)
    process.exitCode = 1;
}
