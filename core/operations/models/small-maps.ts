// Maps as figures, for a first look and for reports. They make no layer.
import { z } from "zod";
import { formulaText } from "../../formula/formula";
import { parseFormula } from "../../formula/parse-formula";
import { heightOf, widthOf, type Box } from "../../geometry/box";
import { gridOver } from "../../geometry/grid";
import { modelUnits, quantityTitle } from "../../models/units";
import { evenSteps } from "../../numerics/summaries";
import { poissonModel } from "../../poisson/model";
import { PREDICTION_TYPES, intensitySurface } from "../../poisson/prediction";
import { fitEach, rank } from "../../poisson/selection";
import type { Fitter } from "../../poisson/fitter";
import { formatPercent } from "../../presentation/format";
import type { HeatMap } from "../../presentation/types";
import { clipSurface } from "../../surfaces/region";
import { cellCentres } from "../../surfaces/sites";
import { valuesAt, type Surface } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, modelParameter } from "../parameters";
import { warnOfComparison } from "./comparing";
import { sourcesFor, withStudyOf } from "./fitting";
import { GROUP, formulaParameter, poissonParameter } from "./parameters";

/** The fields of both operations. Each map's values run row by row from the north-west. */
export interface SmallMaps {
  readonly box: Box;
  readonly width: number;
  readonly height: number;
  readonly unit: string;
  readonly maps: readonly { readonly title: string; readonly values: Float64Array }[];
}

const TITLES = { se: "Standard error", lo: "Lower limit", hi: "Upper limit" };
const BEST_SHARE = 0.1;

const cellsParameter = described(z.number().int().min(8).max(512).default(160), {
  title: "Cells along the longer side",
  advanced: true,
});

async function sketch(
  surfaces: readonly (readonly [title: string, surface: Surface])[],
  cells: number,
  unit: string,
  context: StepContext,
): Promise<{ fields: SmallMaps; charts: HeatMap[] }> {
  const studyArea = await context.studyArea();
  const { box } = studyArea;
  const side = Math.max(widthOf(box), heightOf(box)) / cells;
  const [width, height] = [widthOf(box), heightOf(box)].map((length) => Math.max(2, Math.round(length / side)));
  const sites = cellCentres(gridOver(box, width, height));
  const maps = [];
  for (const [title, surface] of surfaces)
    maps.push({ title, values: await valuesAt(clipSurface(surface, studyArea), sites) });

  const centres = (from: number, to: number, count: number) => {
    const half = (to - from) / count / 2;
    return Array.from(evenSteps(from + half, to - half, count));
  };
  const [xs, ys] = [centres(box[0], box[2], width), centres(box[1], box[3], height)];
  const charts = maps.map(({ title, values }): HeatMap => {
    const fromSouth = ys.flatMap((_, row) =>
      Array.from(values.subarray((height - 1 - row) * width, (height - row) * width)),
    );
    const axes = { x: { title: "x" }, y: { title: "y" }, value: { title, unit } };
    return { type: "heat-map", title, ...axes, xs, ys, values: fromSouth };
  });
  return { fields: { box, width, height, unit, maps }, charts };
}

export const modelMaps = defineOperation({
  id: "modelMaps",
  title: "A model's maps as figures",
  group: GROUP,
  help: "Draws a model's intensity, standard error and confidence limits as small figures, without making layers.",
  keywords: ["plot.ppm", "overview", "thumbnail"],
  params: z.strictObject({
    model: modelParameter(),
    types: described(
      z
        .array(z.enum(PREDICTION_TYPES))
        .min(1)
        .default([...PREDICTION_TYPES]),
      { title: "Maps" },
    ),
    cells: cellsParameter,
  }),
  suggestName: ({ model }) => model && `${model}_figures`,
  async run({ model: name, types, cells }, context) {
    const model = await context.model(name);
    const surfaces: [string, Surface][] = [];
    for (const type of types)
      surfaces.push([
        type === "intensity" ? quantityTitle(model) : TITLES[type],
        await model.predict({ type }, context),
      ]);
    const { fields, charts } = await sketch(surfaces, cells, modelUnits(model, context.frame).intensity, context);
    const summary = [`The predictions of "${name}" at the centres of ${fields.width} × ${fields.height} cells.`];
    return { fields: { ...fields }, presentation: { summary, charts }, state: null };
  },
});

/** Of the best ground on either map, the share that is the best on both. NaN if either map is flat. */
function overlapOf(first: Float64Array, second: Float64Array): number {
  const cells = [...first.keys()].filter((i) => first[i] >= 0 && second[i] >= 0);
  // Cells that tie at the threshold are each that likely to be among the best.
  const [a, b] = [first, second].map((values) => {
    const sorted = Float64Array.from(cells, (i) => values[i]).sort();
    const wanted = Math.ceil(BEST_SHARE * sorted.length);
    const threshold = sorted[sorted.length - wanted];
    const [lowest, highest] = [sorted.indexOf(threshold), sorted.lastIndexOf(threshold)];
    const tied = (wanted - (sorted.length - 1 - highest)) / (highest - lowest + 1);
    const flat = sorted[0] === sorted[sorted.length - 1];
    return cells.map((i) => (flat ? NaN : (values[i] > threshold ? 1 : values[i] === threshold ? tied : 0) / wanted));
  });
  return a.reduce((total, share, i) => total + Math.min(share, b[i]), cells.length > 0 ? 0 : NaN);
}

const formula = (title: string) => formulaParameter({ title, description: 'A formula, in which "." is the model.' });

export const compareMaps = defineOperation({
  id: "compareMaps",
  title: "Compare the maps of two formulas",
  group: GROUP,
  help:
    "Fits two formulas to a model's points and ground, draws both maps, and says how far they agree on the best " +
    "ground. Two models with like AICs may still send you to different places.",
  keywords: ["side by side", "model selection", "overlap", "agreement"],
  params: z.strictObject({
    model: poissonParameter({ description: "It supplies the points, the ground and the settings." }),
    first: formula("First formula"),
    second: formula("Second formula"),
    cells: cellsParameter,
  }),
  suggestName: ({ model }) => model && `${model}_compared`,
  async run({ model: name, first, second, cells }, context) {
    const model = await poissonModel(context, name);
    const parsed = [first, second].map((text) => parseFormula(text, { dot: model.state.formula }));
    const formulas = parsed.map((each) => each.formula);
    const sources = parsed.flatMap((each) => sourcesFor(each.formula.order, each));
    const work = async (fitter: Fitter) => ({ chosen: formulas[0], candidates: await fitEach(fitter, formulas) });
    const settled = await withStudyOf(model, sources, work, context);
    const { candidates } = settled.result;
    warnOfComparison(settled, [model], candidates, context);

    const surfaces = candidates.map((each) => {
      return [formulaText(each.formula), intensitySurface(settled.fitter.designs(each.formula), each.fit)] as const;
    });
    const { fields, charts } = await sketch(surfaces, cells, modelUnits(model, context.frame).intensity, context);
    const overlap = overlapOf(fields.maps[0].values, fields.maps[1].values);
    const summary = [
      Number.isNaN(overlap)
        ? "One of the maps is flat, so it picks out no ground."
        : `Of the best ${formatPercent(BEST_SHARE)} of the ground on one map, ${formatPercent(overlap, 2)} is the best on the other too.`,
    ];
    return { fields: { ...fields, overlap, models: rank(candidates) }, presentation: { summary, charts }, state: null };
  },
});
