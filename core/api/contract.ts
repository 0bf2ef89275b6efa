import type { Crs } from "../crs/types";
import type { Column } from "../data/dataset";
import type { Problem } from "../errors";
import type { Box } from "../geometry/box";
import type { Geometry } from "../geometry/geometry";
import type { Cell } from "../presentation/types";
import type { FileSource, LayerSource, Settings, Step } from "../project/recipe";
import type { StepResult } from "../workspace/types";
import type { OperationInfo } from "./operation-info";
import type { JobState, ProjectState } from "./project-state";
import type { SourcePreview } from "./source-preview";

export interface AppInfo {
  readonly version: string;
  readonly host: "electron" | "browser";
  readonly samples: readonly { readonly id: string; readonly title: string; readonly description: string }[];
  readonly recent: readonly { readonly path: string; readonly title: string; readonly openedAt: string }[];
  /** Where a file browser can start: home, drives and the like. */
  readonly places: readonly { readonly title: string; readonly path: string }[];
  /** The window's own settings that outlive a project, such as the theme. */
  readonly preferences: Readonly<Record<string, unknown>>;
  /** Why the project named on the command line did not open. */
  readonly startupProblem: Problem | null;
}

export interface FolderEntry {
  readonly name: string;
  readonly path: string;
  readonly kind: "folder" | "vector" | "raster" | "table" | "project" | "recipe" | "other";
  readonly size: number;
}

/** Of a surface by area, or of a field by feature. Large inputs are sampled: this is for styling and first looks. */
export interface Statistics {
  readonly sampled: boolean;
  /** The share with no value. */
  readonly missing: number;
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  readonly sd: number;
  /** The least value above zero, for log stretches. */
  readonly minPositive: number;
  /** 257 values, at probabilities 0, 1/256, … 1. */
  readonly quantiles: readonly number[];
  /** Shares of even bins from min to max. */
  readonly histogram: readonly number[];
  /** Distinct values with their shares, in order, if there are at most 256. */
  readonly distinct: readonly { readonly value: Cell; readonly share: number }[] | null;
}

export interface IdentifiedItem {
  readonly name: string;
  /** A surface's value. */
  readonly value?: Cell;
  readonly unit?: string;
  /** The features at the place, nearest first, with a value for each field. */
  readonly features?: readonly { readonly index: number; readonly values: readonly Cell[] }[];
  readonly problem?: string;
}

type None = Record<string, never>;
type Shown = Pick<StepResult, "fields" | "presentation" | "warnings" | "seconds">;

/**
 * All that the window can ask of the main process. Coordinates are the map's. A call that changes the project is one
 * transaction and one undo step; it is on disk, and its "project" event has been sent, before the call returns.
 */
export interface Api {
  "app.info"(request: None): AppInfo;
  "app.setPreference"(request: { key: string; value: unknown }): null;
  "app.operations"(request: None): readonly OperationInfo[];
  "app.quit"(request: None): null;

  "files.list"(request: { path: string }): { path: string; parent: string | null; entries: readonly FolderEntry[] };
  /** Saves a picture or table that the window made. Atomic, and never over a source or the project. */
  "files.write"(request: { path: string; bytes: Uint8Array }): null;
  /** What a file holds and how it would be read, for the import dialog. */
  "files.preview"(request: { source: FileSource }): SourcePreview;

  "crs.search"(request: { text: string }): readonly { code: string; name: string; area?: string }[];
  "crs.resolve"(request: { text: string }): Crs;

  "project.state"(request: None): ProjectState | null;
  "project.new"(request: None): null;
  /** A .lodemap file, or a recipe, which becomes an untitled project and runs (all but steps that write files). */
  "project.open"(request: { path: string }): null;
  "project.openSample"(request: { id: string }): null;
  "project.saveAs"(request: { path: string }): null;
  "project.close"(request: None): null;
  /** Copies every linked source into the project file. */
  "project.pack"(request: None): null;
  "project.exportRecipe"(request: { path: string }): null;
  /** `settings` replaces them all. */
  "project.configure"(request: { settings?: Settings; title?: string; notes?: string }): null;
  /** Sets records of `ProjectState.view`; null removes one. With no `undoLabel` the change is no undo step. */
  "project.setView"(request: { records: Record<string, unknown>; undoLabel?: string }): null;
  "project.undo"(request: None): null;
  "project.redo"(request: None): null;

  /** The name defaults to the file's, made unique. `asStudyArea` also makes it the study area. */
  "layers.add"(request: { source: LayerSource; name?: string; asStudyArea?: boolean }): { id: string };
  /**
   * Files dropped on a browser window, which have no path. They are packed, and side files join their layer. A table,
   * or a file that an option would settle, is `pending`: packed, and left for "layers.add" with the user's options.
   */
  "layers.upload"(request: { files: readonly { name: string; bytes: Uint8Array }[] }): {
    ids: readonly string[];
    pending: readonly FileSource[];
    problems: readonly Problem[];
  };
  /** Relinks, changes how a file is read, saves an edit of a drawn layer, or accepts a changed file. */
  "layers.setSource"(request: { id: string; source: LayerSource }): null;
  /** Looks again for moved and changed sources. */
  "layers.refresh"(request: None): null;

  /** Sets the title, and the name too unless a step uses it. */
  "items.rename"(request: { id: string; title: string }): null;
  /** Steps that used them become stale. `records` are set in the same transaction, as by "project.setView". */
  "items.remove"(request: { ids: readonly string[]; records?: Record<string, unknown> }): null;

  /** Validates as the user types. `replaces` is the id of the step being changed. */
  "steps.check"(request: { op: string; params: Step["params"]; name?: string; replaces?: string }): {
    problems: readonly Problem[];
    suggestedName: string;
  };
  /** Runs as a job, and returns when the result is stored. A failed or cancelled run changes nothing. */
  "steps.run"(request: { op: string; params: Step["params"]; name?: string; replaces?: string }): { id: string };
  /** Runs these steps again, after any stale ones that they need; by default every stale step. */
  "steps.rerun"(request: { ids?: readonly string[] }): null;
  /** Runs a step for a live preview and stores nothing. A newer one on the same `channel` cancels a waiting one. */
  "steps.preview"(request: { op: string; params: Step["params"]; channel: string }): Shown;
  "steps.result"(request: { id: string }): Shown;

  "jobs.list"(request: None): readonly JobState[];
  "jobs.cancel"(request: { id: string }): null;

  /**
   * A surface at the pixel centres of a box, row by row from the north, with NaN where it is missing. `source` is a
   * name, or an expression, which is clipped to the study area.
   */
  "data.tile"(request: {
    source: { name: string } | { expression: string };
    box: Box;
    width: number;
    height: number;
  }): Float32Array;
  "data.geometry"(request: { name: string }): Geometry;
  "data.column"(request: { name: string; field: string }): Column;
  "data.statistics"(request: { name: string; field?: string }): Statistics;
  /** `tolerance` is how far away a point or line may be. */
  "data.identify"(request: { names: readonly string[]; x: number; y: number; tolerance: number }): IdentifiedItem[];
  /** The indices of the features that pass `filter`, an expression over the fields, in sorted order. */
  "data.order"(request: { name: string; filter?: string; sort?: { field: string; descending: boolean } }): Uint32Array;
  /** Every field's value for these features. */
  "data.rows"(request: { name: string; features: Uint32Array }): Cell[][];
}

export type Method = keyof Api;
export type RequestOf<M extends Method> = Parameters<Api[M]>[0];
export type ResponseOf<M extends Method> = ReturnType<Api[M]>;

/** Errors cross as data. A cancelled call has the code "cancelled". */
export type Reply<Value> = { ok: true; value: Value } | { ok: false; problem: Problem };

export type ApiEvent =
  | { type: "project"; state: ProjectState | null }
  | { type: "jobs"; jobs: readonly JobState[] }
  /** A native menu item was chosen. */
  | { type: "command"; id: string }
  /** The system asks for this project to be opened, as after a double click on its file. */
  | { type: "open"; path: string };
