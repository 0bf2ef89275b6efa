import type { Law, LawOptions } from "../simulation/law";
import type { Region } from "../surfaces/region";
import type { Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";

/** What `predict` is asked for. A model refuses the types and options that it does not have. */
export interface PredictionRequest {
  readonly type: string;
  /** Of confidence limits. */
  readonly level?: number;
  /** One type of a multitype model. */
  readonly mark?: string | number;
  /** For a covariate's name: another covariate's name, a number, true or false, or a category. */
  readonly replace?: Readonly<Record<string, string | number | boolean>>;
  /** Leaves out a ρ curve's baseline. */
  readonly relative?: boolean;
  /** The intensity whose chance of being exceeded is mapped. */
  readonly threshold?: number;
  /** The name of one of a Cox model's effects. */
  readonly effect?: string;
  /** The name of one of a local model's coefficients. */
  readonly coefficient?: string;
}

/** The number of points that a model expects in a region. What a model cannot tell is NaN. */
export interface ExpectedCount {
  readonly estimate: number;
  readonly se: number;
  /** Limits for the expected number, and for the number that will be found. */
  readonly confidence: readonly [number, number];
  readonly prediction: readonly [number, number];
  readonly level: number;
  /** Of the part of the region where the model has a prediction. */
  readonly area: number;
}

/** The names that a model's parts go by, for dialogs to offer. */
export type ModelParts = Readonly<Partial<Record<"coefficient" | "covariate" | "mark" | "effect", readonly string[]>>>;

/**
 * Anything that predicts a surface. To fit one again to other points or ground, run its step again with other
 * parameters.
 */
export interface Model {
  /** Such as "poisson" or "rho". */
  readonly family: string;
  /** The name of the point layer that it was fitted to. */
  readonly points: string;
  /** The ground that it was fitted on, before leaving out places where a covariate is missing. */
  readonly region: Region;
  /** The line layer that its points lie on, if any. Its intensities are then per unit of length. */
  readonly network?: string;
  /** Its map ranks the ground but is no intensity, as a fuzzy membership is not. It then has no log score. */
  readonly ranksOnly?: boolean;
  /** The point layer that it was fitted against, if its map is the odds of a point against one of those. */
  readonly controls?: string;
  /**
   * The evidence that its predictions read, by name: the very surfaces that they pass to `valuesAt`. A location is
   * explained by predicting with some of their values exchanged for those of other ground. Without this, the surfaces
   * that the model's step looked up are taken.
   */
  readonly covariates?: ReadonlyMap<string, Surface>;
  readonly parts?: ModelParts;
  /** What an explanation calls the part of a prediction that depends on the place itself, such as a latent field. */
  readonly placeEffect?: string;
  /** The intensity for an explanation, if `predict`'s surface does not itself read the covariates. */
  explainable?(context: StepContext): Promise<Surface>;
  /** By type of prediction: what its map shows, where that is not what the type usually means. */
  readonly meanings?: Readonly<Partial<Record<string, string>>>;
  /** Intensities are per square unit of the analysis. The surface is not clipped to any region. */
  predict(request: PredictionRequest, context: StepContext): Promise<Surface>;
  /** With no region: on the ground used. A model that lacks this has its intensity integrated, with no error. */
  count?(request: PredictionRequest, region: Region | undefined, context: StepContext): Promise<ExpectedCount>;
  /** What its patterns on some ground are drawn from, if not the Poisson process of its intensity. */
  law?(region: Region, options: LawOptions, context: StepContext): Promise<Law>;
}
