import { enableCompileCache } from "node:module";
import type { FromWorker, ToWorker } from "../jobs/protocol";

enableCompileCache();

/** Present in Electron's utility processes. */
const { parentPort } = process as { parentPort?: Electron.ParentPort };

// Imported after the compile cache is on, which makes every later start quicker.
const serving = import("./serve").then(({ serve }) =>
  serve((message: FromWorker) =>
    parentPort ? parentPort.postMessage(message) : process.send?.(message, () => undefined),
  ),
);
const receive = (message: unknown) => void serving.then((handle) => handle(message as ToWorker));

if (parentPort) parentPort.on("message", ({ data }) => receive(data));
else process.on("message", receive);

process.on("disconnect", () => process.exit());
// Ctrl+C reaches every process of a terminal. The main process ends its workers in good order.
process.on("SIGINT", () => undefined);
