import { availableParallelism } from "node:os";
import type { OperationInfo } from "../../core/api/operation-info";
import { Lane, type LaneTask } from "./lane";
import type { SpawnWorker } from "./protocol";
import type { InputOf, OutputOf, TaskName } from "./task-contract";

export type TaskOptions = Omit<LaneTask, "name" | "input">;

/**
 * One worker holds the layers and answers at once. Tiles and previews have one each, so that neither a slow raster
 * nor a slider waits for the other. Steps run where a long one holds up nothing else.
 */
const LANE_OF = {
  operations: "layers",
  readRecipe: "layers",
  inspectLayer: "layers",
  chooseFrame: "layers",
  placeLayer: "layers",
  studyBox: "layers",
  suggestName: "layers",
  checkStep: "layers",
  identify: "layers",
  geometry: "layers",
  column: "layers",
  fieldStatistics: "layers",
  order: "layers",
  rows: "layers",
  tile: "tiles",
  surfaceStatistics: "tiles",
  searchCrs: "previews",
  resolveCrs: "previews",
  previewSource: "previews",
  previewStep: "previews",
  runStep: "steps",
} as const satisfies Record<TaskName, string>;

/** The workers that a first picture does not need start after this many ms with no new task, to leave it the cores. */
const WARMING_LULL = 1500;

/** All computing happens here, in other processes. */
export class Pool {
  readonly #lanes: Record<(typeof LANE_OF)[TaskName], Lane>;
  #warming: NodeJS.Timeout | undefined;
  #operations: Promise<readonly OperationInfo[]> | undefined;

  constructor(spawn: SpawnWorker) {
    const stepsAtOnce = Math.min(4, Math.max(2, availableParallelism() - 1));
    const single = () => new Lane(spawn, 1);
    this.#lanes = { layers: single(), tiles: single(), previews: single(), steps: new Lane(spawn, stepsAtOnce) };
  }

  run<Name extends TaskName>(name: Name, input: InputOf<Name>, options: TaskOptions = {}): Promise<OutputOf<Name>> {
    this.#warming?.refresh();
    const task = { name, input, urgent: name !== "tile", ...options };
    return this.#lanes[LANE_OF[name]].run(task) as Promise<OutputOf<Name>>;
  }

  operations(): Promise<readonly OperationInfo[]> {
    return (this.#operations ??= this.run("operations", null).catch((error: unknown) => {
      this.#operations = undefined;
      throw error;
    }));
  }

  /** Starts the workers that a project will need. */
  warm(): void {
    const { tiles, previews, steps } = this.#lanes;
    tiles.warm();
    this.#warming ??= setTimeout(() => {
      this.#warming = undefined;
      for (const lane of [steps, previews]) lane.warm();
    }, WARMING_LULL).unref();
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.#lanes).map((lane) => lane.close()));
  }
}
