import type { Reply } from "../../core/api/contract";
import type { Problem } from "../../core/errors";
import type { FinishedStep, WorkspaceSpec } from "../../core/workspace/types";
import type { TaskName } from "./task-contract";

/** A project as a worker sees it. Steps' states can be large, so they travel apart, once each, under `result`. */
export interface Scene extends Omit<WorkspaceSpec, "steps"> {
  readonly steps: readonly (Omit<FinishedStep, "state"> & { readonly result: string })[];
  /** Where relative paths start. */
  readonly folder: string;
}

export type ToWorker =
  /** It holds until the next one. `states` are those that the last scene did not have. */
  | { readonly type: "scene"; readonly scene: Scene; readonly states: readonly (readonly [string, Uint8Array])[] }
  | { readonly type: "task"; readonly name: TaskName; readonly input: unknown }
  | { readonly type: "may-write"; readonly refusal: Problem | null };

export type FromWorker =
  | { readonly type: "progress"; readonly fraction: number; readonly activity?: string }
  /** It waits for "may-write". */
  | { readonly type: "writing"; readonly path: string; readonly draft: string }
  | { readonly type: "done"; readonly reply: Reply<unknown> };

/** A worker's process, as each host makes it. */
export interface WorkerProcess {
  send(message: ToWorker): void;
  /** At once, whatever it is doing. */
  kill(): void;
}

export type SpawnWorker = (listener: { message(message: FromWorker): void; exit(how: string): void }) => WorkerProcess;
