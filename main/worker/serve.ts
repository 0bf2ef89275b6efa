import { fromBytes } from "../../core/api/wire";
import { fromProblem, toProblem, UserError, type Problem } from "../../core/errors";
import { ProductCache } from "../../core/workspace/product-cache";
import type { Archive, FinishedStep, ProgressListener } from "../../core/workspace/types";
import { Workspace } from "../../core/workspace/workspace";
import { removeOpenDrafts } from "../files/atomic-file";
import { nodeHost } from "../files/node-host";
import type { FromWorker, Scene, ToWorker } from "../jobs/protocol";
import { TASKS, type TaskContext } from "./tasks";

const PROGRESS_INTERVAL_MS = 100;

function decodedOnce(bytes: Uint8Array): () => unknown {
  let decoded: { state: unknown } | undefined;
  return () => (decoded ??= { state: fromBytes(bytes) }).state;
}

function progressReporter(send: (message: FromWorker) => void): ProgressListener {
  const parent = process.ppid;
  let reportedAt = -Infinity;
  return (fraction, activity) => {
    if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    // A busy loop hears no "disconnect", and would outlive a main process that was killed.
    if (process.ppid !== parent) process.exit();
    send({ type: "progress", fraction, activity });
  };
}

/** A worker's life: returns what handles each message from the main process. */
export function serve(send: (message: FromWorker) => void): (message: ToWorker) => void {
  const cache = new ProductCache();
  const progress = progressReporter(send);
  const verdicts: ((refusal: Problem | null) => void)[] = [];
  let scene: Scene | undefined;
  let states = new Map<string, (() => unknown) | undefined>();

  process.on("exit", removeOpenDrafts);

  async function askToWrite(path: string, draft: string) {
    send({ type: "writing", path, draft });
    const refusal = await new Promise<Problem | null>((resolve) => verdicts.push(resolve));
    if (refusal) throw fromProblem(refusal);
  }

  function contextNow(): TaskContext {
    const host = nodeHost(scene?.folder ?? process.cwd(), askToWrite);
    function workspace(archive?: Archive) {
      if (!scene) throw new Error("This task needs a project.");
      const steps = scene.steps.map(({ result, ...step }): FinishedStep => {
        const read = states.get(result);
        return {
          ...step,
          get state() {
            return read?.();
          },
        };
      });
      return new Workspace({ ...scene, steps, archive }, host, cache);
    }
    return { host, cache, progress, workspace };
  }

  async function perform({ name, input }: Extract<ToWorker, { type: "task" }>) {
    try {
      const value = await TASKS[name](input as never, contextNow());
      send({ type: "done", reply: { ok: true, value } });
    } catch (error) {
      if (!(error instanceof UserError)) console.error(error);
      removeOpenDrafts();
      send({ type: "done", reply: { ok: false, problem: toProblem(error) } });
    }
  }

  return (message) => {
    if (message.type === "task") return void perform(message);
    if (message.type === "may-write") return verdicts.shift()?.(message.refusal);
    for (const [result, bytes] of message.states) states.set(result, decodedOnce(bytes));
    scene = message.scene;
    states = new Map(scene.steps.map(({ result }) => [result, states.get(result)]));
  };
}
