import type { Operation } from "../operation";
import { anova } from "./anova";
import { effect } from "./effect";
import { modelImage, modelQuadrature, relrisk } from "./model-layers";
import { ppm, update } from "./ppm";
import { predict } from "./predict";
import { rankModels, step } from "./search";
import { add1, drop1 } from "./single-terms";
import { compareMaps, modelMaps } from "./small-maps";

export const modelOperations: readonly Operation[] = [
  ...[ppm, update, predict, effect, relrisk],
  ...[step, rankModels, drop1, add1, anova],
  ...[modelMaps, compareMaps, modelImage, modelQuadrature],
];
