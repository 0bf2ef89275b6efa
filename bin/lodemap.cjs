#!/usr/bin/env node
// Starts the command line under Node 24, which comes with the package where the system's Node is older.
const { existsSync } = require("node:fs");
const { dirname, join } = require("node:path");

const NODE_NEEDED = 24;
const cli = join(__dirname, "../out/main/cli.js");

function fail(message) {
  console.error(message);
  process.exit(1);
}

function bundledNode() {
  try {
    const manifest = require.resolve("node/package.json");
    const path = join(dirname(manifest), require(manifest).bin.node);
    return existsSync(path) && path !== process.execPath ? path : null;
  } catch {
    return null;
  }
}

function startAgainUnder(node) {
  const { environment, flags } = require("./memory-settings.json");
  const options = { stdio: "inherit", env: { ...environment, ...process.env } };
  const child = require("node:child_process").spawn(node, [...flags, __filename, ...process.argv.slice(2)], options);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
  child.on("error", (error) => fail(`Lodemap could not start ${node}: ${error.message}`));
  child.on("exit", (code, signal) => process.exit(code ?? 128 + require("node:os").constants.signals[signal]));
}

if (!existsSync(cli)) fail('Lodemap has not been built. Run "npm run build" in its folder.');

if (parseInt(process.versions.node) >= NODE_NEEDED) {
  require("node:module").enableCompileCache();
  import(require("node:url").pathToFileURL(cli).href);
} else {
  startAgainUnder(
    bundledNode() ??
      fail(
        `Lodemap needs Node ${NODE_NEEDED}. This is Node ${process.versions.node}, and the copy that comes with Lodemap ` +
          `is missing. Install Lodemap again without --ignore-scripts, or install Node ${NODE_NEEDED}.`,
      ),
  );
}
