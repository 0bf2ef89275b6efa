import type { Host, KernelThread } from "../host";
import type { KernelCall, KernelInstance, KernelResults } from "./instance";
import { holdKernels, kernelModule } from "./runtime";

/** Held instances of the kernels, one on this thread and the rest on others. Close it when done. */
export class KernelTeam {
  readonly local: KernelInstance = holdKernels();
  private readonly threads: KernelThread[] = [];

  constructor(private readonly host: Pick<Host, "cores" | "startThread">) {}

  get size(): number {
    return this.threads.length + 1;
  }

  /**
   * Starts threads until there are `wanted` members or no more cores. Each first runs `setUp`, if given. A thread takes
   * some 30 ms to start, which passes while the caller works on.
   */
  grow(wanted: number, setUp?: KernelCall): void {
    while (this.size < Math.min(wanted, this.host.cores)) {
      const thread = this.host.startThread(kernelModule());
      // A thread that fails refuses every later call too, which is where the failure is reported.
      if (setUp) thread.run(setUp).catch(() => undefined);
      this.threads.push(thread);
    }
  }

  /** Runs the calls, dealt out in turn so that who runs which does not depend on timing. `onDone` hears of each. */
  async map(calls: readonly KernelCall[], onDone?: () => void): Promise<KernelResults[]> {
    const finished = (results: KernelResults) => (onDone?.(), results);
    const runLocally = async (call: KernelCall) => finished(this.local.call(call));
    const sent = calls.map((call, i) => this.threads[(i % this.size) - 1]?.run(call).then(finished));
    return Promise.all(calls.map((call, i) => sent[i] ?? runLocally(call)));
  }

  close(): void {
    for (const thread of this.threads.splice(0)) thread.close();
  }
}
