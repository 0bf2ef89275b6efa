import type { Frame } from "../crs/types";
import { modelUnits } from "../models/units";
import type { Setting } from "./study";

export interface StudyUnits {
  /** "area", or "length" on a network. */
  readonly measure: string;
  readonly size: string | undefined;
  readonly rho: string;
}

export function unitsOf({ network, baseline }: Setting, frame: Frame): StudyUnits {
  const { intensity, ground } = modelUnits({ network }, frame);
  return {
    measure: network ? "length" : "area",
    size: ground,
    rho: baseline ? `× ${baseline.name}` : intensity,
  };
}
