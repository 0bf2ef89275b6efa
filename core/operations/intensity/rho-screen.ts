import { z } from "zod";
import { UserError } from "../../errors";
import type { CurveState } from "../../nonparametric/curve-model";
import { strengthOf } from "../../nonparametric/evidence-strength";
import { fitCurve } from "../../nonparametric/fit-curve";
import { presentCurve } from "../../nonparametric/present-curve";
import { readStudy, type Named, type StudyParameters } from "../../nonparametric/study";
import { formatNumber, quotedList } from "../../presentation/format";
import type { Table } from "../../presentation/types";
import { weakCache } from "../../weak-cache";
import { distanceSurface } from "../../surfaces/distance-surface";
import type { Surface } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, reference } from "../parameters";
import { GROUP, groundParameters, sourceParameters } from "./study-parameters";

const LEVEL = 0.05;
/** Errors that concern one covariate, and need not stop the others. */
const OWN_FAULTS = new Set([
  "constant-covariate",
  "infinite-covariate",
  "all-missing",
  "no-ground",
  "too-few-points",
  "no-bandwidth",
  "bandwidth-too-small",
]);
const distances = weakCache<Surface>();

/** Lines and points count by the distance to them. */
async function evidenceOf(name: string, context: StepContext): Promise<Named> {
  const { vector, surface } = await context.product(name);
  if (surface || !vector) return { name, surface: await context.surface(name) };
  return {
    name: `distance to ${name}`,
    surface: distances([vector], () => distanceSurface(vector.geometry, context.frame)),
  };
}

async function screen(layer: string, given: StudyParameters, context: StepContext) {
  const covariate = await evidenceOf(layer, context);
  const study = await readStudy(given, [covariate], context);
  const options = { smoother: "kernel" } as const;
  const fit = await fitCurve(study, options, context);
  const state: CurveState = {
    version: 1,
    curve: fit.estimator.curve(),
    range: fit.ground.range,
    level: 0.95,
    positive: false,
  };
  const { summary, charts = [] } = presentCurve({ study, fit, state, options, frame: context.frame });
  const chart = { ...charts[0], title: covariate.name };
  return {
    layer,
    name: covariate.name,
    count: study.weights.length,
    ...strengthOf(fit, state.curve),
    finding: summary[0],
    chart,
  };
}

export const rhoScreen = defineOperation({
  id: "rhoScreen",
  title: "Screen the evidence",
  group: GROUP,
  help:
    "Draws a ρ curve for each piece of evidence and ranks them, strongest first. Each is judged on its own, so two " +
    "that say the same thing both rank high. With a fitted model it shows which evidence the model still lacks.",
  keywords: ["rho", "rank", "importance", "small multiples", "explore", "compare covariates"],
  params: z.strictObject({
    points: sourceParameters.points,
    covariates: described(z.array(reference(["surface", "lines", "points"], { title: "Evidence" })).min(1), {
      title: "Evidence",
      description: "Rasters, polygons and other surfaces. Lines and points count by the distance to them.",
    }),
    model: sourceParameters.model,
    ...groundParameters,
  }),
  suggestName: () => "screening",
  async run(given, context) {
    const layers = [...new Set(given.covariates)];
    const ranked = [];
    for (const [i, layer] of layers.entries()) {
      context.progress(i / layers.length, layer);
      try {
        ranked.push(await screen(layer, given, context));
      } catch (error) {
        if (
          !(error instanceof UserError && OWN_FAULTS.has(error.code)) ||
          (ranked.length === 0 && i === layers.length - 1)
        )
          throw error;
        context.warn(`"${layer}" is left out. ${error.message}`);
      }
    }
    ranked.sort((a, b) => b.information - a.information || a.p - b.p);
    const [best] = ranked;
    const weak = ranked.filter(({ p }) => p > LEVEL).map(({ name }) => name);
    const summary =
      best.p > LEVEL
        ? []
        : [
            `The strongest evidence is "${best.name}". It tells as much as narrowing the search to 1 part in ${formatNumber(2 ** best.information, 2)} of the ground.`,
            best.finding,
          ];
    if (weak.length > 0) summary.push(`There is no clear sign that ${quotedList(weak, "or")} matters.`);
    summary.push("Each is judged on its own, and the p-values are too small if the points cluster.");
    const table: Table = {
      title: "Evidence, strongest first",
      columns: [
        { title: "Evidence" },
        { title: "Information", unit: "bits per point" },
        { title: "p", format: "p-value" },
        { title: "Points", format: "integer" },
      ],
      rows: ranked.map(({ name, information, p, count }) => [name, information, p, count]),
    };
    return {
      fields: {
        covariates: ranked.map(({ layer }) => layer),
        information: ranked.map(({ information }) => information),
        p: ranked.map(({ p }) => p),
      },
      presentation: { summary, tables: [table], charts: ranked.map(({ chart }) => chart) },
      state: null,
    };
  },
});
