import { z } from "zod";
import { isNoIntensity, weightsBehind } from "../../models/no-intensity";
import { sum } from "../../numerics/summaries";
import { formatNumber, formatPercent, withUnit } from "../../presentation/format";
import type { Presentation } from "../../presentation/types";
import { areaUnit } from "../../presentation/units";
import { budgetWarning, converge } from "../../quadrature/converge";
import { extremesOf } from "../../quadrature/extremes";
import type { Quadrature } from "../../quadrature/quadrature";
import { unitOf, valuesAt, type Surface } from "../../surfaces/surface";
import { defineOperation } from "../operation";
import { covariateParameter, regionParameter } from "../parameters";

/** The acceptable error of an area or an integral, as a share of it. */
const TOLERANCE = 1e-3;

interface Totals {
  /** Where the surface has a value. */
  readonly area: number;
  readonly integral: number;
  /** ∫|value|, the scale of the integral's error. */
  readonly magnitude: number;
  /** Empty unless the surface is categorical. */
  readonly categoryAreas: Float64Array;
}

async function totalsOn({ sites, weights }: Quadrature, surface: Surface): Promise<Totals> {
  const values = await valuesAt(surface, sites);
  const categoryAreas = new Float64Array(surface.scale.type === "category" ? surface.scale.categories.length : 0);
  let [area, integral, magnitude] = [0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    area += weights[i];
    integral += weights[i] * values[i];
    magnitude += weights[i] * Math.abs(values[i]);
    if (categoryAreas.length > 0) categoryAreas[values[i]] += weights[i];
  }
  return { area, integral, magnitude, categoryAreas };
}

function change(coarse: Totals, fine: Totals): number {
  const relative = (a: number, b: number, scale: number) => (a === b ? 0 : Math.abs(a - b) / scale / TOLERANCE);
  const categories = fine.categoryAreas.map((area, i) => relative(area, coarse.categoryAreas[i], fine.area));
  const integral = Number.isFinite(fine.magnitude) ? relative(coarse.integral, fine.integral, fine.magnitude) : 0;
  return categories.reduce((a, b) => Math.max(a, b), Math.max(relative(coarse.area, fine.area, fine.area), integral));
}

function presentCategories(name: string, names: readonly string[], totals: Totals, unit?: string): Presentation {
  const areas = [...totals.categoryAreas];
  const largest = areas.reduce((best, area, i) => (area > areas[best] ? i : best), 0);
  const share = formatPercent(areas[largest] / totals.area);
  return {
    summary: [
      `The commonest category of "${name}" is "${names[largest]}", on ${share} of ${withUnit(totals.area, unit)}.`,
    ],
    tables: [
      {
        title: "Categories",
        columns: [{ title: "Category" }, { title: "Area", unit }, { title: "Share", format: "percent" }],
        rows: names.map((category, i) => [category, areas[i], areas[i] / totals.area]),
      },
    ],
  };
}

export const summarise = defineOperation({
  id: "summarise",
  title: "Summarise a surface",
  group: "Evidence",
  help:
    "Gives a surface's range, its mean by area and its integral over the study area or a region. The integral of an " +
    "intensity is the expected number of deposits, and that of a true/false surface is the area where it is true.",
  keywords: ["zonal statistics", "statistics", "integral", "area", "summarize", "mean"],
  params: z.strictObject({
    input: covariateParameter({ title: "Surface", prefill: "anything" }),
    region: regionParameter(),
  }),
  suggestName: ({ input }) => input && `${input}_summary`,
  async run({ input, region: given }, context) {
    const surface = await context.surface(input);
    const { extent, intensity, network } = await context.product(input);
    const ownGround = extent && !context.hasStudyArea() ? { box: extent, conditions: [] } : undefined;
    const region = given ? await context.region(given) : (ownGround ?? (await context.studyArea()));
    const converged = await converge(
      { region, details: surface.details, unitLength: context.frame.unitLength },
      { compute: (quadrature) => totalsOn(quadrature, surface), change, focus: intensity ? () => surface : undefined },
    );
    const warning = budgetWarning(converged, formatPercent(TOLERANCE));
    if (warning) context.warn(warning);
    const { value: totals, quadrature } = converged;
    const { area, integral } = totals;
    const unit = areaUnit(context.frame);
    if (area === 0) context.warn(`"${input}" has no value anywhere on this ground. Check that the two overlap.`);

    if (surface.scale.type === "category") {
      const { categories } = surface.scale;
      const fields = { area, min: NaN, max: NaN, mean: NaN, integral: NaN, categories, areas: totals.categoryAreas };
      return { fields, presentation: presentCategories(input, categories, totals, unit), state: null };
    }
    const [min, max] = await extremesOf(surface, region, quadrature);
    const mean = integral / area;
    const valueUnit = unitOf(surface);
    const ground = withUnit(area, unit);
    const summary = [
      surface.scale.type === "boolean"
        ? `"${input}" is true on ${withUnit(integral, unit)}, which is ${formatPercent(mean)} of ${ground}.`
        : `Over ${ground}, "${input}" runs from ${formatNumber(min)} to ${withUnit(max, valueUnit)}, with a mean of ${formatNumber(mean)}.`,
    ];
    if (network) {
      context.warn(
        `"${input}" is per unit of length along "${network}", so its integral over an area is not a number of points. For that, use "predict" with the type "count".`,
      );
    } else if (intensity && !(await isNoIntensity(input, context))) {
      const weights = weightsBehind(input, context);
      const amount = weights === undefined ? "number of points" : `total of "${weights}"`;
      summary.push(`Its integral, the ${amount} that it expects there, is ${formatNumber(integral)}.`);
    }
    const gap = 1 - area / sum(quadrature.weights);
    if (gap > 1e-6) summary.push(`It has no value on ${formatPercent(gap, 2)} of the ground.`);
    const columns = [
      { title: "Area", unit },
      ...["Minimum", "Maximum", "Mean"].map((title) => ({ title, unit: valueUnit })),
      { title: "Integral" },
    ];
    const tables = [{ title: "Summary", columns, rows: [[area, min, max, mean, integral]] }];
    return { fields: { area, min, max, mean, integral }, presentation: { summary, tables }, state: null };
  },
});
