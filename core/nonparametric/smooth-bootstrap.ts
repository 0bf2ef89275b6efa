// The smooth bootstrap of Borrajo, González-Manteiga and Martínez-Miranda, section 3.2.
import { UserError } from "../errors";
import { Random, WeightedChoice } from "../numerics/random";
import { quantileOfSorted, sum, variance } from "../numerics/summaries";
import { GaussianSum } from "../smoothing/gaussian-sum";
import { valuesAt } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { columnAt, type Curve } from "./curve";
import type { BootstrapBand } from "./curve-model";
import type { FittedCurve } from "./fit-curve";
import { KERNEL_REACH, kernelForm, type KernelSettings } from "./kernel-estimate";
import { stepsAlong, stretchesNear } from "./stretches";
import type { Study } from "./study";
import { groundOn } from "./study-ground";

const KNOTS_PER_BANDWIDTH = 6;
const MAX_STORED_VALUES = 2 ** 26;

export interface BootstrapRequest {
  readonly count: number;
  readonly seed: number;
  readonly level: number;
}

function knotsFor({ points, ground }: FittedCurve, { method, bandwidth: h, reference }: KernelSettings): Float64Array {
  if (method === "transform") return ground.byMass.thinnedKnots(h / (4 * KNOTS_PER_BANDWIDTH));
  const step = (method === "ratio" ? Math.min(h, 2 * reference) : h) / KNOTS_PER_BANDWIDTH;
  return stepsAlong(stretchesNear(points.values, (KERNEL_REACH + 2) * h, ground.range), step, ground.range);
}

/**
 * Draws Poisson patterns from the fitted intensity and estimates each with the same bandwidths. An estimate needs only
 * the covariate at each point, so points are drawn among the quadrature's sites, which serves networks too.
 */
export async function smoothBootstrap(
  study: Study,
  fit: FittedCurve & { readonly kernel: KernelSettings; readonly curve: Curve },
  { count, seed, level }: BootstrapRequest,
  context: StepContext,
): Promise<BootstrapBand> {
  const { ground, kernel, curve } = fit;
  const z = knotsFor(fit, kernel);
  if (z.length * count > MAX_STORED_VALUES) {
    const message = `With so small a bandwidth, "bootstrap" can be at most ${Math.floor(MAX_STORED_VALUES / z.length)}. Lower it, or raise "bw".`;
    throw new UserError("too-many-patterns", message, { parameter: "bootstrap" });
  }
  const { sites } = (await groundOn(study, fit.quadrature)).quadrature;
  const divisors = study.horvitz && study.baseline ? await valuesAt(study.baseline.surface, sites) : null;
  const means = columnAt(curve, curve.rho, ground.values).map(
    (rho, i) => rho * ground.masses[i] * (divisors ? divisors[i] : 1),
  );
  const [random, choice, mean] = [new Random(seed), new WeightedChoice(means), sum(means)];
  const form = kernelForm(ground, kernel);
  const knotPositions = z.map(form.position);
  const logDivisors = knotPositions.map(form.logDivisor);
  const siteWeights = new Float64Array(means.length);

  const estimates = new Float32Array(z.length * count);
  for (let pattern = 0; pattern < count; pattern++) {
    if (pattern % 100 === 0) context.progress(pattern / count, "Bootstrapping");
    const positions = new Float64Array(random.poisson(mean));
    const weights = positions.map((_, i) => {
      const site = choice.draw(random);
      positions[i] = form.position(ground.values[site]);
      return (siteWeights[site] ||= form.factor(ground.values[site]) / (divisors ? divisors[site] : 1));
    });
    const terms = new GaussianSum(positions, weights, kernel.bandwidth);
    for (let k = 0; k < z.length; k++) {
      estimates[k * count + pattern] = Math.exp(terms.logAt(knotPositions[k]) - logDivisors[k]) / fit.average;
    }
  }
  const atKnots = Array.from(z, (_, k) => estimates.subarray(k * count, (k + 1) * count).sort());
  const column = (summary: (sorted: Float32Array) => number) =>
    Float64Array.from(atKnots, (sorted) => fit.average * summary(sorted));
  return {
    type: "smooth",
    z,
    rho: columnAt(curve, curve.rho, z),
    se: column((sorted) => Math.sqrt(variance(sorted))),
    lo: column((sorted) => quantileOfSorted(sorted, (1 - level) / 2)),
    hi: column((sorted) => quantileOfSorted(sorted, (1 + level) / 2)),
  };
}
