import { confidenceFactor } from "../numerics/distributions";
import { columnAt, limitOf, sampleCurve, type Estimator } from "./curve";
import type { Confidence, CurveState } from "./curve-model";

export interface CurveValues {
  readonly z: Float64Array;
  readonly rho: Float64Array;
  readonly se: Float64Array;
  readonly lo: Float64Array;
  readonly hi: Float64Array;
}

export function limitsOf(
  rho: Float64Array,
  se: Float64Array,
  { level, positive }: Confidence,
): Pick<CurveValues, "lo" | "hi"> {
  const q = confidenceFactor(level);
  const [lo, hi] = [-q, q].map((factor) => rho.map((value, i) => limitOf(value, se[i], factor, positive)));
  return { lo, hi };
}

/** The estimate and its limits at these values of the covariate. */
export function curveValues({ at }: Estimator, state: Omit<CurveState, "curve">, z: Float64Array): CurveValues {
  const { rho, se } = sampleCurve(at, z);
  const { bootstrap } = state;
  if (bootstrap) {
    const [spread, lo, hi] = [bootstrap.se, bootstrap.lo, bootstrap.hi].map((column) =>
      columnAt(bootstrap, column, z).map((value, i) => (z[i] < state.range[0] || z[i] > state.range[1] ? NaN : value)),
    );
    return { z, rho, se: spread, lo, hi };
  }
  return { z, rho, se, ...limitsOf(rho, se, state) };
}
