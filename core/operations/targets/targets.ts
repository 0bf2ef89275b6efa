import { z } from "zod";
import { UserError } from "../../errors";
import { isNoIntensity, warnIfWeighted } from "../../models/no-intensity";
import { sum } from "../../numerics/summaries";
import { counted, formatNumber, formatPercent } from "../../presentation/format";
import { intensityUnit } from "../../presentation/units";
import { siteCount } from "../../surfaces/sites";
import { cellValues, sharedCells, targetGrid } from "../../targets/cells";
import { findTargets, type Targets } from "../../targets/find-targets";
import { presentTargets } from "../../targets/present-targets";
import { pointsFor, readMap } from "../../validation/judged-map";
import { vectorProduct } from "../../workspace/layer-product";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, lengthParameter, pointsParameter } from "../parameters";
import { GROUP, mapParameter } from "../validation/parameters";

export const fractionParameter = described(z.number().gt(0).max(1).default(0.05), {
  title: "Fraction of the ground",
  description: "How much of it the targets cover: 0.05 is the best 5 %.",
});

const params = z.strictObject({
  input: described(mapParameter, { title: "Map", description: "A model, or a surface that is taken as an intensity." }),
  fraction: fractionParameter,
  minArea: described(z.number().min(0).default(0), {
    title: "Least area",
    unit: "area",
    description: "Smaller patches are dropped.",
  }),
  points: pointsParameter({
    description: "The known deposits, to count in each target. By default the model's.",
  }).optional(),
  connectivity: described(z.literal([8, 4]).default(8), {
    title: "Neighbours",
    description: "With 8, cells join at corners too. With 4, only along sides.",
    advanced: true,
  }),
  cellSize: lengthParameter({
    title: "Cell size",
    description:
      "By default the cells of the map's rasters if they share one grid, else 400 to 800 along the longer side.",
    advanced: true,
  }).optional(),
});
type Params = z.output<typeof params>;

/** A surface that expects this many times the known points is on some other scale. */
const IMPLAUSIBLE = 20;
/** A model that expects this many times its own points has counted some evidence twice, as weights of evidence can. */
const INFLATED = 1.3;

function warnOfTargets(found: Targets, { input, fraction }: Params, context: StepContext): void {
  const { threshold, reachingArea, groundArea, table, dropped } = found;
  if (reachingArea > 1.5 * fraction * groundArea) {
    context.warn(
      `"${input}" has the same value, ${formatNumber(threshold)}, over much of the ground, and ties are kept together. So ` +
        `${formatPercent(reachingArea / groundArea, 2)} of the ground reaches the threshold, not ${formatPercent(fraction)}.`,
    );
  }
  if (table.rank.length === 0)
    context.warn(`No target is left: all ${counted(dropped, "patch", "patches")} are under "minArea". Lower it.`);
}

export const targets = defineOperation({
  id: "targets",
  title: "Ranked targets",
  group: GROUP,
  section: "targets",
  help:
    "Outlines the best ground of a map as polygons, ranked by the deposits to expect in each, with the chance of at " +
    "least one and the deposits already known there. Export them to take into the field.",
  keywords: ["prospects", "anomalies", "polygonize", "threshold", "drill", "top percent"],
  params,
  suggestName: ({ input }) => input && `${input}_targets`,
  check: ({ input }, context) => readMap(context, input),
  async run(given, context) {
    const { input, cellSize } = given;
    const { frame } = context;
    const map = await readMap(context, input);
    const { surface, model } = map;
    const studyArea = await context.studyArea();
    const points = given.points ?? model?.points;
    const sites = points ? (await pointsFor(map, points, context)).sites : null;
    const grid = targetGrid(surface, studyArea.box, cellSize && cellSize * frame.unitLength);
    const values = await cellValues(surface, studyArea, grid, (fraction) => context.progress(0.9 * fraction));
    const cellArea = Math.abs(grid.transform[1] * grid.transform[5]) / frame.unitLength ** 2;
    const laid = cellSize !== undefined || !sharedCells(surface, studyArea.box);
    const found = findTargets(values, grid, sites?.xy ?? null, { ...given, cellArea, laid });
    const { threshold, table, geometry } = found;
    if (Number.isNaN(threshold)) {
      const message = `"${input}" has no value at the centre of any cell in the study area. Check that they overlap, or give a smaller "cellSize".`;
      throw new UserError("no-ground", message);
    }

    warnOfTargets(found, given, context);
    const pointCount = sites ? siteCount(sites) : 0;
    const outOfScale = threshold < 0 || (sites !== null && sum(table.expected) > IMPLAUSIBLE * pointCount);
    const doubtful = model ? model.ranksOnly : outOfScale || surface.scale.type === "boolean";
    const isScore = doubtful || (await isNoIntensity(input, context));
    warnIfWeighted(input, context);
    if (isScore) {
      context.warn(
        `"${input}" does not seem to be a number of deposits ${intensityUnit(frame)}. The outlines hold, but "expected" ` +
          'is then only a score and "probability" means nothing. To put it on that scale, estimate its ρ curve ("rhohat").',
      );
    }
    const total = cellArea * values.reduce((all, value) => all + (value || 0), 0);
    if (model && !isScore && points === model.points && total > INFLATED * pointCount) {
      context.warn(
        `Over the study area "${input}" expects ${formatNumber(total, 3)} deposits, where ${pointCount} are known. Unless it was ` +
          "fitted to only part of the ground, the targets' expected numbers and chances are too high. Their order may still hold.",
      );
    }
    return {
      fields: { count: table.rank.length, threshold, cellSize: Math.sqrt(cellArea), table },
      presentation: presentTargets(found, input, pointCount, frame),
      state: { version: 1, geometry, table },
    };
  },
  async product(_params, { geometry, table }, { frame }) {
    const columns = Object.entries(table).map(([name, values]) => ({ name, type: "number" as const, values }));
    return vectorProduct({ type: "vector", geometry, columns, crs: frame.crs, warnings: [] });
  },
});
