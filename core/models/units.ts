import type { Frame } from "../crs/types";
import { areaUnit, intensityUnit, lengthUnit } from "../presentation/units";

export interface ModelUnits {
  /** Of an amount of ground: an area, or a length along a network. */
  readonly ground: string | undefined;
  readonly intensity: string;
}

export function modelUnits({ network }: { readonly network?: unknown }, frame: Frame): ModelUnits {
  if (network === undefined) return { ground: areaUnit(frame), intensity: intensityUnit(frame) };
  return { ground: lengthUnit(frame), intensity: `per ${lengthUnit(frame) ?? "unit length"}` };
}
