import type { Region } from "../surfaces/region";
import type { Surface } from "../surfaces/surface";

/** What `predict` is asked for. A model refuses the types and options that it does not have. */
export interface PredictionRequest {
  readonly type: string;
  /** Of confidence limits. */
  readonly level?: number;
}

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
  /** Intensities are per square unit of the analysis. The surface is not clipped to any region. */
  predict(request: PredictionRequest): Promise<Surface>;
}
