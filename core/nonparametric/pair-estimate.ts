// ρ of two covariates: section 6.2 of Baddeley, Chang, Song and Turner (2012).
import { UserError } from "../errors";
import { sum } from "../numerics/summaries";
import { converge } from "../quadrature/converge";
import { GaussianField, gatherSites, type Sigma, type WeightedSites } from "../smoothing/gaussian-field";
import type { Sites } from "../surfaces/sites";
import { valuesAt } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { ROUNDING } from "./bandwidth-rules";
import { CURVE_AIM, curveChange } from "./fit-curve";
import { scottSigma } from "./kernel-intensity";
import type { Study } from "./study";
import { groundOn, warnOfGround } from "./study-ground";
import type { Range } from "./value-distribution";

/** Two estimates are compared at no more than this many of the points. */
const MAX_PROBES = 64;

/** The estimate as plain data, which projects store. Sites lie in the plane of the two covariates. */
export interface PairEstimate {
  readonly bandwidth: Sigma;
  /** For the reweighted estimate, each weight is already divided by g. */
  readonly points: WeightedSites;
  /** Present for the ratio estimate, which divides by its kernel sum g. */
  readonly divisor?: WeightedSites;
}

export interface FittedPair {
  readonly estimate: PairEstimate;
  /** g, and ∫B. */
  readonly ground: GaussianField;
  readonly mass: number;
  readonly area: number;
}

export function interleave(first: Float64Array, second: Float64Array): Float64Array {
  const pairs = new Float64Array(2 * first.length);
  for (let i = 0; i < first.length; i++) {
    pairs[2 * i] = first[i];
    pairs[2 * i + 1] = second[i];
  }
  return pairs;
}

/** ρ and its standard error at [first0, second0, first1, second1, …]. They are NaN where no ground comes near. */
export function pairFunctions({
  bandwidth,
  points,
  divisor,
}: PairEstimate): Record<"rho" | "se", (pairs: Float64Array) => Float64Array> {
  const lazily = (sites: WeightedSites, sigma: Sigma) => {
    let field: GaussianField | undefined;
    return (pairs: Float64Array) => (field ??= new GaussianField(sites, sigma)).at(pairs);
  };
  // k² is the kernel of half the variance, over 4π σ₁σ₂.
  const squares = points.weights.map((weight) => (weight * weight) / (4 * Math.PI * bandwidth[0] * bandwidth[1]));
  const terms = lazily(points, bandwidth);
  const variances = lazily({ xy: points.xy, weights: squares }, [
    bandwidth[0] * Math.SQRT1_2,
    bandwidth[1] * Math.SQRT1_2,
  ]);
  const g = divisor && lazily(divisor, bandwidth);
  const divided = (values: Float64Array, pairs: Float64Array) =>
    g ? g(pairs).map((by, i) => (by > 0 ? values[i] / by : NaN)) : values;
  return {
    rho: (pairs) => divided(terms(pairs), pairs),
    se: (pairs) => divided(variances(pairs).map(Math.sqrt), pairs),
  };
}

export interface PairOptions {
  readonly method: "ratio" | "reweight";
  readonly bw?: Sigma;
  readonly adjust?: number;
}

export async function fitPair(
  study: Study,
  ranges: readonly Range[],
  { method, bw, adjust = 1 }: PairOptions,
  context: StepContext,
): Promise<FittedPair> {
  const [first, second] = study.covariates;
  const pairsAt = async (sites: Sites) =>
    interleave(await valuesAt(first.surface, sites), await valuesAt(second.surface, sites));
  const xy = await pairsAt(study.pattern.sites);
  const chosen = bw ?? scottSigma(xy);
  const flat = bw ? -1 : ranges.findIndex(([low, high], axis) => !(chosen[axis] > ROUNDING * (high - low)));
  if (flat >= 0) {
    const cause =
      xy.length === 2
        ? "has only one point on this ground"
        : `has the same "${study.covariates[flat].name}" at every point`;
    const message = `"${study.points}" ${cause}, so no rule can choose the bandwidths. Give "bw" two numbers.`;
    throw new UserError("too-few-points", message, { parameter: "bw" });
  }
  const bandwidth = [adjust * chosen[0], adjust * chosen[1]] as const;
  const stride = Math.ceil(study.weights.length / MAX_PROBES);
  const probes = xy.filter((_, k) => (k >> 1) % stride === 0);

  const converged = await converge<FittedPair & { probed: Float64Array; average: number }>(study.request, {
    async compute(all) {
      const { quadrature, masses } = await groundOn(study, all);
      const gathered = gatherSites({ xy: await pairsAt(quadrature.sites), weights: masses }, bandwidth);
      const ground = new GaussianField(gathered, bandwidth);
      const estimate: PairEstimate =
        method === "ratio"
          ? { bandwidth, points: { xy, weights: study.weights }, divisor: gathered }
          : { bandwidth, points: { xy, weights: ground.at(xy).map((g, i) => study.weights[i] / g) } };
      const [mass, area] = [sum(masses), sum(quadrature.weights)];
      return {
        estimate,
        ground,
        mass,
        area,
        probed: pairFunctions(estimate).rho(probes),
        average: sum(study.weights) / mass,
      };
    },
    change: curveChange,
  });
  await warnOfGround(study, converged, { aim: CURVE_AIM, advice: "So would larger bandwidths." }, context);
  return converged.value;
}
