import { availableParallelism } from "node:os";
import type { OperationInfo } from "../../core/api/operation-info";
import { Lane, type LaneTask } from "./lane";
import type { SpawnWorker } from "./protocol";
import type { InputOf, OutputOf, TaskName } from "./task-contract";

export type TaskOptions = Omit<LaneTask, "name" | "input">;

/**
 * The map's worker holds the layers and answers at once; previews have their own, so that tiles and a slider never
 * wait for each other; and steps run where a long one holds up neither.
 */
const LANE_OF = {
  operations: "map",
  inspectLayer: "map",
  chooseFrame: "map",
  placeLayer: "map",
  studyBox: "map",
  suggestName: "map",
  checkStep: "map",
  tile: "map",
  geometry: "map",
  column: "map",
  statistics: "map",
  identify: "map",
  order: "map",
  rows: "map",
  readRecipe: "map",
  searchCrs: "preview",
  resolveCrs: "preview",
  previewSource: "preview",
  previewStep: "preview",
  runStep: "steps",
} as const satisfies Record<TaskName, string>;

/** All computing happens here, in other processes. */
export class Pool {
  readonly #lanes: Record<(typeof LANE_OF)[TaskName], Lane>;
  #operations: Promise<readonly OperationInfo[]> | undefined;

  constructor(spawn: SpawnWorker) {
    const stepsAtOnce = Math.min(4, Math.max(2, availableParallelism() - 1));
    this.#lanes = { map: new Lane(spawn, 1), preview: new Lane(spawn, 1), steps: new Lane(spawn, stepsAtOnce) };
  }

  run<Name extends TaskName>(name: Name, input: InputOf<Name>, options: TaskOptions = {}): Promise<OutputOf<Name>> {
    const task = { name, input, urgent: name !== "tile", ...options };
    return this.#lanes[LANE_OF[name]].run(task) as Promise<OutputOf<Name>>;
  }

  operations(): Promise<readonly OperationInfo[]> {
    return (this.#operations ??= this.run("operations", null).catch((error: unknown) => {
      this.#operations = undefined;
      throw error;
    }));
  }

  warm(): void {
    for (const lane of Object.values(this.#lanes)) lane.warm();
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.#lanes).map((lane) => lane.close()));
  }
}
