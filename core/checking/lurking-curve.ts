import { distinctSorted, countUpTo } from "../numerics/sorted";
import { evenSteps, rangeOf } from "../numerics/summaries";
import type { Chart } from "../presentation/types";
import { buildQuadrature } from "../quadrature/build";
import { extremesOf } from "../quadrature/extremes";
import { unitOf, valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { cumulative, residualsOf, residualSums, standardDeviationsOf, type ResidualType } from "./residual-sums";
import { distributionOf, integrate, largestChange, type Subject } from "./subject";
import { bands } from "./tiles";

export interface LurkingCurve {
  readonly z: Float64Array;
  readonly residual: Float64Array;
  readonly sd: Float64Array;
}

const DEFAULT_STEPS = 256;
/** A chart opens on the part of the curve that is above this share of the greatest standard deviation. */
const LIVELY = 0.1;
/** The quadrature follows up to this many contours of the covariate. With more, it covers the ground evenly. */
const FOLLOWED_STEPS = 12;

/** Even steps over a covariate's finite values on the ground and at the points. */
export async function stepsOver(
  context: StepContext,
  { region, pattern }: Subject,
  covariate: Surface,
): Promise<Float64Array> {
  const quadrature = await buildQuadrature(
    { region, details: covariate.details, unitLength: context.frame.unitLength },
    0,
  );
  const ends = [...(await extremesOf(covariate, region, quadrature))];
  for (const sites of [pattern.sites, quadrature.sites]) {
    ends.push(...rangeOf((await valuesAt(covariate, sites)).filter(Number.isFinite)));
  }
  return evenSteps(...rangeOf(ends.filter(Number.isFinite)), DEFAULT_STEPS);
}

/** The residual of the ground where the covariate is at most z, for each z. */
export function lurkingCurve(
  context: StepContext,
  subject: Subject,
  covariate: Surface,
  type: ResidualType,
  z: Float64Array,
): Promise<LurkingCurve> {
  const limits = distinctSorted(z);
  const tiling = bands(covariate, limits);
  const followed = limits.length <= FOLLOWED_STEPS || covariate.coordinate !== undefined;
  const atZ = (values: Float64Array) => z.map((value) => values[countUpTo(limits, value) - 1]);
  return integrate<LurkingCurve & { scale: number }>(context, subject, followed ? tiling : distributionOf(covariate), {
    aim: "0.05 of a standard deviation",
    async compute(quadrature) {
      const sums = cumulative(await residualSums(subject, type, tiling, quadrature));
      const [residual, sd] = [residualsOf(sums), standardDeviationsOf(sums)].map(atZ);
      // Half the root of the whole variance is about the greatest standard deviation that the curve reaches.
      return { z, residual, sd, scale: Math.sqrt(sums.squares[limits.length]) / 2 };
    },
    // A few values are each judged on their own scale, and a whole curve on the scale of its plot.
    change: (coarse, fine) =>
      largestChange(
        coarse.residual,
        fine.residual,
        (i) => 0.05 * (followed ? Math.max(fine.sd[i] / 2, fine.scale / 10) : fine.scale),
      ),
  });
}

export function lurkingChart(
  { z, residual, sd }: LurkingCurve,
  name: string,
  covariate: Surface,
  type: ResidualType,
): Chart {
  const order = [...z.keys()].sort((a, b) => z[a] - z[b]);
  const x = order.map((i) => z[i]);
  // Where hardly a point is expected the curve lies flat, which may be most of a distance's range.
  const lively = LIVELY * rangeOf(sd)[1];
  const busy = rangeOf(order.map((i, k) => (sd[i] > lively || Math.abs(residual[i]) > lively ? k : NaN)));
  const view = [x[Math.max(0, busy[0] - 1)], x[Math.min(x.length - 1, busy[1] + 1)]] as const;
  return {
    type: "xy",
    title: `Cumulative residual against ${name}`,
    x: {
      title: name,
      unit: unitOf(covariate),
      view: view[1] - view[0] < (x[x.length - 1] - x[0]) / 2 && view[0] < view[1] ? view : undefined,
    },
    y: type === "raw" ? { title: "Observed less expected", unit: "points" } : { title: "Cumulative Pearson residual" },
    marks: [
      { type: "band", name: "± 2 sd", x, lo: order.map((i) => -2 * sd[i]), hi: order.map((i) => 2 * sd[i]), colour: 0 },
      { type: "line", name: "Residual", x, y: order.map((i) => residual[i]), colour: 1 },
    ],
  };
}
