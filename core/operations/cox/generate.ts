import { z } from "zod";
import type { ParameterMeta } from "../../api/operation-info";
import { UserError } from "../../errors";
import { constantSurface } from "../../expression/operand";
import { expressionSurface } from "../../expression/surface-expression";
import { pointGeometry } from "../../geometry/geometry";
import { mean, variance } from "../../numerics/summaries";
import { counted } from "../../presentation/format";
import { negativeIntensity } from "../../simulation/ceiling";
import { closePairs, describePairs } from "../../simulation/close-pairs";
import { patternsOf, type Law } from "../../simulation/law";
import { poissonSampler } from "../../simulation/poisson-sampler";
import { countChart, describeSpread } from "../../simulation/present-counts";
import { drawBatches } from "../../simulation/realisations";
import { straussLaw } from "../../simulation/strauss";
import { parentGround, thomasLaw } from "../../simulation/thomas";
import type { Region } from "../../surfaces/region";
import { vectorProduct } from "../../workspace/layer-product";
import type { StepContext } from "../../workspace/step-context";
import { pairDistanceParameter } from "../checking/parameters";
import { defineOperation } from "../operation";
import { described, lengthParameter, seedParameter } from "../parameters";

function rateParameter(meta: ParameterMeta) {
  const choices: [z.ZodNumber, z.ZodString] = [
    described(z.number(), { title: "A constant" }),
    described(z.string().min(1), { title: "An expression", language: "expression" }),
  ];
  return described(z.union(choices).optional(), meta);
}

const STRAUSS = { when: { process: ["strauss"] } };
const THOMAS = { when: { process: ["thomas"] } };

const params = z.strictObject({
  process: described(z.enum(["poisson", "strauss", "thomas"]), {
    title: "Process",
    description: "Independent points (poisson), points that keep apart (strauss), or clusters (thomas).",
  }),
  lambda: rateParameter({
    title: "Intensity λ",
    description: "Independent points per unit of area. A Thomas process may have some added.",
    when: { process: ["poisson", "thomas"] },
  }),
  beta: described(z.number().positive().optional(), {
    title: "Activity β",
    description: "Per unit of area.",
    ...STRAUSS,
  }),
  gamma: described(z.number().min(0).max(1).optional(), {
    title: "Interaction γ",
    description: "The factor for each close pair, from 0 (none allowed) to 1 (independent).",
    ...STRAUSS,
  }),
  r: lengthParameter({
    title: "Interaction radius",
    description: "Pairs nearer than this are close.",
    ...STRAUSS,
  }).optional(),
  kappa: rateParameter({ title: "Parent intensity κ", description: "Clusters per unit of area.", ...THOMAS }),
  sigma: lengthParameter({ title: "Cluster spread σ", description: "The sd about the parent.", ...THOMAS }).optional(),
  mu: described(z.number().positive().optional(), {
    title: "Cluster size μ",
    description: "The mean number.",
    ...THOMAS,
  }),
  nsim: described(z.number().int().min(1).max(1e6).default(1), { title: "Number of patterns" }),
  pairDistance: pairDistanceParameter,
  seed: seedParameter(),
});

type Params = z.output<typeof params>;

const PROCESSES = {
  poisson: { title: "Poisson", needs: ["lambda"], allows: [] },
  strauss: { title: "Strauss", needs: ["beta", "gamma", "r"], allows: [] },
  thomas: { title: "Thomas", needs: ["kappa", "sigma", "mu"], allows: ["lambda"] },
} as const;

async function check(request: Params): Promise<void> {
  const { title, needs, allows } = PROCESSES[request.process];
  const own: readonly string[] = [...needs, ...allows];
  const parameter =
    needs.find((key) => request[key] === undefined) ??
    Object.values(PROCESSES)
      .flatMap((each) => each.needs)
      .find((key) => request[key] !== undefined && !own.includes(key));
  if (parameter === undefined) return;
  const fault = own.includes(parameter) ? `needs "${parameter}".` : `has no "${parameter}". Leave it out.`;
  throw new UserError("bad-parameter", `A ${title} process ${fault}`, { parameter });
}

async function lawOf(request: Params, context: StepContext): Promise<Law> {
  const { process, lambda, kappa = 0, sigma = 0, mu = 0, beta = 0, gamma = 1, r = 0 } = request;
  const { unitLength } = context.frame;
  const region = await context.studyArea();
  async function poisson(name: string, rate: number | string, ground: Region = region) {
    if (typeof rate === "number" && rate < 0) throw negativeIntensity(name, rate);
    const surface = typeof rate === "number" ? constantSurface(rate) : await expressionSurface(rate, context);
    if (surface.scale.type === "category") {
      throw new UserError("categorical-intensity", `"${name}" is categorical, but must be a number.`, {
        parameter: name,
      });
    }
    return poissonSampler({ name, surface, region: ground, unitLength });
  }
  if (process === "poisson") return poisson("lambda", lambda ?? 0);
  if (process === "strauss") return straussLaw(region, unitLength, { beta, gamma, r });
  const spread = sigma * unitLength;
  const parents = await poisson("kappa", kappa, typeof kappa === "number" ? parentGround(region, spread) : region);
  return thomasLaw(region, {
    parents,
    spread,
    mu,
    added: lambda === undefined ? undefined : await poisson("lambda", lambda),
  });
}

export const generate = defineOperation({
  id: "generate",
  title: "Generate a test pattern",
  group: "Simulation",
  help:
    "Draws patterns of a known kind on the study area: independent points, points that keep apart, or clusters. " +
    "Fit a model to one to see what a method finds when the truth is known.",
  keywords: ["rpoispp", "rStrauss", "rThomas", "Neyman-Scott", "cluster process", "synthetic", "random points"],
  params,
  suggestName: ({ process }) => process,
  check,
  async run(request, context) {
    await check(request);
    const { nsim, seed, pairDistance } = request;
    const [counts, pairs]: number[][] = [[], []];
    let xy: Float64Array | null = null;
    for await (const batch of drawBatches(context, await lawOf(request, context), { nsim, seed })) {
      for (const pattern of patternsOf(batch)) {
        counts.push(pattern.length / 2);
        if (pairDistance) pairs.push(closePairs(pattern, pairDistance * context.frame.unitLength));
        if (nsim === 1) xy = pattern.slice();
      }
    }
    const { title } = PROCESSES[request.process];
    const summary = [
      nsim === 1
        ? `A pattern of the ${title} process, with ${counted(counts[0], "point")}.`
        : `${counted(nsim, "pattern")} of the ${title} process have ${describeSpread(counts)}.`,
      ...describePairs(pairs, pairDistance, context.frame),
    ];
    return {
      fields: {
        counts,
        mean: mean(counts),
        variance: variance(counts),
        ...(pairDistance && { meanPairs: mean(pairs) }),
      },
      presentation: { summary, charts: nsim > 1 ? [countChart("Number of points", counts)] : [] },
      state: xy && { version: 1, xy },
    };
  },
  async product(_params, state, { frame }) {
    if (!state) return {};
    return vectorProduct({
      type: "vector",
      geometry: pointGeometry(state.xy),
      columns: [],
      crs: frame.crs,
      warnings: [],
    });
  },
});
