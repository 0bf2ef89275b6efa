// The test of Borrajo, González-Manteiga and Martínez-Miranda, section 4, that intensity depends on one covariate alone.
import { Random } from "../numerics/random";
import { buildQuadrature } from "../quadrature/build";
import { converge } from "../quadrature/converge";
import type { Quadrature } from "../quadrature/quadrature";
import { poissonSampler } from "../simulation/poisson-sampler";
import { GaussianField, gatherSites, type Sigma } from "../smoothing/gaussian-field";
import { GaussianSum } from "../smoothing/gaussian-sum";
import { deriveSurface, valuesAt } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { columnAt, interpolateAll } from "./curve";
import type { FittedCurve } from "./fit-curve";
import { KERNEL_REACH } from "./kernel-estimate";
import { stepsAlong, stretchesNear } from "./stretches";
import type { Study } from "./study";
import { groundOn, warnOfGround } from "./study-ground";

/** The acceptable error of the statistic, as a share of it. */
const TOLERANCE = 0.01;

export interface TestRequest {
  /** Of the reweighted estimate, with r = h. */
  readonly bandwidth: number;
  /** In map units. */
  readonly sigma: Sigma;
  readonly nsim: number;
  readonly seed: number;
}

/** Of a pattern's [x0, y0, x1, y1, …] and the covariate there. */
type Statistic = (xy: Float64Array, values: Float64Array) => number;

/** Eq. (10): T = ∫ (λ(u)/n − ρ(Z(u))/n)² du, where λ is the kernel intensity with the uniform edge correction. */
async function statisticOn(
  all: Quadrature,
  study: Study,
  { points, ground }: FittedCurve,
  request: TestRequest,
): Promise<Statistic> {
  const { bandwidth: h, sigma } = request;
  const { sites, weights: areas } = (await groundOn(study, all)).quadrature;
  const siteValues = await valuesAt(study.covariates[0].surface, sites);
  // Areas in the unit of the analysis make λ come out in it too.
  const edgeMasses = new GaussianField(gatherSites({ xy: sites.xy, weights: areas }, sigma), sigma).at(sites.xy);
  const g = ground.smoothed(h);
  const knots = stepsAlong(stretchesNear(points.values, 1.5 * KERNEL_REACH * h, ground.range), h / 5, ground.range);
  return (xy, values) => {
    const n = values.length;
    if (n === 0) return 0;
    const terms = new GaussianSum(
      values,
      values.map((z) => 1 / g.at(z)),
      h,
    );
    const rho = interpolateAll(
      knots,
      knots.map((z) => terms.at(z)),
      siteValues,
    );
    const sums = new GaussianField({ xy, weights: new Float64Array(n).fill(1) }, sigma).at(sites.xy, false);
    let total = 0;
    for (let i = 0; i < areas.length; i++) total += areas[i] * (sums[i] / edgeMasses[i] - rho[i]) ** 2;
    return total / (n * n);
  };
}

/** The observed statistic, those of patterns drawn from the fitted curve, and the Monte Carlo p-value. */
export async function testCovariate(
  study: Study,
  fit: FittedCurve,
  request: TestRequest,
  context: StepContext,
): Promise<{ statistic: number; simulated: Float64Array; p: number }> {
  const [{ name, surface }] = study.covariates;
  const observed = [study.pattern.sites.xy, await valuesAt(surface, study.pattern.sites)] as const;
  const ground = { ...study.request, details: [...study.request.details, { type: "smooth" } as const] };
  const converged = await converge<number>(ground, {
    compute: async (quadrature) => (await statisticOn(quadrature, study, fit, request))(...observed),
    change: (coarse, fine) => Math.abs(coarse / fine - 1) / TOLERANCE,
  });
  await warnOfGround(study, converged, { aim: "1 % of the statistic" }, context);

  // The level before the last agreed with it, and is four times as quick. Every pattern is ranked on that one.
  const statistic = await statisticOn(
    await buildQuadrature(ground, Math.max(0, converged.level - 1)),
    study,
    fit,
    request,
  );
  const curve = fit.estimator.curve();
  const intensity = deriveSurface([surface], { type: "number" }, (values) => columnAt(curve, curve.rho, values));
  const sampler = await poissonSampler({
    name: `ρ(${name})`,
    surface: intensity,
    region: study.region,
    unitLength: ground.unitLength,
  });
  const simulated: number[] = [];
  for await (const { sites, starts } of sampler.batches(new Random(request.seed), request.nsim)) {
    const values = await valuesAt(surface, sites);
    for (let k = 1; k < starts.length; k++) {
      simulated.push(
        statistic(sites.xy.subarray(2 * starts[k - 1], 2 * starts[k]), values.subarray(starts[k - 1], starts[k])),
      );
      if (simulated.length % 10 === 0) context.progress(simulated.length / request.nsim, "Simulating");
    }
  }
  const warning = sampler.warning();
  if (warning) context.warn(warning);
  const toBeat = statistic(...observed);
  const p = (1 + simulated.filter((each) => !(each < toBeat)).length) / (1 + request.nsim);
  return { statistic: converged.value, simulated: Float64Array.from(simulated), p };
}
