// What DIC and WAIC need of each observation, when its predictor is normal.
import { POISSON, UNOBSERVED } from "./latent-model";
import { Floats, Integers, setResult } from "./memory";

/** The trapezium rule on a normal density: so many nodes on each side of the mean, so many sds apart. */
const NODES = 6;
const SPACING = 0.75;

/** log E[p(y | η)] for a Poisson count, less E[log p]'s leading terms y·mean − e^mean. */
function logMeanRatio(y: f64, rate: f64, sd: f64): f64 {
  const growth = Math.exp(SPACING * sd);
  let total = 1.0;
  let above = 1.0;
  for (let k = 1; k <= NODES; k++) {
    const z = SPACING * f64(k);
    above *= growth;
    total += Math.exp(y * z * sd - rate * (above - 1) - (z * z) / 2);
    total += Math.exp(-y * z * sd - rate * (1 / above - 1) - (z * z) / 2);
  }
  return Math.log((total * SPACING) / Math.sqrt(2 * Math.PI));
}

/** Results, for each row: E[log p], Var[log p] and log E[p], all without the terms in log y! and 2π. */
export function pointwiseFit(
  families: Integers,
  observed: Floats,
  weights: Floats,
  means: Floats,
  variances: Floats,
): void {
  const expected = new StaticArray<f64>(families.length);
  const spread = new StaticArray<f64>(families.length);
  const logMean = new StaticArray<f64>(families.length);
  for (let r = 0; r < families.length; r++) {
    if (families[r] == UNOBSERVED) continue;
    const y = observed[r];
    const v = max(0, variances[r]);
    if (families[r] == POISSON) {
      const rate = Math.exp(means[r] + v / 2);
      const median = Math.exp(means[r]);
      expected[r] = y * means[r] - rate;
      spread[r] = y * v * (y - 2 * rate) + Math.exp(2 * (means[r] + v)) - rate * rate;
      // A normal marginal lacks the wall that an empty cell's likelihood puts in its upper tail. With that wall, the
      // Brascamp–Lieb inequality bounds the variance of its expected count by the mean.
      if (y == 0 && !(spread[r] < rate)) spread[r] = rate;
      logMean[r] = y * means[r] - median + logMeanRatio(y, median, min(Math.sqrt(v), 100));
    } else {
      const precision = weights[families[r]];
      const square = (y - means[r]) * (y - means[r]);
      expected[r] = (Math.log(precision) - precision * (square + v)) / 2;
      spread[r] = precision * precision * v * (square + v / 2);
      logMean[r] = -(Math.log(v + 1 / precision) + square / (v + 1 / precision)) / 2;
    }
  }
  setResult(0, expected);
  setResult(1, spread);
  setResult(2, logMean);
}
