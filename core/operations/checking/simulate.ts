import { z } from "zod";
import { UserError } from "../../errors";

import { mean, variance } from "../../numerics/summaries";
import { counted, formatNumber, formatPercent } from "../../presentation/format";

import { closePairs, describePairs } from "../../simulation/close-pairs";
import { patternsOf } from "../../simulation/law";
import { planSimulation, type SimulationPlan } from "../../simulation/plan";
import { compareCount, countChart, describeSpread, shareOf } from "../../simulation/present-counts";
import { centroidOf, countsIn, drawBatches, withKept } from "../../simulation/realisations";
import { simulatedProduct, simulatedLayer, type SimulatedLayer } from "../../simulation/simulated-layer";
import { defineOperation } from "../operation";
import { described, modelParameter, pointsParameter, regionParameter, seedParameter } from "../parameters";
import { intensityParameter, iterationsParameter, pairDistanceParameter } from "./parameters";

const MAX_SIMULATIONS = 1e6;
/** `patterns` lists no more points than this, beyond its first pattern. */
const MAX_LISTED = 500_000;

const params = z.strictObject({
  intensity: intensityParameter({ title: "Intensity", description: "A model, a ρ curve, a surface or a number." }),
  model: modelParameter({
    description: "In place of an intensity: draws from the model's own law.",
    advanced: true,
  }).optional(),
  nsim: described(z.number().int().min(1).max(MAX_SIMULATIONS).default(1), { title: "Number of patterns" }),
  n: described(z.number().int().nonnegative().optional(), {
    title: "Fixed count",
    description:
      "Every pattern has exactly this many points, any kept ones among them. By default the count is random.",
  }),
  region: regionParameter({ description: "Where to simulate. By default the model's ground, or the study area." }),
  keep: pointsParameter({
    title: "Keep points",
    description: "Every pattern holds these, and new ones besides.",
  }).optional(),
  keepIn: regionParameter({
    title: "Keep only in",
    description:
      "Explored ground: here every pattern is just the kept points (by default the model's), with no new ones.",
  }),
  countIn: regionParameter({
    title: "Count in",
    description: "Also gives the distribution of the count in this region.",
  }),
  compare: pointsParameter({
    title: "Compare with",
    description: "The real points, whose count is set against the simulated ones. By default the model's.",
    advanced: true,
  }).optional(),
  realisation: described(z.number().int().min(1).optional(), {
    title: "Pattern to map",
    description: "With several patterns: the number of the one that becomes a point layer.",
    advanced: true,
  }),
  list: described(z.number().int().nonnegative().default(0), {
    title: "Patterns to list",
    description: "The result lists the coordinates of this many patterns, or of as many as make half a million points.",
    advanced: true,
  }),
  maxPoints: described(z.number().positive().optional(), {
    title: "Most points in all",
    description: "Refuses to start if all the patterns together would have more points than this.",
    advanced: true,
  }),
  pairDistance: pairDistanceParameter,
  iterations: iterationsParameter,
  seed: seedParameter(),
});

type Params = z.output<typeof params>;

async function check({ intensity, model, nsim, realisation = 1 }: Params): Promise<void> {
  if ((intensity === undefined) === (model === undefined)) {
    const message = 'Give either "intensity" (a model, a ρ curve, a surface or a number) or "model" to simulate from.';
    throw new UserError("bad-parameter", message, { parameter: "intensity" });
  }
  if (realisation > nsim) {
    const message = `"realisation" is ${realisation}, but there ${nsim === 1 ? "is" : "are"} only ${counted(nsim, "pattern")}. Raise "nsim".`;
    throw new UserError("bad-parameter", message, { parameter: "realisation" });
  }
}

function present(
  { n, countIn, realisation }: Params,
  plan: SimulationPlan,
  counts: number[],
  inRegion: number[],
  pairs: string[],
) {
  const { intensity, kept, expected, tally, real } = plan;
  const single = counts.length === 1;
  const drawn = `${single ? "One pattern" : counted(counts.length, "pattern")} drawn from ${intensity.label}`;
  const summary = [
    n !== undefined
      ? `${drawn}, with the count fixed at ${formatNumber(n)}.`
      : `${drawn} ${single ? `has ${counted(counts[0], "point")}` : `have ${describeSpread(counts)}`}. ` +
        `The expected number is ${formatNumber(expected)}.`,
  ];
  if (realisation && !single) summary.push(`The one on the map is number ${realisation}.`);
  if (kept) {
    const which = `${counted(kept.features.length, "point")} of "${kept.name}"`;
    summary.push(
      plan.explored
        ? `In the explored ground every pattern is just the ${which} that lie there. New points fall only outside it.`
        : `Every pattern holds the ${which}. ${n === undefined ? "They do not use up the intensity: the new points are as many as without them." : "New points make up the rest."}`,
    );
  }
  summary.push(...pairs);
  if (plan.law.description) summary.push(plan.law.description);
  else if (intensity.model && !single) {
    summary.push(
      "The spread is that of chance alone: it takes the fitted intensity as true, and the points as independent.",
    );
  }
  const charts = single || n !== undefined ? [] : [countChart("Count on all the ground", counts, real)];
  // The Simulation dialog shows what is said of the region apart, and finds it last in each list.
  if (tally) {
    const where = typeof countIn === "string" ? `"${countIn}"` : "the box";
    const occupied = shareOf(inRegion, (count) => count > 0);
    const any = occupied < 0.99 ? ` The chance of at least one is about ${formatPercent(occupied, 2)}.` : "";
    const observed = real && { name: real.name, count: tally.observed };
    summary.push(
      single
        ? `It has ${counted(inRegion[0], "point")} in ${where}, where ${formatNumber(tally.expected, 3)} are expected.`
        : `In ${where} the patterns have ${describeSpread(inRegion)}.${any}` +
            (observed ? ` ${compareCount(inRegion, observed.count, observed.name)}` : ""),
    );
    if (!single) charts.push(countChart(`Count in ${where}`, inRegion, observed));
  }
  return { summary, charts };
}

export const simulate = defineOperation({
  id: "simulate",
  title: "Simulate patterns",
  group: "Simulation",
  help:
    "Draws patterns of points from a fitted model, a ρ curve or any intensity: what the deposits could have looked " +
    "like. The count may be free or fixed, known deposits may be kept, and the counts in a region are summarised.",
  keywords: ["rpoispp", "rpoint", "realisation", "random points", "conditional simulation", "Monte Carlo"],
  params,
  suggestName: ({ intensity, model = intensity }) => (typeof model === "string" ? `${model}_simulated` : "simulated"),
  check,
  async run(request, context) {
    await check(request);
    const { nsim, seed, list, pairDistance, realisation = nsim === 1 ? 1 : 0 } = request;
    const plan = await planSimulation(context, request);
    const { tally } = plan;
    const kept = plan.kept?.sites.xy ?? new Float64Array();
    const total = nsim * (request.n ?? plan.expected);
    if (total > (request.maxPoints ?? Infinity)) {
      const message = `The patterns would have about ${formatNumber(total, 2)} points in all, which is more than "maxPoints". Raise it, or lower "nsim".`;
      throw new UserError("over-point-limit", message, { parameter: "maxPoints" });
    }
    const [counts, inRegion, pairs]: number[][] = [[], [], []];
    const centroids: [number, number][] = [];
    const patterns: Float64Array[] = [];
    let state: SimulatedLayer | null = null;
    let listed = 0;
    for await (const fresh of drawBatches(context, plan.law, { nsim, seed, count: plan.count })) {
      const batch = withKept(fresh, kept);
      if (tally) for (const count of await countsIn(tally.region, batch)) inRegion.push(count);
      for (const xy of patternsOf(batch)) {
        counts.push(xy.length / 2);
        centroids.push(centroidOf(xy));
        if (pairDistance) pairs.push(closePairs(xy, pairDistance * context.frame.unitLength));
        if (counts.length === realisation) state = await simulatedLayer(plan, xy.slice(), seed);
        if (counts.length <= list && listed < MAX_LISTED) patterns.push(xy.slice());
        listed += xy.length / 2;
      }
    }

    const fields = {
      counts,
      mean: mean(counts),
      variance: variance(counts),
      ...(pairDistance && { meanPairs: mean(pairs) }),
      centroids,
      expected: plan.expected,
      kept: kept.length / 2,
      observed: plan.real?.count ?? NaN,
      ...(tally && {
        inRegion: { counts: inRegion, mean: mean(inRegion), expected: tally.expected, observed: tally.observed },
      }),
      ...(list > 0 && { patterns }),
    };
    return {
      fields,
      presentation: present(request, plan, counts, inRegion, describePairs(pairs, pairDistance, context.frame)),
      state,
    };
  },
  product: async (_params, state: SimulatedLayer | null, { frame }) => (state ? simulatedProduct(state, frame) : {}),
});
