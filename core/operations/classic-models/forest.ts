import { z } from "zod";
import { backgroundValues } from "../../classic-models/background";
import { forestModel, forestValues, growTrees, type Forest } from "../../classic-models/forest";
import { presentForest } from "../../classic-models/present-forest";
import { surfacesNamed } from "../../classic-models/request";
import { requireDistinct } from "../../distinct";
import { UserError } from "../../errors";
import { counted } from "../../presentation/format";
import { buildQuadrature } from "../../quadrature/build";
import { missingWarnings, presentFlags } from "../../quadrature/missing";
import type { Quadrature } from "../../quadrature/quadrature";
import { siteCount, type Sites } from "../../surfaces/sites";
import { detailsOf, valuesAt, type Surface } from "../../surfaces/surface";
import { keepPoints, readPattern } from "../../workspace/pattern";
import { GROUP } from "../models/parameters";
import { defineOperation } from "../operation";
import { covariateParameter, described, pointsParameter, seedParameter } from "../parameters";

const USUAL_BACKGROUND = 10_000;
const FEW_POINTS = 20;
const MOST_CATEGORIES = 1000;

const params = z.strictObject({
  points: pointsParameter(),
  covariates: described(z.array(covariateParameter()).min(1), {
    title: "Covariates",
    description: "Numerical, true/false or categorical.",
  }),
  trees: described(z.number().int().min(1).max(5000).default(500), {
    title: "Trees",
    description: "More give a steadier map, and take longer.",
  }),
  background: described(z.number().int().min(10).max(1_000_000).default(USUAL_BACKGROUND), {
    title: "Background locations",
    description: "Random places that stand for the ground at large.",
    advanced: true,
  }),
  nodeSize: described(z.number().int().min(1).max(1_000_000).optional(), {
    title: "Node size",
    description: "A node this small is not split. Larger gives a smoother map. By default 10, or 2 % of the points.",
    advanced: true,
  }),
  seed: seedParameter(),
});

const columnsAt = (surfaces: readonly Surface[], sites: Sites) =>
  Promise.all(surfaces.map((surface) => valuesAt(surface, sites)));

async function integralOf(forest: Forest, surfaces: readonly Surface[], { sites, weights }: Quadrature) {
  const values = forestValues(forest, await columnsAt(surfaces, sites));
  return values.reduce((total, value, i) => total + (value * weights[i] || 0), 0);
}

function requireFewCategories(covariates: ReadonlyMap<string, Surface>): void {
  for (const [name, { scale }] of covariates) {
    if (scale.type !== "category" || scale.categories.length <= MOST_CATEGORIES) continue;
    const message = `"${name}" has ${counted(scale.categories.length, "category", "categories")}, which is too many to learn from. Merge them with "reclassify".`;
    throw new UserError("too-many-categories", message, { parameter: "covariates" });
  }
}

export const forest = defineOperation({
  id: "forest",
  title: "Random forest",
  group: GROUP,
  help:
    "Grows many decision trees that tell deposits from random ground, and maps their vote as an intensity. It finds " +
    "thresholds and combinations of layers by itself, and says which layers matter. It fits its own deposits very " +
    "closely, so judge it by cross-validation.",
  keywords: ["machine learning", "trees", "variable importance", "ranger", "rf", "data-driven"],
  params,
  suggestName: ({ points }) => points && `${points}_forest`,
  async run(given, context) {
    requireDistinct(given.covariates, "covariates");
    const covariates = await surfacesNamed(given.covariates, context);
    requireFewCategories(covariates);
    const surfaces = [...covariates.values()];
    const [region, all] = [await context.studyArea(), await readPattern(context, given.points)];
    const { frame } = context;
    const ground = await buildQuadrature(
      { region, details: detailsOf(surfaces), unitLength: frame.unitLength, cover: "even" },
      given.background < USUAL_BACKGROUND ? 0 : 1,
    );
    for (const warning of await missingWarnings(covariates, all.sites, ground, frame)) context.warn(warning);
    const { sites } = keepPoints(all, await presentFlags(surfaces, all.sites));
    const points = siteCount(sites);
    if (points === 0 || !(await presentFlags(surfaces, ground.sites)).includes(1)) {
      const message = `No point of "${given.points}" lies on ground where every covariate has a value. Leave out a covariate that covers little.`;
      throw new UserError("no-points", message, { parameter: "covariates" });
    }
    if (points < FEW_POINTS) {
      context.warn(
        `A forest learns little from ${counted(points, "point")}. A Poisson model with a few terms is steadier.`,
      );
    }

    const background = await backgroundValues(surfaces, region, given.background, given.seed);
    const columns = (await columnsAt(surfaces, sites)).map((atPoints, j) => {
      const column = new Float64Array(points + given.background);
      column.set(atPoints);
      column.set(background[j], points);
      return column;
    });
    context.progress(0.2, "Growing trees");
    const { trees, importance, auc } = growTrees(surfaces, columns, points, given);
    context.progress(0.6, "Scaling the map");
    const state: Forest = { ...trees, scale: points / (await integralOf({ ...trees, scale: 1 }, surfaces, ground)) };
    return {
      fields: {
        importance: Object.fromEntries(given.covariates.map((name, j) => [name, importance[j]])),
        outOfBagAuc: auc,
      },
      presentation: presentForest({ forest: state, covariates, columns, points, importance, auc }, frame),
      state,
    };
  },
  async product({ points, covariates: names }, state, context) {
    const basis = { points, region: await context.studyArea(), covariates: await surfacesNamed(names, context) };
    return { model: forestModel(state, basis, context.frame) };
  },
});
