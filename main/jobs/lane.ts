import type { SpawnWorker } from "./protocol";
import { cancelled, Worker, type Task } from "./worker";

export interface LaneTask extends Task {
  /** It goes ahead of the waiting tasks that are not. */
  readonly urgent?: boolean;
  readonly signal?: AbortSignal;
  /** How long, in ms from its start, it may run on once cancelled. Killing a worker costs all that it has cached. */
  readonly grace?: number;
  readonly onStart?: () => void;
}

interface Entry {
  readonly task: LaneTask;
  readonly outcome: PromiseWithResolvers<unknown>;
  stop(): void;
}

/** A queue served by up to `width` workers, which stay warm between tasks. */
export class Lane {
  #workers: Worker[] = [];
  readonly #busy = new Set<Worker>();
  readonly #waiting: Entry[] = [];
  #closed = false;

  constructor(
    private readonly spawn: SpawnWorker,
    private readonly width: number,
  ) {}

  /** Starts a worker ahead of need. */
  warm(): void {
    if (!this.#closed && !this.#workers.some(({ alive }) => alive)) this.#idleWorker();
  }

  run(task: LaneTask): Promise<unknown> {
    if (this.#closed || task.signal?.aborted) return Promise.reject(cancelled());
    const entry: Entry = {
      task,
      outcome: Promise.withResolvers(),
      stop: () => {
        this.#waiting.splice(this.#waiting.indexOf(entry), 1);
        entry.outcome.reject(cancelled());
      },
    };
    const stop = () => entry.stop();
    task.signal?.addEventListener("abort", stop);
    const behind = task.urgent ? this.#waiting.findIndex((other) => !other.task.urgent) : -1;
    this.#waiting.splice(behind < 0 ? this.#waiting.length : behind, 0, entry);
    this.#dispatch();
    return entry.outcome.promise.finally(() => task.signal?.removeEventListener("abort", stop));
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const entry of [...this.#waiting]) entry.stop();
    await Promise.all(this.#workers.map((worker) => worker.kill()));
  }

  /** The first is preferred, since its caches are the fullest. */
  #idleWorker(): Worker | undefined {
    this.#workers = this.#workers.filter(({ alive }) => alive);
    const idle = this.#workers.find((worker) => !this.#busy.has(worker));
    if (idle || this.#workers.length >= this.width) return idle;
    this.#workers.push(new Worker(this.spawn));
    return this.#workers.at(-1);
  }

  #dispatch(): void {
    while (this.#waiting.length > 0) {
      const worker = this.#idleWorker();
      if (!worker) return;
      void this.#serve(this.#waiting.splice(0, 1)[0], worker);
    }
  }

  async #serve(entry: Entry, worker: Worker): Promise<void> {
    const { task, outcome } = entry;
    const deadline = performance.now() + (task.grace ?? 0);
    let killing: NodeJS.Timeout | undefined;
    entry.stop = () => {
      killing = setTimeout(() => void worker.kill(), Math.max(0, deadline - performance.now()));
    };
    this.#busy.add(worker);
    task.onStart?.();
    await worker.run(task).then(outcome.resolve, outcome.reject);
    entry.stop = () => undefined;
    clearTimeout(killing);
    this.#busy.delete(worker);
    if (killing) this.warm();
    this.#dispatch();
  }
}
