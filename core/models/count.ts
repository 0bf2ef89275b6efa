// The number of points expected in a region: Baddeley, Rubak and Turner (2015), equations (9.31) and (9.32).
import { chiSquareTail, confidenceFactor, normalCdf } from "../numerics/distributions";
import { sum } from "../numerics/summaries";
import { formatPercent, withUnit } from "../presentation/format";
import { budgetWarning, converge } from "../quadrature/converge";
import { NEGLIGIBLE_SHARE } from "../quadrature/missing";
import type { Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import type { ExpectedCount, Model } from "./model";
import { modelUnits } from "./units";

/** The acceptable error of the integral, as a share of it. */
const TOLERANCE = 2e-3;
const SIMPSON_STEPS = 96;

/** The intensity and, if its error is known, independent parts of that error, each of one standard deviation. */
interface Evaluated {
  readonly total: Float64Array;
  readonly deviations?: readonly (() => Float64Array)[];
}

export interface Integrand {
  readonly surface: Surface;
  evaluate(sites: Sites): Promise<Evaluated>;
}

/** For an intensity whose error is not known. */
export const plainIntegrand = (surface: Surface): Integrand => ({
  surface,
  evaluate: async (sites) => ({ total: await valuesAt(surface, sites) }),
});

const poissonCdf = (k: number, mean: number): number => (mean > 0 ? chiSquareTail(2 * mean, 2 * (k + 1)) : 1);

/** P(N ≤ k), where N is Poisson with a mean that is normal, or 0 if that is negative. */
function mixedCdf(k: number, mean: number, sd: number): number {
  if (!(sd > 1e-9 * mean)) return poissonCdf(k, mean);
  // Below `from` the count is surely at most k, and above `to` it surely is not, or else the mean is never there.
  const reach = 7 * Math.sqrt(k + 1);
  const from = Math.max(0, k + 1 - reach, mean - 7 * sd);
  const to = Math.min(k + 15 + reach, mean + 7 * sd);
  if (from >= to) return k > mean ? 1 : 0;
  const step = (to - from) / SIMPSON_STEPS;
  let total = 0;
  for (let i = 0; i <= SIMPSON_STEPS; i++) {
    const at = from + i * step;
    const weight = i === 0 || i === SIMPSON_STEPS ? 1 : i % 2 ? 4 : 2;
    total += weight * poissonCdf(k, at) * Math.exp(-(((at - mean) / sd) ** 2) / 2);
  }
  return normalCdf((from - mean) / sd) + (total * step) / (3 * sd * Math.sqrt(2 * Math.PI));
}

/** The least count whose cumulative probability reaches `p`. */
export function countQuantile(p: number, mean: number, sd: number): number {
  let [low, high] = [0, Math.ceil(mean + 10 * (sd + Math.sqrt(mean)) + 30)];
  if (!(high < 1e15)) return NaN;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (mixedCdf(middle, mean, sd) >= p) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** ∫ values, over the sites where the intensity is not missing. */
function integral(values: Float64Array, intensity: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) if (intensity[i] >= 0) total += weights[i] * values[i];
  return total;
}

/** ∫λ to a relative `tolerance`, with the `area` on which λ has a value and the `whole` area. */
export async function integrateIntensity(
  { surface, evaluate }: Integrand,
  { region, network: lines }: Pick<Model, "region" | "network">,
  tolerance: number,
  context: StepContext,
): Promise<Evaluated & { weights: Float64Array; estimate: number; area: number; whole: number }> {
  const network = lines === undefined ? undefined : (await context.vector(lines, "lines")).geometry;
  const converged = await converge<Evaluated & { estimate: number }>(
    { region, network, details: surface.details, unitLength: context.frame.unitLength },
    {
      async compute({ sites, weights }) {
        const found = await evaluate(sites);
        return { ...found, estimate: integral(found.total, found.total, weights) };
      },
      change: ({ estimate: before }, { estimate }) =>
        before === estimate ? 0 : Math.abs(before / estimate - 1) / tolerance,
      focus: () => surface,
    },
  );
  const warning = budgetWarning(converged, `${formatPercent(tolerance)} of the count`);
  if (warning) context.warn(warning);
  const { weights } = converged.quadrature;
  const { total } = converged.value;
  const area = integral(new Float64Array(total.length).fill(1), total, weights);
  return { ...converged.value, weights, area, whole: sum(weights) };
}

/** Of the `whole` region, only `area` has a prediction. */
export function warnOfUncounted(
  area: number,
  whole: number,
  ground: Pick<Model, "network">,
  context: StepContext,
): void {
  if (whole === 0) context.warn("The region holds no ground within the study area, so the count is 0.");
  if (whole - area > NEGLIGIBLE_SHARE * whole) {
    context.warn(
      `The prediction is missing on ${withUnit(whole - area, modelUnits(ground, context.frame).ground, 3)} ` +
        `(${formatPercent(1 - area / whole, 2)} of the region), which the count leaves out.`,
    );
  }
}

export async function expectedCount(
  integrand: Integrand,
  ground: Pick<Model, "region" | "network">,
  level: number,
  context: StepContext,
): Promise<ExpectedCount> {
  const found = await integrateIntensity(integrand, ground, TOLERANCE, context);
  const { total, deviations, weights, area, whole } = found;
  warnOfUncounted(area, whole, ground, context);
  const estimate = area === 0 && whole > 0 ? NaN : found.estimate;
  const parts = deviations?.map((deviation) => integral(deviation(), total, weights));
  const se = parts && estimate >= 0 ? Math.hypot(...parts) : NaN;
  const margin = confidenceFactor(level) * se;
  const limit = (p: number) => countQuantile(p, estimate, se);
  const prediction = [limit((1 - level) / 2), limit((1 + level) / 2)] as const;
  return { estimate, se, confidence: [estimate - margin, estimate + margin], prediction, level, area };
}
