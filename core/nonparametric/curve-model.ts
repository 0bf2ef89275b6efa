// Estimates of ρ as models that predict maps.
import { UserError } from "../errors";
import type { Model, PredictionRequest } from "../models/model";
import { confidenceFactor } from "../numerics/distributions";
import { formatNumber, formatPercent } from "../presentation/format";
import { jumpsAt } from "../surfaces/jumps";
import { deriveSurface, type Detail, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { columnAt, limitOf, type Curve, type SmoothCurve } from "./curve";
import type { Setting } from "./study";
import type { Range } from "./value-distribution";

/** The smooth bootstrap's standard error and limits, at knots of their own. */
export interface BootstrapBand extends SmoothCurve {
  readonly lo: Float64Array;
  readonly hi: Float64Array;
}

export interface Confidence {
  readonly level: number;
  readonly positive: boolean;
}

/** What a project stores of a ρ curve. */
export interface CurveState extends Confidence {
  readonly version: 1;
  readonly curve: Curve;
  readonly bootstrap?: BootstrapBand;
  /** Of the covariate, on the ground that the curve was fitted on. */
  readonly range: Range;
}

type Column = (...values: Float64Array[]) => Float64Array;

/** ρ and its standard error as functions of the covariates' values. */
export interface Predictor extends Confidence {
  readonly rho: Column;
  /** Text in its place says why there is none. */
  readonly se: Column | string;
  /** Limits that were found at `level` by other means than `se`. */
  readonly limits?: { readonly lo: Column; readonly hi: Column };
  readonly details?: readonly Detail[];
  /** To be said of every map. */
  readonly warning?: string;
}

function columnFor(predictor: Predictor, { type, level = predictor.level }: PredictionRequest): Column {
  const { rho, se, limits, positive } = predictor;
  if (type === "intensity") return rho;
  if (type !== "se" && type !== "lo" && type !== "hi") {
    const message = `A ρ curve cannot map "${type}". Choose "intensity", "se", "lo" or "hi".`;
    throw new UserError("bad-parameter", message, { parameter: "type" });
  }
  if (typeof se === "string") throw new UserError("no-limits", se, { parameter: "type" });
  if (type === "se") return se;
  if (limits) {
    if (level === predictor.level) return limits[type];
    const message = `The bootstrap found ${formatPercent(predictor.level)} limits only. For others, change the curve's "confidence".`;
    throw new UserError("no-limits", message, { parameter: "level" });
  }
  const q = confidenceFactor(level) * (type === "lo" ? -1 : 1);
  return (...values) => {
    const errors = se(...values);
    return rho(...values).map((value, i) => limitOf(value, errors[i], q, positive));
  };
}

/** The model λ(u) = ρ(Z(u)) B(u). */
export function rhoModel({ points, region, network, covariates, baseline }: Setting, predictor: Predictor): Model {
  const inputs = covariates.map(({ surface }) => surface);
  const predict = async (request: PredictionRequest, context: StepContext): Promise<Surface> => {
    for (const key of ["mark", "replace"] as const) {
      if (request[key] === undefined) continue;
      throw new UserError("bad-parameter", `A ρ curve has no use for "${key}". Leave it out.`, { parameter: key });
    }
    const rho = deriveSurface(inputs, { type: "number" }, columnFor(predictor, request), predictor.details);
    if (predictor.warning) context.warn(predictor.warning);
    if (!baseline || request.relative) return rho;
    return deriveSurface([rho, baseline.surface], rho.scale, (ratios, base) =>
      ratios.map((ratio, i) => ratio * base[i]),
    );
  };
  const read = new Map([...covariates, ...(baseline ? [baseline] : [])].map(({ name, surface }) => [name, surface]));
  return { family: "rho", points, region, network, covariates: read, predict };
}

/** `smoother` names the curve in messages. `partial` says that it was fitted on only part of the study area. */
export function curvePredictor(
  state: CurveState,
  covariate: Setting["covariates"][0],
  smoother: string,
  partial: boolean,
): Predictor {
  const { curve, bootstrap, level, positive, range } = state;
  const column = (source: Curve, values: Float64Array) => (z: Float64Array) => columnAt(source, values, z);
  const errors = bootstrap ?? curve;
  const noErrors =
    `The smoother "${smoother}" gives no standard errors or limits. Map the intensity, or estimate the curve with ` +
    'the smoother "kernel", "local" or "piecewise".';
  const warning =
    `The curve was estimated on part of the study area, where "${covariate.name}" runs from ${formatNumber(range[0])} to ` +
    `${formatNumber(range[1])}. Wherever it lies beyond that range, the map holds the curve's end value.`;
  return {
    level,
    positive,
    rho: column(curve, curve.rho),
    se: errors.se ? column(errors, errors.se) : noErrors,
    limits: bootstrap && { lo: column(bootstrap, bootstrap.lo), hi: column(bootstrap, bootstrap.hi) },
    details:
      curve.type === "steps" && covariate.surface.scale.type === "number"
        ? jumpsAt(covariate.surface, [...curve.cuts])
        : [],
    warning: partial && covariate.surface.scale.type === "number" ? warning : undefined,
  };
}
