import type { Frame } from "../crs/types";
import { formatNumber } from "./format";

/** A unit that suits a length, and its size in map units. With no CRS, only the analysis unit is known. */
export function unitFor(length: number, { crs, unit, unitLength }: Frame): { name: string; size: number } {
  if (!crs) return { name: unit ?? "units", size: unitLength };
  const inKilometres = length * crs.metresPerUnit >= 1000;
  return { name: inKilometres ? "km" : "m", size: (inKilometres ? 1000 : 1) / crs.metresPerUnit };
}

export function lengthText(length: number, frame: Frame): string {
  const { name, size } = unitFor(length, frame);
  return `${formatNumber(length / size)} ${name}`;
}

export function areaText(area: number, frame: Frame): string {
  const { name, size } = unitFor(3 * Math.sqrt(area), frame);
  return `${formatNumber(area / size ** 2)} ${name}²`;
}

/** The greatest of 1, 2 and 5 times a power of ten that is at most `limit`. */
export function roundStep(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((multiple) => multiple * power <= limit) ?? 1);
}

export function multiplesWithin(step: number, from: number, to: number): number[] {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** With as many decimals as tell one `step` from the next. */
export function coordinateText(value: number, step: number): string {
  return value.toFixed(Math.min(8, Math.max(0, Math.ceil(-Math.log10(step)))));
}
