import { z } from "zod";
import { testIndependence, weightsModel, type Posterior } from "../../classic-models/posterior";
import { presentWeights, WEIGHT_COLUMNS } from "../../classic-models/present-weights";
import { surfacesNamed } from "../../classic-models/request";
import {
  crowdedError,
  requireKind,
  weighLayer,
  type EvidenceItem,
  type TableRow,
  type WeighedLayer,
} from "../../classic-models/weigh-layer";
import { requireDistinct } from "../../distinct";
import { classAreas } from "../../evidence/ground";
import { BOOLEAN, constantSurface } from "../../expression/operand";
import { formatNumber } from "../../presentation/format";
import { siteCount } from "../../surfaces/sites";
import type { Surface } from "../../surfaces/surface";
import { readPattern } from "../../workspace/pattern";
import type { StepContext } from "../../workspace/step-context";
import { GROUP } from "../models/parameters";
import { defineOperation } from "../operation";
import { covariateParameter, described, pointsParameter } from "../parameters";

const cumulativeLayer = z.strictObject({
  covariate: covariateParameter({ title: "Layer", description: undefined }),
  cumulative: described(z.enum(["ascending", "descending"]), {
    title: "Direction",
    description: "Ascending if low values are favourable, as for a distance.",
  }),
  thresholds: described(z.array(z.number()).min(1).max(1000).optional(), {
    title: "Thresholds to try",
    description: "By default its values, or its percentiles.",
  }),
});

const params = z.strictObject({
  points: pointsParameter(),
  evidence: described(
    z
      .array(z.union([covariateParameter({ title: "Classes" }), described(cumulativeLayer, { title: "Cumulative" })]))
      .min(1),
    {
      title: "Evidence",
      description:
        "Classes: a categorical or true/false layer. Cumulative: numbers, split in two where the contrast is clearest.",
    },
  ),
  unitArea: described(z.number().positive().default(1), {
    title: "Unit cell",
    unit: "area",
    description: "The ground that one deposit stands for. Probabilities are for a cell of this area.",
  }),
  draft: described(z.boolean().default(false), {
    title: "Quick draft",
    description: "Measures areas on a coarse sample of the ground, to about 1 %, rather than exactly.",
    advanced: true,
  }),
});

async function readEvidence({ evidence }: z.output<typeof params>, context: StepContext) {
  const items = evidence.map((item): EvidenceItem => (typeof item === "string" ? { covariate: item } : item));
  const names = items.map(({ covariate }) => covariate);
  requireDistinct(names, "evidence");
  const covariates = await surfacesNamed(names, context);
  const layers = items.map((item) => ({ item, surface: covariates.get(item.covariate) as Surface }));
  for (const { item, surface } of layers) requireKind(item, surface);
  return { covariates, layers };
}

function columnsOf({ rows, cumulative, split }: WeighedLayer) {
  const keys = ["class", "area", "count", ...Object.keys(WEIGHT_COLUMNS)] as (keyof TableRow)[];
  const columns = Object.fromEntries(keys.map((key) => [key, rows.map((row) => row[key])]));
  return cumulative ? { ...columns, threshold: split?.threshold ?? null } : columns;
}

export const weightsOfEvidence = defineOperation({
  id: "weightsOfEvidence",
  title: "Weights of evidence",
  group: GROUP,
  help:
    "Weighs each class or threshold of each layer by how many more deposits it holds than its area would suggest, " +
    "and adds the weights into a map of posterior probability. It assumes that the layers tell independent " +
    "stories, and tests that.",
  keywords: ["wofe", "woe", "contrast", "posterior", "bayes", "arcsdm", "conditional independence"],
  params,
  suggestName: ({ points }) => points && `${points}_weights`,
  check: readEvidence,
  async run(given, context) {
    const { covariates, layers } = await readEvidence(given, context);
    const { sites: points } = await readPattern(context, given.points);
    const { unitArea } = given;
    const weighing = { region: await context.studyArea(), context, draft: given.draft, points, unitArea };
    const weighed: WeighedLayer[] = [];
    for (const { item, surface } of layers) {
      context.progress(weighed.length / (layers.length + 1), `Weighing ${item.covariate}`);
      weighed.push(await weighLayer(item, surface, weighing));
    }
    const { areas } = await classAreas(constantSurface(1, BOOLEAN), weighing);
    const whole = { cells: areas[1] / unitArea, count: siteCount(points) };
    if (whole.count >= whole.cells) throw crowdedError("The study area", whole, weighing);
    const state: Posterior = {
      prior: whole.count / whole.cells,
      count: whole.count,
      unitArea,
      layers: weighed.map(({ covariate, split, weights }) => ({ covariate, split, weights })),
    };
    const independence = await testIndependence(state, covariates, weighing);
    if (independence.p < 0.05) {
      context.warn(
        `The layers are not conditionally independent: the map expects ${formatNumber(independence.expected, 3)} points ` +
          `where there are ${whole.count}. It may still rank the ground well, but its probabilities are too high. ` +
          "Drop or merge layers that tell the same story, or fit a Poisson model, which allows for it.",
      );
    }
    const weights = Object.fromEntries(weighed.map((layer) => [layer.covariate, columnsOf(layer)]));
    return {
      fields: { prior: state.prior, weights, independence },
      presentation: presentWeights(state, weighed, independence, context.frame),
      state,
    };
  },
  async product(given, state, context) {
    const { covariates } = await readEvidence(given, context);
    const basis = { points: given.points, region: await context.studyArea(), covariates };
    return { model: weightsModel(state, basis, context.frame) };
  },
});
