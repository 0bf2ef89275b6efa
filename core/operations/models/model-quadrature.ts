import { z } from "zod";
import type { Column } from "../../data/dataset";
import { pointGeometry } from "../../geometry/geometry";
import { modelUnits } from "../../models/units";
import { concatenate, dot, sum } from "../../numerics/summaries";
import type { Fitter } from "../../poisson/fitter";
import { poissonModel } from "../../poisson/model";
import { intensitySurface } from "../../poisson/prediction";
import { rowCount, type WeightedSites } from "../../poisson/scheme";
import { hasFixedScheme, linkOf } from "../../poisson/settings";
import { counted, formatNumber, withUnit } from "../../presentation/format";
import { valuesAt } from "../../surfaces/surface";
import { vectorProduct } from "../../workspace/layer-product";
import { defineOperation } from "../operation";
import { refit } from "./fitting";
import { GROUP, poissonParameter } from "./parameters";

interface State {
  readonly xy: Float64Array;
  readonly weights: Float64Array;
  readonly intensity: Float64Array;
  /** For a scheme that the user chose: how many of the first sites are of the first kind, and the two kinds. */
  readonly kinds?: readonly [count: number, first: string, others: string];
}

/** The rows of the likelihood: with a presence link, those that hold a point come first. */
function rowsOf({ study: { settings }, quadrature }: Fitter): { rows: WeightedSites[]; kinds: State["kinds"] } {
  const { presences = [], dataPoints = 0 } = quadrature;
  const ofCells = settings.cellSize !== undefined;
  if (linkOf(settings) === "log") {
    return {
      rows: [quadrature],
      kinds: hasFixedScheme(settings) ? [dataPoints, "data", ofCells ? "cell" : "dummy"] : undefined,
    };
  }
  const [first, others] = ofCells ? ["occupied", "empty"] : settings.controls ? ["case", "control"] : ["data", "dummy"];
  return {
    rows: [...presences, quadrature],
    kinds: [rowCount(presences), first, others],
  };
}

export const modelQuadrature = defineOperation({
  id: "modelQuadrature",
  title: "Show a model's quadrature",
  group: GROUP,
  help:
    "Makes a point layer of the sites, dummy points or cells on which a model was fitted, each with the area " +
    "that it stands for (weight) and the fitted intensity there.",
  keywords: ["quad.ppm", "quadscheme", "dummy points", "integration", "background points", "pixels"],
  params: z.strictObject({ model: poissonParameter() }),
  suggestName: ({ model }) => model && `${model}_sites`,
  async run({ model: name }, context) {
    const model = await poissonModel(context, name);
    const { fitter } = await refit(model, context);
    const { rows, kinds } = rowsOf(fitter);
    // The fit's own surfaces, as the parts of a split cell know their side by them.
    const fitted = intensitySurface(fitter.designs(model.state.formula), model.state.estimate);
    const state: State = {
      xy: concatenate(rows.map(({ sites }) => sites.xy)),
      weights: concatenate(rows.map(({ weights }) => weights)),
      intensity: concatenate(await Promise.all(rows.map(({ sites }) => valuesAt(fitted, sites)))),
      kinds,
    };
    const { weights, intensity } = state;
    const count = weights.length;
    if (kinds && linkOf(model.state.settings) !== "log") {
      const [held, first, others] = kinds;
      const noun = model.state.settings.cellSize === undefined ? "point" : "cell";
      const summary = [
        `"${name}" was fitted to ${counted(held, `${first} ${noun}`)} and ${counted(count - held, `${others} ${noun}`)}, ` +
          'which the field "kind" tells apart. The log of a weight is an offset in the regression.',
      ];
      return { fields: { count, area: NaN, expected: NaN }, presentation: { summary }, state };
    }
    const fields = { count, area: sum(weights), expected: dot(weights, intensity) };
    const summary = [
      `"${name}" sums its intensity at ${counted(count, "site")}. Their weights add up to ` +
        `${withUnit(fields.area, modelUnits(model, context.frame).ground)}, and the sum comes to ${formatNumber(fields.expected)} points.`,
    ];
    return { fields, presentation: { summary }, state };
  },
  async product(_params, { xy, weights, intensity, kinds }, { frame }) {
    const columns: Column[] = [
      { name: "weight", type: "number", values: weights },
      { name: "intensity", type: "number", values: intensity },
    ];
    if (kinds) {
      const [held, first, others] = kinds;
      columns.push({ name: "kind", type: "text", values: Array.from(weights, (_, i) => (i < held ? first : others)) });
    }
    return vectorProduct({ type: "vector", geometry: pointGeometry(xy), columns, crs: frame.crs, warnings: [] });
  },
});
