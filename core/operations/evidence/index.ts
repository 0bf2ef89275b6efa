import type { Operation } from "../operation";
import { attribute } from "./attribute";
import { filter } from "./filter";
import { interpolate } from "./interpolate";
import { correlation, logRatio, pca } from "./multivariate";
import { focal, terrain } from "./neighbourhoods";
import { reclassify } from "./reclassify";
import { boundaries, buffer, intersections, lineDensity } from "./structures";

export const evidenceOperations: readonly Operation[] = [
  filter,
  attribute,
  boundaries,
  buffer,
  intersections,
  lineDensity,
  terrain,
  focal,
  interpolate,
  reclassify,
  logRatio,
  pca,
  correlation,
];
