// What a local fit shows: how its bandwidth was chosen, and how each coefficient varies over the ground.
import type { Frame } from "../crs/types";
import { INTERCEPT } from "../formula/design";
import { confidenceFactor } from "../numerics/distributions";
import { dot, sum } from "../numerics/summaries";
import { formatNumber, formatPercent, withUnit } from "../presentation/format";
import type { Chart, Table } from "../presentation/types";
import { lengthUnit } from "../presentation/units";
import type { Quadrature } from "../quadrature/quadrature";
import { valuesAt } from "../surfaces/surface";
import type { Scored } from "./bandwidth";
import type { LocalModel } from "./model";

/** The share of the ground at each end that is left out of a coefficient's usual range. */
const TAIL = 0.05;
/** A chart of bandwidths opens on this much log-likelihood below its peak, and at least down to the global fit. */
const SHOWN_DROP = 30;

/** One coefficient over the ground. The last three are shares of the ground. */
export interface Variation {
  readonly name: string;
  readonly global: number;
  readonly low: number;
  readonly median: number;
  readonly high: number;
  readonly positive: number;
  readonly negative: number;
  readonly blank: number;
}

function weightedQuantiles(values: Float64Array, weights: Float64Array, shares: readonly number[]): number[] {
  const order = [...values.keys()].filter((i) => !Number.isNaN(values[i])).sort((a, b) => values[a] - values[b]);
  const total = sum(order.map((i) => weights[i]));
  return shares.map((share) => {
    let left = share * total;
    return values[order.find((i) => (left -= weights[i]) <= 0) ?? -1] ?? NaN;
  });
}

export async function variationsOf(model: LocalModel, { sites, weights }: Quadrature): Promise<Variation[]> {
  const { names, estimates, state } = model.global;
  const critical = confidenceFactor(state.settings.level);
  const variations: Variation[] = [];
  for (const [j, name] of names.entries()) {
    const values = await valuesAt(model.coefficientSurface(j, "coefficient"), sites);
    const t = await valuesAt(model.coefficientSurface(j, "coefficientT"), sites);
    const shareOf = (holds: (value: number) => boolean) =>
      dot(
        t.map((value) => Number(holds(value))),
        weights,
      ) / sum(weights);
    const [low, median, high] = weightedQuantiles(values, weights, [TAIL, 0.5, 1 - TAIL]);
    // The sign of the intercept depends on the unit of area, so it tells nothing.
    const [positive, negative] = [1, -1].map((sign) =>
      name === INTERCEPT ? NaN : shareOf((value) => sign * value > critical),
    );
    variations.push({
      name,
      global: estimates[j],
      low,
      median,
      high,
      positive,
      negative,
      blank: shareOf(Number.isNaN),
    });
  }
  return variations;
}

export function variationSentences(variations: readonly Variation[]): string[] {
  return variations
    .filter(({ name, median }) => name !== INTERCEPT && !Number.isNaN(median))
    .map(({ name, global, low, high, positive, negative }) => {
      const signs = Object.entries({ positive, negative }).filter(([, share]) => share > 0);
      const clear = signs.map(([sign, share]) => `clearly ${sign} on ${formatPercent(share, 2)}`).join(" and ");
      return (
        `The coefficient of ${name} mostly lies from ${formatNumber(low, 3)} to ${formatNumber(high, 3)}, against ` +
        `${formatNumber(global, 3)} in the global fit. It is ${clear ? `${clear} of the ground` : "nowhere clearly different from 0"}.`
      );
    });
}

export function variationTable(variations: readonly Variation[]): Table {
  const numbers = ["Coefficient", "Global", "5 %", "Median", "95 %"].map((title) => ({ title }));
  const shares = ["Clearly > 0", "Clearly < 0", "Blank"].map((title) => ({ title, format: "percent" as const }));
  return {
    title: "Coefficients over the ground",
    columns: [...numbers, ...shares],
    rows: variations.map(Object.values),
  };
}

/** Only a search shows that no bandwidth would do better. */
export function gainSentence(best: Scored, global: number, searched: boolean, frame: Frame): string {
  const gain = best.logLik - global;
  const bandwidth = `With a bandwidth of ${withUnit(best.sigma, lengthUnit(frame), 3)}, the local fit predicts left-out points`;
  if (gain > 2) return `${bandwidth} better than the global fit, by ${gain.toFixed(1)} in log-likelihood.`;
  const verdict =
    gain < -2
      ? `worse than the global fit, by ${(-gain).toFixed(1)} in log-likelihood`
      : "about as well as the global fit";
  const advice = searched
    ? "One set of coefficients will do for the whole area."
    : "Leave the bandwidth out to search for a better one.";
  return `${bandwidth} ${verdict}. ${advice}`;
}

export function bandwidthChart(tried: readonly Scored[], best: Scored, global: number, frame: Frame): Chart {
  const sorted = tried.toSorted((a, b) => a.sigma - b.sigma);
  const [x, y] = [sorted.map(({ sigma }) => sigma), sorted.map(({ logLik }) => logLik)];
  const [top, floor] = [Math.max(best.logLik, global), Math.min(best.logLik - SHOWN_DROP, global)];
  const margin = (top - floor) / 10;
  const view = y.some((value) => value < floor - margin) ? ([floor - margin, top + margin] as const) : undefined;
  return {
    type: "xy",
    title: "Choice of bandwidth",
    x: { title: "Bandwidth", unit: lengthUnit(frame), log: true },
    y: { title: "Leave-one-out log-likelihood", view },
    marks: [
      { type: "line", name: "Local fit", colour: 0, x, y },
      { type: "points", name: "Local fit", colour: 0, x, y },
      { type: "rule", name: "Global fit", axis: "y", at: global },
      { type: "rule", name: "Chosen", colour: 1, axis: "x", at: best.sigma },
    ],
  };
}
