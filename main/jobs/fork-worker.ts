import { fork } from "node:child_process";
import memory from "../../bin/memory-settings.json";
import type { FromWorker, SpawnWorker } from "./protocol";

/** Workers as Node's own child processes. */
export function forkWorker(entry: string): SpawnWorker {
  return (listener) => {
    const child = fork(entry, {
      serialization: "advanced",
      execArgv: memory.flags,
      env: { ...memory.environment, ...process.env },
      stdio: ["ignore", 2, 2, "ipc"],
    });
    child.on("message", (message) => listener.message(message as FromWorker));
    child.on("exit", (code, signal) => listener.exit(signal ?? `exit code ${code}`));
    child.on("error", (error) => listener.exit(error.message));
    return {
      // A send fails only when the child has gone, which "exit" reports.
      send: (message) => void child.send(message, () => undefined),
      kill: () => void child.kill("SIGKILL"),
    };
  };
}
