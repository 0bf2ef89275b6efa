// Builds the application unless out/ is newer than all that goes into it.
import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const SOURCES = [
  "core",
  "docs",
  "main",
  "preload",
  "renderer",
  "scripts",
  "resources/icon.svg",
  "electron.vite.config.ts",
  "package.json",
  "package-lock.json",
];
const OUTPUTS = ["out/main/cli.js", "out/preload/index.cjs", "out/renderer/index.html"];

/** A folder's own time counts too, since that is all that a deleted file leaves. */
function lastChange(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  return Math.max(stats.mtimeMs, ...readdirSync(path).map((name) => lastChange(join(path, name))));
}

const changed = Math.max(...SOURCES.map((path) => lastChange(join(root, path))));
const built = Math.min(...OUTPUTS.map((path) => lastChange(join(root, path))));

if (changed > built) {
  console.error("Building Lodemap…");
  const builder = join(root, "node_modules/electron-vite/bin/electron-vite.js");
  // Standard output stays clean for `npm start -- run recipe.json --json`.
  const { status } = spawnSync(process.execPath, [builder, "build", "--logLevel", "warn"], {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
  process.exitCode = status ?? 1;
}
