import { evenSteps } from "../numerics/summaries";
import { formatNumber, formatPercent, withUnit } from "../presentation/format";
import type { Presentation } from "../presentation/types";
import { semivariance, type EmpiricalVariogram, type Variogram } from "./variogram";

/** The distance, in ranges, at which a model has made 95 % of its rise, or all of it. */
const PRACTICAL_RANGE = { spherical: 1, exponential: 3, gaussian: Math.sqrt(3) };

export const reachOf = ({ model, range }: Variogram): number => PRACTICAL_RANGE[model] * range;

export function presentVariogram(variogram: Variogram, empirical: EmpiricalVariogram, unit?: string): Presentation {
  const { model, nugget, sill, range } = variogram;
  const { pairs, distance, gamma } = empirical;
  const farthest = distance.at(-1) ?? (range || 1);
  const x = [...evenSteps(1e-9 * farthest, 1.05 * farthest, 150)];
  const y = x.map((h) => semivariance(variogram, h));
  const summary = [
    `The ${model} variogram has a nugget of ${formatNumber(nugget, 3)}, a partial sill of ${formatNumber(sill, 3)} and a range of ${withUnit(range, unit, 3)}.`,
  ];
  if (sill > 0) {
    summary.push(
      `Samples are alike up to about ${withUnit(reachOf(variogram), unit, 2)} apart, and ` +
        `${formatPercent(nugget / (nugget + sill), 2)} of the variance is noise or finer than the sampling.`,
    );
  }
  return {
    summary,
    tables: [
      {
        title: "Empirical variogram",
        columns: [{ title: "Distance", unit }, { title: "Pairs", format: "integer" }, { title: "Semivariance" }],
        rows: pairs.map((count, i) => [distance[i], count, gamma[i]]),
      },
    ],
    charts: [
      {
        type: "xy",
        title: "Variogram",
        x: { title: "Distance", unit, view: [0, 1.05 * farthest] },
        y: { title: "Semivariance", view: [0, 1.1 * Math.max(...gamma, ...y)] },
        marks: [
          { type: "points", name: "Samples", x: distance, y: gamma },
          { type: "line", name: "Model", x, y },
          { type: "rule", name: "", axis: "y", at: 0 },
        ],
      },
    ],
  };
}
