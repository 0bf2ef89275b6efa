import type { Frame } from "../crs/types";
import type { Presentation } from "../presentation/types";
import type { LayerSource, Settings, Step } from "../project/recipe";
import type { Style } from "../project/view";
import type { ProductInfo } from "./product";

/** A `key` changes whenever the thing's content does. Workers cache by it. */
export interface LayerSpec {
  readonly name: string;
  readonly source: LayerSource;
  readonly key: string;
}

/** A step that has run and is up to date. */
export interface FinishedStep extends Step {
  readonly key: string;
  readonly state: unknown;
  /** The layers and steps that it read. */
  readonly inputs: readonly string[];
}

export type ShownResult = Pick<StepResult, "fields" | "presentation" | "warnings">;

/** What a project has shown and been told, which only a report needs. */
export interface Archive {
  readonly title: string;
  readonly notes: string;
  /** By the name of each step that is up to date. */
  readonly results: ReadonlyMap<string, ShownResult>;
  /** The names of the others. */
  readonly stale: readonly string[];
  /** The layers whose files the project holds. Their paths lead to passing copies. */
  readonly packed?: readonly string[];
  /** What the user has set in the window, by the name of each layer and step. */
  readonly styles?: ReadonlyMap<string, Partial<Style>>;
}

/** All that a worker needs to know of a project, as plain data. */
export interface WorkspaceSpec {
  readonly frame: Frame;
  readonly studyArea: Settings["studyArea"];
  readonly layers: readonly LayerSpec[];
  readonly steps: readonly FinishedStep[];
  /** Names that exist but cannot be used now (a stale step, a moved source), each with the message to give. */
  readonly unavailable?: Readonly<Record<string, string>>;
  readonly archive?: Archive;
}

/** All that a run of a step leaves behind, as plain data that may hold typed arrays and NaN. */
export interface StepResult {
  /** The result's fields in a recipe's output. */
  readonly fields: Readonly<Record<string, unknown>>;
  readonly presentation: Presentation;
  /** What the operation needs to rebuild its product without running again. */
  readonly state: unknown;
  /** Null if the step offers nothing to later steps. */
  readonly info: ProductInfo | null;
  /** The layers and steps that it read. */
  readonly inputs: readonly string[];
  readonly usesStudyArea: boolean;
  readonly warnings: readonly string[];
  readonly seconds: number;
  /** Steps that it ran on its way, in order, which are to follow it in the history. */
  readonly made?: readonly MadeStep[];
}

export interface MadeStep extends Step {
  readonly result: StepResult;
}

/** `fraction` is from 0 to 1. */
export type ProgressListener = (fraction: number, activity?: string) => void;
