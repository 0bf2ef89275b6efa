// Tries once, at install, to fetch the Electron binary. Lodemap also runs without it, so this never fails.
const { spawnSync } = require("node:child_process");

const TIME_LIMIT_MS = 60_000;

function installerPath() {
  try {
    return require.resolve("electron/install.js");
  } catch {
    return null;
  }
}

const installer = installerPath();
if (installer && !process.env.CI && !process.env.ELECTRON_SKIP_BINARY_DOWNLOAD) {
  const { status } = spawnSync(process.execPath, [installer], {
    stdio: "ignore",
    timeout: TIME_LIMIT_MS,
    killSignal: "SIGKILL",
  });
  if (status !== 0) {
    console.log(
      'Electron could not be fetched, so Lodemap will open in a browser window. To try again: "npx install-electron".',
    );
  }
}
