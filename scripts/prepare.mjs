// Builds the application when npm installs in a checkout, packs it, or installs it from git.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);

if (existsSync(new URL("node_modules/electron-vite", root))) await import("./build-if-stale.mjs");
else {
  // A global install from git passes -g on to its clone, which then gets no build tools. Installing them here runs this
  // script again, which builds. Electron is fetched later, where the package ends up.
  const { npm_config_prefix: _prefix, ...inherited } = process.env;
  const env = { ...inherited, npm_config_global: "false", ELECTRON_SKIP_BINARY_DOWNLOAD: "1", LODEMAP_PREPARING: "1" };
  if (process.env.LODEMAP_PREPARING) throw new Error('The build tools are missing. Run "npm ci --include=dev".');
  const npm = [process.env.npm_execpath, "ci", "--include=dev", "--no-audit", "--no-fund"];
  const { status } = spawnSync(process.execPath, npm, { cwd: fileURLToPath(root), env, stdio: ["ignore", 2, 2] });
  process.exitCode = status ?? 1;
}
