import { mean, quantileOfSorted, rangeOf } from "../numerics/summaries";
import { counted, formatNumber, formatPercent } from "../presentation/format";
import type { Chart, Mark } from "../presentation/types";

const MAX_BARS = 40;

/** The whole numbers between which at least 95 % of the counts lie. */
function centralRange(counts: readonly number[]): [number, number] {
  const sorted = Float64Array.from(counts).sort();
  return [Math.floor(quantileOfSorted(sorted, 0.025)), Math.ceil(quantileOfSorted(sorted, 0.975))];
}

export function describeSpread(counts: readonly number[]): string {
  const few = counts.length < 40;
  const [least, most] = (few ? rangeOf(counts) : centralRange(counts)).map((count) => formatNumber(count));
  return `${formatNumber(mean(counts), 3)} points on average, with ${few ? "all" : "95 %"} of the counts from ${least} to ${most}`;
}

export const shareOf = (counts: readonly number[], holds: (count: number) => boolean): number =>
  counts.filter(holds).length / counts.length;

/** How the number of real points compares with the simulated counts. */
export function compareCount(counts: readonly number[], observed: number, name: string): string {
  const more = observed >= mean(counts);
  const share = shareOf(counts, (count) => (more ? count >= observed : count <= observed));
  const patterns = share === 0 ? "No pattern has" : `${formatPercent(share, 2)} of the patterns have`;
  return `"${name}" has ${counted(observed, "point")} there. ${patterns} as ${more ? "many" : "few"}.`;
}

/** A histogram whose bars each hold the same number of whole counts. */
export function countChart(
  title: string,
  counts: readonly number[],
  observed?: { name: string; count: number },
): Chart {
  const [least, most] = rangeOf(counts);
  const step = Math.ceil((most - least + 1) / MAX_BARS);
  const y = new Array<number>(Math.floor((most - least) / step) + 1).fill(0);
  for (const count of counts) y[Math.floor((count - least) / step)] += 100 / counts.length;
  const marks: Mark[] = [{ type: "bars", name: "Simulated", x: y.map((_, i) => least + i * step + (step - 1) / 2), y }];
  if (observed) marks.push({ type: "rule", name: observed.name, axis: "x", at: observed.count, colour: 1 });
  const [from, to] = rangeOf([least, most, observed?.count ?? NaN]);
  const view = [Math.max(-0.5, from - step), to + step] as const;
  return {
    type: "xy",
    title,
    x: { title: "Number of points", view },
    y: { title: "Share of patterns", unit: "%" },
    marks,
  };
}
