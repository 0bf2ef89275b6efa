import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Host, KernelThread } from "../../core/host";
import { instantiate, type KernelResults } from "../../core/kernels/instance";

// As text, a thread's program needs no file of its own, so it starts alike from every entry and from an archive.
const PROGRAM = `
  const { parentPort, workerData } = process.getBuiltinModule("node:worker_threads");
  const kernels = (${instantiate.toString()})(workerData);
  parentPort.on("message", (call) => {
    const results = kernels.call(call);
    parentPort.postMessage(results, results.floats.map(({ buffer }) => buffer));
  });`;

function startThread(kernels: WebAssembly.Module): KernelThread {
  const worker = new Worker(PROGRAM, { eval: true, workerData: kernels, execArgv: [] });
  const waiting: { resolve(results: KernelResults): void; reject(error: unknown): void }[] = [];
  let failure: unknown;
  function fail(error: unknown): void {
    failure ??= error;
    for (const { reject } of waiting.splice(0)) reject(failure);
  }
  worker.on("message", (results: KernelResults) => waiting.shift()?.resolve(results));
  worker.on("error", fail);
  worker.on("exit", () => fail(new Error("A computing thread has stopped.")));
  return {
    run: (call) =>
      new Promise((resolve, reject) => {
        if (failure) return reject(failure);
        waiting.push({ resolve, reject });
        worker.postMessage(call);
      }),
    close: () => void worker.terminate(),
  };
}

export const kernelThreads: Pick<Host, "cores" | "startThread"> = { cores: availableParallelism(), startThread };
