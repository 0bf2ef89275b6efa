// How strongly one covariate bears on the points, on one scale for numerical and categorical covariates.
import { chiSquareTail } from "../numerics/distributions";
import { sum } from "../numerics/summaries";
import type { Curve } from "./curve";
import { cutsAtShares } from "./estimate-curve";
import type { FittedCurve } from "./fit-curve";
import { bandMasses, bandTotals } from "./step-estimates";

/** Shares of the area at which bands are cut. They are narrow at the ends, where good evidence packs its points. */
export const BAND_SHARES = [0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.98];

export interface Strength {
  /** Bits for each point that the bands gain over a constant intensity, less what chance would gain. */
  readonly information: number;
  /** Of the likelihood ratio test of the bands against a constant intensity, for a Poisson process. */
  readonly p: number;
}

/** A step curve brings its own bands. Weights play no part. */
export function strengthOf({ points, ground }: FittedCurve, curve: Curve): Strength {
  const cuts = curve.type === "steps" ? curve.cuts : cutsAtShares(ground, BAND_SHARES);
  return strengthOfBands(bandTotals(points, cuts, 0), bandMasses(ground.byMass, cuts));
}

/** From the points and the amount of ground in each band. */
export function strengthOfBands(counts: Float64Array, masses: Float64Array): Strength {
  const [n, total] = [sum(counts), sum(masses)];
  let [deviance, df] = [0, -1];
  masses.forEach((mass, band) => {
    if (mass > 0) df++;
    if (mass > 0 && counts[band] > 0) deviance += 2 * counts[band] * Math.log((counts[band] * total) / (n * mass));
  });
  return { information: Math.max(0, deviance - df) / (2 * n * Math.LN2), p: df > 0 ? chiSquareTail(deviance, df) : 1 };
}
