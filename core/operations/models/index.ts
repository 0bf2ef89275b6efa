import type { Operation } from "../operation";
import { anova } from "./anova";
import { bootstrap } from "./bootstrap";
import { effect } from "./effect";
import { ippm, profilepl } from "./irregular";
import { locppm } from "./locppm";
import { modelImage, relrisk } from "./model-layers";
import { modelQuadrature } from "./model-quadrature";
import { ppm, update } from "./ppm";
import { predict } from "./predict";
import { quadratureConvergence } from "./refine-quadrature";
import { rankModels, step } from "./search";
import { add1, drop1 } from "./single-terms";
import { slrm } from "./slrm";
import { compareMaps, modelMaps } from "./small-maps";

export const modelOperations: readonly Operation[] = [
  ...[ppm, slrm, update, predict, effect, relrisk],
  ...[profilepl, ippm, locppm, bootstrap],
  ...[step, rankModels, drop1, add1, anova],
  ...[modelMaps, compareMaps, modelImage, modelQuadrature, quadratureConvergence],
];
