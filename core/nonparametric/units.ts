import type { Frame } from "../crs/types";
import { areaUnit, intensityUnit, lengthUnit } from "../presentation/units";
import type { Setting } from "./study";

export interface StudyUnits {
  /** "area", or "length" on a network. */
  readonly measure: string;
  readonly size: string | undefined;
  readonly rho: string;
}

export function unitsOf({ network, baseline }: Setting, frame: Frame): StudyUnits {
  const intensity = network ? `per ${lengthUnit(frame) ?? "unit length"}` : intensityUnit(frame);
  return {
    measure: network ? "length" : "area",
    size: network ? lengthUnit(frame) : areaUnit(frame),
    rho: baseline ? `× ${baseline.name}` : intensity,
  };
}
