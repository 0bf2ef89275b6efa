import type { Method, RequestOf, ResponseOf } from "../../core/api/contract";
import type { LayerOutline } from "../../core/crs/frame";
import type { Frame } from "../../core/crs/types";
import type { Problem } from "../../core/errors";
import type { Box } from "../../core/geometry/box";
import type { LayerSource, Settings, Step } from "../../core/project/recipe";
import type { LayerSpec, StepResult } from "../../core/workspace/types";
import type { Ground, LayerRecord } from "../project/records";
import type { Archive } from "../../core/workspace/types";

/** Its results are the bytes that the project file holds. */
export type StoredArchive = Omit<Archive, "results"> & { readonly results: readonly (readonly [string, Uint8Array])[] };

/** A call of the window's that a worker answers as it stands. */
type Forwarded<M extends Method> = (request: RequestOf<M>) => ResponseOf<M>;

export interface FrameRequest {
  readonly settings: Settings;
  readonly layers: readonly LayerOutline[];
  readonly previous: Frame;
  /** A CRS to keep unless the user states another, because results or drawings rest on it. */
  readonly heldCrs: string | undefined;
  /** The study area's box is in the previous frame's coordinates. */
  readonly carriesBox: boolean;
  readonly preferredUnit: string | null;
}

/** The bulky parts are bytes, which the main process stores without looking inside. */
export interface StepOutcome extends Pick<StepResult, "info" | "inputs" | "usesStudyArea" | "warnings" | "seconds"> {
  readonly summary: readonly string[];
  readonly shown: Uint8Array;
  readonly state: Uint8Array;
}

export type MadeOutcome = Step & StepOutcome;

/** All that a worker can be asked to do. */
export interface Tasks {
  operations(input: null): ResponseOf<"app.operations">;
  searchCrs: Forwarded<"crs.search">;
  resolveCrs: Forwarded<"crs.resolve">;
  previewSource: Forwarded<"files.preview">;
  readRecipe(input: { path: string }): {
    title?: string;
    settings: Settings;
    sources: Record<string, LayerSource>;
    steps: Step[];
  };

  inspectLayer(input: {
    name: string;
    source: LayerSource;
    paths: string[];
  }): Pick<LayerRecord, "digest" | "origin" | "native">;
  chooseFrame(input: FrameRequest): Pick<Ground, "frame" | "defaults"> & Pick<Settings, "studyArea">;
  placeLayer(input: { layer: LayerSpec; frame: Frame }): Pick<LayerRecord, "info" | "warnings">;
  studyBox(input: null): Box;

  suggestName(step: Omit<Step, "name">): string;
  checkStep(step: Step): Problem[];
  previewStep(step: Omit<Step, "name">): ResponseOf<"steps.preview">;
  runStep(
    step: Step & { reusable?: readonly string[]; archive?: StoredArchive },
  ): StepOutcome & { made: readonly MadeOutcome[] };

  tile: Forwarded<"data.tile">;
  identify: Forwarded<"data.identify">;
  surfaceStatistics(input: { name: string; ground: Box | null }): ResponseOf<"data.statistics">;
  fieldStatistics(input: { name: string; field: string }): ResponseOf<"data.statistics">;
  geometry: Forwarded<"data.geometry">;
  column: Forwarded<"data.column">;
  order: Forwarded<"data.order">;
  rows: Forwarded<"data.rows">;
}

export type TaskName = keyof Tasks;
export type InputOf<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type OutputOf<Name extends TaskName> = ReturnType<Tasks[Name]>;
