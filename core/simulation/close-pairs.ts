import { Neighbours } from "../checking/pairs/neighbours";
import type { Frame } from "../crs/types";
import { mean } from "../numerics/summaries";
import { formatNumber, withUnit } from "../presentation/format";
import { lengthUnit } from "../presentation/units";

/** The number of unordered pairs within `reach` of each other, in map coordinates. */
export function closePairs(xy: Float64Array, reach: number): number {
  const neighbours = new Neighbours(xy, reach);
  let pairs = 0;
  for (let point = 0; point < xy.length / 2; point++) pairs += neighbours.find(point, true);
  return pairs;
}

/** A sentence on each pattern's close pairs, if they were counted. */
export function describePairs(pairs: readonly number[], distance: number | undefined, frame: Frame): string[] {
  if (distance === undefined) return [];
  const within = `pairs of points are closer than ${withUnit(distance, lengthUnit(frame))}`;
  return [`${pairs.length > 1 ? "On average " : ""}${formatNumber(mean(pairs))} ${within}.`];
}
