import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { PROJECT_FLAG, READY_LINE } from "../electron/channels";
import type { Installation } from "../installation";

const START_LIMIT_MS = 30_000;

/** Null if it is not installed. Importing the package instead would start a download. */
function electronBinary(root: string): string | null {
  try {
    const folder = dirname(createRequire(join(root, "package.json")).resolve("electron/package.json"));
    const binary = join(folder, "dist", readFileSync(join(folder, "path.txt"), "utf8").trim());
    return existsSync(binary) ? binary : null;
  } catch {
    return null;
  }
}

/** Runs the Electron shell to its end, or says why its window never opened. */
function runElectron(
  binary: string,
  root: string,
  project?: string,
): Promise<{ status: number } | { failure: string }> {
  const { ELECTRON_RUN_AS_NODE: _inherited, ...env } = process.env;
  const flags = project === undefined ? [] : [PROJECT_FLAG + resolve(project)];
  const child = spawn(binary, [root, ...flags], { env, stdio: ["ignore", "pipe", "pipe"] });
  const stop = () => child.kill();
  let [output, complaints, ready] = ["", "", false];
  const impatience = setTimeout(() => {
    complaints += `\nIt showed no window within ${START_LIMIT_MS / 1000} seconds.`;
    child.kill("SIGKILL");
  }, START_LIMIT_MS);

  child.stdout.on("data", (text: Buffer) => {
    ready ||= (output += String(text)).includes(READY_LINE);
    if (ready) clearTimeout(impatience);
  });
  child.stderr.on("data", (text: Buffer) => (ready ? process.stderr.write(text) : (complaints += String(text))));
  process.on("SIGINT", stop).on("SIGTERM", stop);

  return new Promise<{ status: number } | { failure: string }>((settle) => {
    child.on("error", ({ message }) => settle({ failure: message }));
    child.on("close", (code, signal) => {
      const reason =
        complaints.trim().split("\n").slice(-3).join(" ") || `It ended with ${signal ?? `status ${code}`}.`;
      const stoppedByUser = child.killed && signal !== "SIGKILL";
      settle(ready || stoppedByUser || code === 0 ? { status: code ?? 1 } : { failure: reason });
    });
  }).finally(() => {
    clearTimeout(impatience);
    process.off("SIGINT", stop).off("SIGTERM", stop);
  });
}

/** Opens the application in Electron if it can, and else in a browser window. Returns the exit status. */
export async function openCommand(
  installation: Installation,
  project: string | undefined,
  { browser, window }: { browser: boolean; window: boolean },
): Promise<number> {
  if (window && !browser) {
    const binary = electronBinary(installation.root);
    const outcome = binary ? await runElectron(binary, installation.root, project) : null;
    if (outcome && "status" in outcome) return outcome.status;
    console.error(
      outcome
        ? `Electron did not start, so Lodemap opens in a browser window. ${outcome.failure}`
        : "The Electron binary is not installed, so Lodemap opens in a browser window.",
    );
  }
  const { runBrowserHost } = await import("../browser/browser-host");
  await runBrowserHost(installation, { project, window });
  return 0;
}
