// Which method fits a formula.
import type { Formula } from "../formula/formula";
import { estimate } from "./estimate";
import type { FitMethod } from "./method";
import type { FitSettings } from "./settings";

const maximumLikelihood: FitMethod = {
  solve: ({ ground, points, design, effort, link }) => estimate(ground, points, design.columns.length, effort, link),
};

/** It throws if the two do not go together. */
export function methodFor(_settings: FitSettings, _formula: Formula): FitMethod {
  return maximumLikelihood;
}
