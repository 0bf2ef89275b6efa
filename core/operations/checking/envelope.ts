import { z } from "zod";
import { globalEnvelope, pointwiseEnvelope } from "../../checking/pairs/envelopes";
import { curveChart, curveTable, describeEnvelope } from "../../checking/pairs/present";
import { secondOrder } from "../../checking/pairs/second-order";
import { onGroundOf, readPoints } from "../../checking/subject";
import { badParameter } from "../../errors";
import { lawOf, readIntensity } from "../../simulation/intensity";
import { defineOperation } from "../operation";
import { described, seedParameter } from "../parameters";
import {
  CHECKING,
  CORRECTIONS,
  correctionMeta,
  intensityParameter,
  iterationsParameter,
  pairBandwidth,
  pairParameters,
} from "./parameters";

const MAX_SIMULATIONS = 99_999;
/** Every simulated curve is kept until the end. */
const MAX_VALUES = 6e7;

const { points, ...functionParameters } = pairParameters;

const params = z.strictObject({
  points,
  simulate: intensityParameter({
    title: "Simulate from",
    description:
      "A fitted model or any other intensity. By default complete randomness, at the points' mean intensity.",
  }),
  fun: described(z.enum(["K", "L", "pcf"]).default("K"), { title: "Function" }),
  nsim: described(z.number().int().min(1).max(MAX_SIMULATIONS).default(99), { title: "Simulations" }),
  global: described(z.boolean().default(false), {
    title: "Global envelope",
    description: "A band of constant width that tests all distances at once. It suits L best.",
  }),
  fixCount: described(z.boolean().default(false), {
    title: "Fix the count",
    description: "Every simulated pattern has as many points as the data.",
  }),
  rank: described(z.number().int().min(1).default(1), {
    title: "Rank",
    description: "1 takes the most extreme simulated value, 2 the next, and so on.",
    advanced: true,
  }),
  ...functionParameters,
  correction: described(z.enum(CORRECTIONS).optional(), correctionMeta),
  bandwidth: pairBandwidth,
  iterations: iterationsParameter,
  seed: seedParameter(),
});

async function check({ fun, correction, bandwidth, rank, nsim, global, r }: z.output<typeof params>): Promise<void> {
  if (fun === "pcf" && correction === "border") {
    throw badParameter(
      "correction",
      'The pair correlation has no "border" correction. Choose "translate" or "isotropic".',
    );
  }
  if (fun !== "pcf" && bandwidth !== undefined) {
    throw badParameter("bandwidth", `${fun} has no "bandwidth": only "pcf" is smoothed. Leave it out.`);
  }
  const most = global ? nsim : Math.ceil(nsim / 2);
  if (rank > most)
    throw badParameter("rank", `With ${nsim} simulations, "rank" must be at most ${most}. Lower it, or raise "nsim".`);
  if (nsim * (r?.length ?? 0) > MAX_VALUES)
    throw badParameter("nsim", 'That is too many curves of this length. Lower "nsim", or list fewer "r".');
}

export const envelope = defineOperation({
  id: "envelope",
  title: "Simulation envelope",
  group: CHECKING,
  help:
    "Compares the K, L or pair correlation function of the points with those of patterns simulated from a model, or " +
    "from complete randomness. Where the data leave the band, they are more clustered or more evenly spaced than that explains.",
  keywords: ["Monte Carlo", "mad.test", "goodness of fit", "CSR", "clustering"],
  params,
  suggestName: ({ points, simulate }) => points && `${typeof simulate === "string" ? simulate : points}_envelope`,
  check,
  async run(request, context) {
    await check(request);
    const { nsim, rank, seed, fun } = request;
    let ground = await readPoints(context, request.points);
    const read = async (given?: string | number) => {
      if (given === undefined) return undefined;
      const intensity = await readIntensity(context, given);
      ground = await onGroundOf(context, ground, intensity);
      return intensity;
    };
    const [weighting, chosen] = [await read(request.intensity), await read(request.simulate)];
    if (typeof request.intensity === "string" && !chosen) {
      context.warn(
        `Pairs are weighted by "${request.intensity}", but the patterns are drawn from complete randomness, so even points ` +
          `that follow it may leave the envelope. Set "simulate" to "${request.intensity}" too.`,
      );
    }
    const { r, area, observed, simulated } = await secondOrder(context, ground, weighting, request);
    const count = ground.pattern.features.length;
    const law = await lawOf(chosen ?? (await readIntensity(context, count / area)), ground.region, request);
    const curves = await simulated(law, { nsim, seed, count: request.fixCount ? count : undefined });
    const band = request.global ? globalEnvelope(observed, curves, rank) : pointwiseEnvelope(curves, rank);

    const shown = { fun, r, frame: context.frame };
    const source = chosen?.label ?? "complete randomness";
    const summary = describeEnvelope(shown, observed, band, { name: request.points, source, simulated: curves });
    if (chosen?.model)
      summary.push("The model is not fitted again to each pattern, so the test errs towards accepting it.");
    const columns = { Observed: observed, "Simulated mean": band.mean, Lower: band.lo, Upper: band.hi };
    const charts = [curveChart(shown, [request.points, observed], ["Simulated mean", band.mean], band)];
    return {
      fields: { r, obs: observed, ...band },
      presentation: { summary, charts, tables: [curveTable(shown, columns)] },
      state: null,
    };
  },
});
