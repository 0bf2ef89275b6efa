import { UserError } from "../errors";
import { normalReference, sheatherJones } from "./bandwidth-rules";
import { bootstrapBandwidth, crossValidatedBandwidth, thumbBandwidth } from "./covariate-bandwidths";
import { GroundValues } from "./ground-values";
import type { Method } from "./kernel-estimate";

export const BANDWIDTH_RULES = ["nrd0", "nrd", "SJ", "thumb", "bootstrap", "lscv"] as const;
export type BandwidthRule = (typeof BANDWIDTH_RULES)[number];

const RANK_STEPS = 4096;

/** The ground on the scale of G, where it is uniform. */
function rankedGround({ mass }: GroundValues): GroundValues {
  const ranks = new Float64Array(RANK_STEPS).map((_, i) => (i + 0.5) / RANK_STEPS);
  const masses = new Float64Array(RANK_STEPS).fill(mass / RANK_STEPS);
  return new GroundValues(ranks, masses, masses, [0, 1], true);
}

function apply(rule: BandwidthRule, values: Float64Array, ground: GroundValues, method: Method, reference?: number) {
  if (rule === "nrd0" || rule === "nrd") return normalReference(values, rule === "nrd" ? 1.06 : 0.9);
  if (rule === "SJ") return sheatherJones(values);
  const scaled = method === "transform" ? rankedGround(ground) : ground;
  // On the scale of G, the transform is the ratio estimate.
  if (rule === "lscv") return crossValidatedBandwidth(values, scaled, method === "reweight");
  return (rule === "thumb" ? thumbBandwidth : bootstrapBandwidth)(values, scaled, reference ?? normalReference(values));
}

/** The values that the kernel smooths: the rising values at the points, or for the transform their ranks G. */
export function smoothedValues(sorted: Float64Array, ground: GroundValues, method: Method): Float64Array {
  return method === "transform" ? sorted.map((z) => ground.byMass.rank(z)) : sorted;
}

/** A rule's bandwidth for the rising values at the points, of which at least two must differ. Weights play no part. */
export async function chooseBandwidth(
  rule: BandwidthRule,
  sorted: Float64Array,
  ground: GroundValues,
  method: Method,
  reference?: number,
): Promise<number> {
  const values = smoothedValues(sorted, ground, method);
  const usable = values[0] < values[values.length - 1];
  const bandwidth = usable
    ? await apply(rule, values, ground, method, method === "transform" ? undefined : reference)
    : NaN;
  if (bandwidth > 0 && bandwidth < Infinity) return bandwidth;
  const message = `The rule "${rule}" finds no bandwidth for these points. Give "bw" a number, or try another rule.`;
  throw new UserError("no-bandwidth", message, { parameter: "bw" });
}
