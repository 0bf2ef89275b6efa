import type { Frame } from "../crs/types";
import type { VectorData } from "../data/dataset";
import type { Box } from "../geometry/box";
import type { GeometryKind } from "../geometry/geometry";
import type { Host } from "../host";
import type { Model } from "../models/model";
import type { Settings, Step } from "../project/recipe";
import type { Region } from "../surfaces/region";
import type { Surface } from "../surfaces/surface";
import type { Product } from "./product";
import type { Archive, FinishedStep, LayerSpec, ProgressListener, StepResult } from "./types";

/** How a branch differs from the project that it starts from. */
export interface Departure {
  /** One more condition on the study area. */
  readonly ground?: Surface;
  /** What stands in for these layers and results. */
  readonly products?: ReadonlyMap<string, Product>;
  /** Steps that cannot be used until they have run again in the branch, each with the message to give. */
  readonly barred?: ReadonlyMap<string, string>;
}

/**
 * A scratch copy of a project, in which a step can run other steps. Its own steps hide any of the same name. All else
 * is as the project made it, on the project's study area. Nothing is cached beyond the branch's life.
 */
export interface Branch {
  context(): StepContext;
  /** Runs a step and keeps it. */
  add(step: Step, onProgress?: ProgressListener): Promise<StepResult>;
  /** Keeps a step that ran before. */
  restore(step: FinishedStep): void;
}

/** What an operation may ask of its project. Look-ups check the kind of what they find, and record the dependency. */
export interface StepContext {
  readonly frame: Frame;
  readonly host: Host;
  /** The paths of the project's source files, which nothing may overwrite. */
  readonly sourcePaths: readonly string[];
  /** Empty unless the operation `readsArchive`. `studyArea` is as the user gave it. */
  readonly archive: Archive & Pick<Settings, "studyArea">;
  /** Whether a layer or result has this name. It records no dependency. */
  has(name: string): boolean;
  /** The step that made a result; undefined for a layer. It records the dependency. */
  step(name: string): FinishedStep | undefined;
  /** Every step that is up to date. It records no dependency. */
  steps(): readonly FinishedStep[];
  /** Every layer that can be read. It records no dependency. */
  layers(): readonly LayerSpec[];
  /** What is read in a branch is not recorded: look the inputs up here too. */
  branch(departure?: Departure): Branch;
  /** A free name for a step that this one makes: its own name, "_" and `part`. */
  nameFor(part: string): string;
  product(name: string): Promise<Product>;
  vector(name: string, ...kinds: GeometryKind[]): Promise<VectorData>;
  surface(name: string): Promise<Surface>;
  model(name: string): Promise<Model>;
  hasStudyArea(): boolean;
  studyArea(): Promise<Region>;
  /** A polygon layer, a true/false surface or a typed box, within the study area. */
  region(given: string | Box): Promise<Region>;
  warn(message: string): void;
  progress(fraction: number, activity?: string): void;
}
