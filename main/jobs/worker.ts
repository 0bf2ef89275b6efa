import { rm } from "node:fs/promises";
import { fromProblem, toProblem, UserError } from "../../core/errors";
import type { ProgressListener } from "../../core/workspace/types";
import type { FromWorker, Scene, SpawnWorker, WorkerProcess } from "./protocol";
import type { TaskName } from "./task-contract";

/** The project that a task works on. */
export interface Setting {
  readonly scene: Scene;
  stateOf(result: string): Uint8Array;
  /** Throws if a task may not write there. */
  checkWritable(path: string): void;
}

export interface Task {
  readonly name: TaskName;
  readonly input: unknown;
  readonly setting?: Setting;
  readonly onProgress?: ProgressListener;
}

export const cancelled = (): UserError => new UserError("cancelled", "Cancelled.");

const crashed = (how: string) =>
  new UserError(
    "crashed",
    `The calculation stopped without finishing (${how}), perhaps for lack of memory. The project is unharmed. ` +
      "Try again, with a smaller area or coarser cells if it happens twice.",
  );

/** One worker process, which runs one task at a time. */
export class Worker {
  alive = true;
  readonly #process: WorkerProcess;
  readonly #gone = Promise.withResolvers<undefined>();
  #scene: Scene | null = null;
  #running: { task: Task; outcome: PromiseWithResolvers<unknown>; drafts: string[] } | null = null;

  constructor(spawn: SpawnWorker) {
    this.#process = spawn({ message: (message) => this.#receive(message), exit: (how) => void this.#exited(how) });
  }

  async run(task: Task): Promise<unknown> {
    if (task.setting) this.#show(task.setting);
    this.#process.send({ type: "task", name: task.name, input: task.input });
    this.#running = { task, outcome: Promise.withResolvers(), drafts: [] };
    return this.#running.outcome.promise;
  }

  /** Its task fails as cancelled, once the process has gone and its unfinished files with it. */
  kill(): Promise<void> {
    if (this.alive) {
      this.alive = false;
      this.#process.kill();
    }
    return this.#gone.promise;
  }

  #show({ scene, stateOf }: Setting): void {
    if (scene === this.#scene) return;
    const held = new Set(this.#scene?.steps.map(({ result }) => result));
    const fresh = scene.steps.filter(({ result }) => !held.has(result));
    this.#process.send({ type: "scene", scene, states: fresh.map(({ result }) => [result, stateOf(result)]) });
    this.#scene = scene;
  }

  #receive(message: FromWorker): void {
    const running = this.#running;
    if (!running || !this.alive) return;
    if (message.type === "progress") return running.task.onProgress?.(message.fraction, message.activity);
    if (message.type === "writing") {
      running.drafts.push(message.draft);
      try {
        running.task.setting?.checkWritable(message.path);
        return this.#process.send({ type: "may-write", refusal: null });
      } catch (error) {
        return this.#process.send({ type: "may-write", refusal: toProblem(error) });
      }
    }
    this.#running = null;
    if (message.reply.ok) running.outcome.resolve(message.reply.value);
    else running.outcome.reject(fromProblem(message.reply.problem));
  }

  async #exited(how: string): Promise<void> {
    const [running, error] = [this.#running, this.alive ? crashed(how) : cancelled()];
    this.alive = false;
    this.#running = null;
    await Promise.allSettled((running?.drafts ?? []).map((draft) => rm(draft, { force: true })));
    running?.outcome.reject(error);
    this.#gone.resolve(undefined);
  }
}
