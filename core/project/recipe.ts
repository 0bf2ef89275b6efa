import { z } from "zod";

const fileLayer = z.strictObject({
  path: z.string().min(1),
  /** Counts from 1. */
  band: z.number().int().min(1).optional(),
  categorical: z.boolean().optional(),
  crs: z.string().optional(),
  /** A table's coordinate columns. */
  x: z.string().optional(),
  y: z.string().optional(),
  /** One of several layers in a file. */
  layer: z.string().optional(),
  nodata: z.number().optional(),
  encoding: z.string().optional(),
  /** How a text table is split and read, where the user overrules what was detected. */
  delimiter: z.string().length(1).optional(),
  decimal: z.enum([".", ","]).optional(),
  /** The line or sheet row that holds the headings, counting from 1. */
  headerRow: z.number().int().min(1).optional(),
});

const drawnLayer = z.strictObject({
  /** With no `crs`, its coordinates are the project's. */
  geojson: z.record(z.string(), z.unknown()),
  crs: z.string().optional(),
  /** What the layer holds, which an empty one cannot show. */
  kind: z.enum(["points", "lines", "polygons"]).optional(),
});

export const layerSourceSchema = z.union([fileLayer, drawnLayer]);

export const boxSchema = z.tuple([z.number(), z.number(), z.number(), z.number()]);

export const settingsSchema = z.strictObject({
  /** A polygon layer, a raster (its cells that have a value), or a box. */
  studyArea: z.union([z.string(), boxSchema]).optional(),
  crs: z.string().optional(),
  unit: z.string().optional(),
});

export const recipeSchema = settingsSchema.extend({
  $schema: z.string().optional(),
  title: z.string().optional(),
  layers: z.record(z.string().min(1), z.union([z.string().min(1), layerSourceSchema])).default({}),
  steps: z.array(z.looseObject({ op: z.string(), as: z.string().min(1) })).default([]),
});

export type FileSource = z.infer<typeof fileLayer>;
export type DrawnSource = z.infer<typeof drawnLayer>;
export type LayerSource = z.infer<typeof layerSourceSchema>;
export type Settings = z.infer<typeof settingsSchema>;
export type Recipe = z.infer<typeof recipeSchema>;

/** One use of an operation. */
export interface Step {
  readonly name: string;
  readonly op: string;
  readonly params: Readonly<Record<string, unknown>>;
}
