// Sets up K, L or the pair correlation for a layer of points, as `kfunction`, `pcf` and `envelope` all need.
import { UserError } from "../../errors";
import { counted } from "../../presentation/format";
import { negativeIntensity } from "../../simulation/ceiling";
import { patternsOf, type Law } from "../../simulation/law";
import type { Intensity } from "../../simulation/intensity";
import { drawBatches, type Drawing } from "../../simulation/realisations";
import type { Sites } from "../../surfaces/sites";
import { valuesAt } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { outlineOf } from "../../boundary/outline";
import type { PointsOnGround } from "../subject";
import type { Correction } from "./pair-sums";
import {
  defaultBandwidth,
  defaultDistances,
  summaryFunction,
  type FunctionName,
  type SummarySettings,
} from "./summary-function";

export interface SecondOrderRequest {
  readonly fun: FunctionName;
  readonly r?: ArrayLike<number>;
  /** With no `r`: the share of the default distances' range to cover. */
  readonly reach?: number;
  readonly correction?: Correction;
  readonly normPower?: number;
  readonly bandwidth?: number;
}

export interface SecondOrder extends SummarySettings {
  /** In square units of the analysis. */
  readonly area: number;
  readonly observed: Float64Array;
  /** The same function of patterns drawn from a law. */
  simulated(law: Law, drawing: Drawing): Promise<Float64Array[]>;
}

async function intensitiesAt(intensity: Intensity | undefined, sites: Sites, whose: string) {
  if (!intensity) return null;
  const values = await valuesAt(intensity.surface, sites);
  const unusable = values.filter((value) => !(value > 0 && value < Infinity));
  if (unusable.length === 0) return values;
  const negative = unusable.find((value) => value < 0);
  if (negative) throw negativeIntensity(intensity.name, negative);
  throw new UserError(
    "zero-intensity",
    `"${intensity.name}" is zero, infinite or missing at ${counted(unusable.length, "point")} of ${whose}, and each ` +
      `pair is weighted by 1 over the intensity. Choose an intensity that is positive wherever a point can lie.`,
    { parameter: "intensity" },
  );
}

export async function secondOrder(
  context: StepContext,
  { pattern, region }: PointsOnGround,
  intensity: Intensity | undefined,
  request: SecondOrderRequest,
): Promise<SecondOrder> {
  const { fun, correction = fun === "pcf" ? "translate" : "isotropic", normPower = 1, reach = 1 } = request;
  const { unitLength } = context.frame;
  const count = pattern.features.length;
  if (count < 2) {
    const message = `"${pattern.name}" has only one point on this ground, and distances between points need at least two.`;
    throw new UserError("too-few-points", message, { parameter: "points" });
  }
  const outline = await outlineOf(region);
  const area = outline.area / unitLength ** 2;
  if (!(area > 0))
    throw new UserError("no-ground", `The ground of "${pattern.name}" has no area. Check the study area.`);
  const r = Float64Array.from(
    request.r ?? defaultDistances(region.box, unitLength, area, count).map((each) => each * reach),
  );
  const settings = { fun, r, correction, normPower, bandwidth: request.bandwidth ?? defaultBandwidth(area, count) };
  const curveOf = summaryFunction(outline, unitLength, settings);
  return {
    ...settings,
    area,
    observed: curveOf(pattern.sites.xy, await intensitiesAt(intensity, pattern.sites, `"${pattern.name}"`)),
    async simulated(law, drawing) {
      const { nsim, from = 0 } = drawing;
      const curves: Float64Array[] = [];
      for await (const batch of drawBatches(context, law, drawing)) {
        const values = await intensitiesAt(intensity, batch.sites, "the simulated patterns");
        patternsOf(batch).forEach((xy, k) => {
          curves.push(curveOf(xy, values && values.subarray(batch.starts[k], batch.starts[k + 1])));
          context.progress(from + ((1 - from) * curves.length) / nsim, "Simulating");
        });
      }
      return curves;
    },
  };
}
