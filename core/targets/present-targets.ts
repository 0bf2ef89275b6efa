import { mapToTyped } from "../crs/frame";
import type { Frame } from "../crs/types";
import { sum } from "../numerics/summaries";
import { counted, formatChance, formatNumber, formatPercent, withUnit } from "../presentation/format";
import type { Presentation, Table } from "../presentation/types";
import { areaUnit, intensityUnit } from "../presentation/units";
import type { Targets } from "./find-targets";

/** No model of deposits earns a chance that reads as certain. */

function summaryOf({ table, groundArea, dropped }: Targets, name: string, pointCount: number, frame: Frame): string[] {
  const { area, expected, probability, known } = table;
  const left =
    dropped > 0 ? [`${counted(dropped, "smaller patch", "smaller patches")} fell under the least area.`] : [];
  if (area.length === 0) return [`"${name}" gives no target.`, ...left];
  const size = (value: number) => withUnit(value, areaUnit(frame), 3);
  const describe = (i: number) => `covers ${size(area[i])} and expects ${formatNumber(expected[i], 2)}`;
  const holds = pointCount > 0 ? `, and hold ${sum(known)} of the ${counted(pointCount, "known deposit")}` : "";
  const summary = [
    `"${name}" gives ${counted(area.length, "target")} on ${size(sum(area))}, ${formatPercent(sum(area) / groundArea, 2)} ` +
      `of the ground. They expect ${formatNumber(sum(expected), 3)} deposits${holds}. Target 1 ${describe(0)}.`,
  ];
  const untested = known.indexOf(0);
  if (untested >= 0) {
    summary.push(
      `The best with no known deposit is target ${untested + 1}, which ${describe(untested)}. Ground like it holds at ` +
        `least one with a chance of ${formatChance(probability[untested])}.`,
    );
  }
  const caveat =
    "Expected deposits are at the rate of the known ones, and include them. The chances take deposits to be " +
    "independent, and are too high where they come in camps.";
  return [...summary, caveat, ...left];
}

/** `pointCount` is of the known points in the study area. */
export function presentTargets(targets: Targets, name: string, pointCount: number, frame: Frame): Presentation {
  const { rank, area, expected, probability, peak, known } = targets.table;
  const peaks = mapToTyped(frame, targets.peaks);
  const tidy = (coordinate: number) => Number(coordinate.toPrecision(7));
  const table: Table = {
    title: "Targets",
    linked: true,
    columns: [
      { title: "Rank", format: "integer" },
      { title: "Area", unit: areaUnit(frame) },
      { title: "Expected" },
      { title: "At least one", format: "chance" },
      { title: "Known", format: "integer" },
      { title: "Peak", unit: intensityUnit(frame) },
      { title: "Peak x", format: "coordinate" },
      { title: "Peak y", format: "coordinate" },
    ],
    rows: Array.from(rank, (place, i) => {
      return [
        place,
        area[i],
        expected[i],
        probability[i],
        known[i],
        peak[i],
        tidy(peaks[2 * i]),
        tidy(peaks[2 * i + 1]),
      ];
    }),
  };
  return { summary: summaryOf(targets, name, pointCount, frame), tables: [table] };
}
