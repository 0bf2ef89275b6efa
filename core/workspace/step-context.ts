import type { Frame } from "../crs/types";
import type { VectorData } from "../data/dataset";
import type { Box } from "../geometry/box";
import type { GeometryKind } from "../geometry/geometry";
import type { Host } from "../host";
import type { Model } from "../models/model";
import type { Region } from "../surfaces/region";
import type { Surface } from "../surfaces/surface";
import type { Product } from "./product";
import type { FinishedStep } from "./types";

/** What an operation may ask of its project. Look-ups check the kind of what they find, and record the dependency. */
export interface StepContext {
  readonly frame: Frame;
  readonly host: Host;
  /** The paths of the project's source files, which nothing may overwrite. */
  readonly sourcePaths: readonly string[];
  /** Whether a layer or result has this name. It records no dependency. */
  has(name: string): boolean;
  /** The step that made a result; undefined for a layer. It records the dependency. */
  step(name: string): FinishedStep | undefined;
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
