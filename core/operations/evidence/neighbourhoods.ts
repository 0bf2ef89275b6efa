// Rasters made from the cells round each cell of another.
import { z } from "zod";
import type { RasterData } from "../../data/dataset";
import { UserError } from "../../errors";
import { isDrawnFromOverviews } from "../../evidence/derived-raster";
import { cellsIn, focalRaster, MOST_REACH, STATISTICS, windowsOf } from "../../evidence/focal";
import { terrainRaster } from "../../evidence/terrain";
import { counted, withUnit } from "../../presentation/format";
import { lengthUnit } from "../../presentation/units";
import { wrongKind } from "../../workspace/kinds";
import { layerProduct } from "../../workspace/layer-product";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, lengthParameter, reference } from "../parameters";
import { GROUP, requireOneOf } from "./parameters";

async function numericRaster(name: string, context: StepContext): Promise<RasterData> {
  const product = await context.product(name);
  if (product.dataset?.type !== "raster") throw wrongKind(name, product, "a raster");
  if (!product.dataset.categories) return product.dataset;
  const message = `"${name}" is categorical, so its cells hold codes rather than amounts. Choose a raster of numbers.`;
  throw new UserError("wrong-kind", message, { parameter: "input" });
}

function outcomeOf(sentence: string, raster: RasterData) {
  const summary = [sentence];
  if (isDrawnFromOverviews(raster)) {
    summary.push(
      "When zoomed out, the map and its legend show this for a coarser copy of the raster. Analyses and exports use every cell.",
    );
  }
  return { fields: {}, presentation: { summary }, state: null };
}

export const terrain = defineOperation({
  id: "terrain",
  title: "Slope, aspect or hillshade",
  group: GROUP,
  help:
    "Works out the slope, the direction that it faces or a shaded relief from a raster of heights. On a magnetic or " +
    "gravity grid, the slope picks out edges and the hillshade shows lineaments. The raster may be in degrees.",
  keywords: ["gdaldem", "dem", "gradient", "shaded relief", "sun shading", "topography"],
  params: z.strictObject({
    input: reference(["raster"], { title: "Heights" }),
    type: described(z.enum(["slope", "aspect", "hillshade"]).default("slope"), { title: "What to map" }),
    zFactor: described(z.number().positive().default(1), {
      title: "Height factor",
      description: "Turns a height into map coordinates: 0.3048 for feet on a map in metres.",
    }),
    azimuth: described(z.number().min(-360).max(360).default(315), {
      title: "Bearing of the light",
      description: "Clockwise from north.",
      unit: "°",
      when: { type: ["hillshade"] },
    }),
    altitude: described(z.number().min(0).max(90).default(45), {
      title: "Height of the light",
      unit: "°",
      when: { type: ["hillshade"] },
    }),
  }),
  suggestName: ({ input, type = "slope" }) => input && `${input}_${type}`,
  check: ({ input }, context) => numericRaster(input, context),
  async run({ input, type, azimuth, altitude }, context) {
    const sentence = {
      slope: `The slope of "${input}", in degrees.`,
      aspect: `The downhill bearing of "${input}", in degrees clockwise from north. Flat ground has none. As 359 is next to 0, model its sine and cosine, or classes of it.`,
      hillshade: `"${input}" lit from a bearing of ${azimuth}°, ${altitude}° above the horizon: from 1 (dark) to 255.`,
    }[type];
    return outcomeOf(sentence, await numericRaster(input, context));
  },
  async product(given, _state, context) {
    const { frame } = context;
    return layerProduct(given.input, terrainRaster(await numericRaster(given.input, context), given, frame), frame);
  },
});

const focalParams = z.strictObject({
  input: reference(["raster"], { title: "Raster" }),
  statistic: described(z.enum(STATISTICS).default("mean"), { title: "Statistic" }),
  size: described(z.number().int().min(1).optional(), {
    title: "Side of a square",
    description: "An odd number. Give this or the next.",
    unit: "cells",
  }),
  radius: lengthParameter({ title: "Radius of a disc" }).optional(),
});

async function readFocal(given: z.output<typeof focalParams>, context: StepContext) {
  const { input, size, radius, statistic } = given;
  requireOneOf({ size, radius });
  const fault = (message: string) => new UserError("bad-parameter", message, { parameter: size ? "size" : "radius" });
  if (size !== undefined && size % 2 === 0)
    throw fault(`The size must be odd, so that the window has a middle cell. Try ${size + 1}.`);
  const raster = await numericRaster(input, context);
  const { grid } = raster.levels[0];
  const capped = { ...given, size: size && Math.min(size, 2 * MOST_REACH + 3) };
  const reaches = windowsOf(raster, capped, context.frame)(grid, grid.width / 2, grid.height / 2);
  if (Math.max(reaches.length >> 1, ...reaches) > MOST_REACH) {
    throw fault(
      `The window reaches more than ${MOST_REACH} cells of "${input}" from its middle. Make it smaller, and check its unit.`,
    );
  }
  const cells = cellsIn(reaches);
  const tooSmall = `The window holds only one cell of "${input}"`;
  if (cells === 1 && statistic === "sd") throw fault(`${tooSmall}, which has no sd. Make it larger.`);
  if (cells === 1) context.warn(`${tooSmall}, so nothing is combined. Make it larger.`);
  return { raster, cells };
}

export const focal = defineOperation({
  id: "focal",
  title: "Focal statistics",
  group: GROUP,
  help:
    "Gives each cell of a raster a statistic of the cells round it. The mean or median smooths, and the sd or range " +
    "measures texture, such as magnetic roughness. Empty cells are skipped, and stay empty.",
  keywords: ["moving window", "neighbourhood", "r.neighbors", "smooth", "roughness", "texture", "relief"],
  params: focalParams,
  suggestName: ({ input, statistic = "mean" }) => input && `${input}_${statistic}`,
  check: readFocal,
  async run(given, context) {
    const { raster, cells } = await readFocal(given, context);
    const { input, statistic, size, radius } = given;
    const window = radius
      ? `within ${withUnit(radius, lengthUnit(context.frame))} (${counted(cells, "cell")})`
      : `in a square of ${size} × ${size} cells`;
    return outcomeOf(`The ${statistic} of "${input}" ${window}.`, raster);
  },
  async product(given, _state, context) {
    const { frame } = context;
    return layerProduct(given.input, focalRaster(await numericRaster(given.input, context), given, frame), frame);
  },
});
