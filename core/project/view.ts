import { z } from "zod";
import { boxSchema } from "./recipe";

// The window's records in a project. They are part of the saved format, and another release may have written them:
// what cannot be read falls back to its default, and unknown keys are kept.

const maybe = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);

/** A list that loses only the entries that cannot be read. */
const listOf = <Entry>(entry: z.ZodType<Entry>): z.ZodType<Entry[]> =>
  z
    .array(z.unknown())
    .transform((entries) => entries.flatMap((raw) => entry.safeParse(raw).data ?? []))
    .catch([]);

const colour = z.string().regex(/^#[0-9a-f]{6}$/i);

/** A layer or step by its id or, if it has `children`, a group. The first node is drawn on top. */
export interface TreeNode {
  readonly id: string;
  readonly visible: boolean;
  readonly expanded: boolean;
  readonly title?: string;
  readonly children?: readonly TreeNode[];
}

const treeNode: z.ZodType<TreeNode> = z.looseObject({
  id: z.string(),
  visible: z.boolean().catch(true),
  expanded: z.boolean().catch(true),
  title: maybe(z.string()),
  children: z.lazy(() => listOf(treeNode)).optional(),
});

const styleFields = {
  opacity: z.number().min(0).max(1),
  ramp: z.string(),
  reversed: z.boolean(),
  /** How many classes a graduated symbol or a classed surface has. */
  classes: z.number().int().min(2).max(20),
  stretch: z.enum(["linear", "log", "quantile", "percent-clip", "centred"]),
  /** The percentage that "percent-clip" cuts from each end. */
  clip: z.number().min(0).max(49),
  /** The ends of the ramp; null takes them from the values. */
  min: z.number().nullable(),
  max: z.number().nullable(),
  /** Colours chosen for categories, as [category, colour]. */
  categoryColours: z.array(z.tuple([z.string(), colour])),
  hiddenCategories: z.array(z.string()),

  rendering: z.enum(["continuous", "classes", "hillshade"]),
  /** Hillshade is blended into the colours. */
  relief: z.boolean(),
  /** Of the sun, in degrees. */
  azimuth: z.number(),
  altitude: z.number().min(0).max(90),
  exaggeration: z.number().positive(),

  symbols: z.enum(["single", "categorised", "graduated"]),
  field: z.string().nullable(),
  colour,
  outline: colour,
  filled: z.boolean(),
  shape: z.enum(["circle", "square", "triangle", "diamond"]),
  /** In pixels: a point's diameter, or the width of a line or outline. */
  size: z.number().min(0).max(60),
  sizeField: z.string().nullable(),
  /** The size of the greatest value of `sizeField`. */
  maxSize: z.number().min(1).max(60),
  labelField: z.string().nullable(),
  labelSize: z.number().min(6).max(40),
};

export type Style = Readonly<z.infer<z.ZodObject<typeof styleFields>>>;

const records = {
  tree: listOf(treeNode),
  bookmarks: listOf(z.looseObject({ title: z.string(), box: boxSchema, crs: z.string().nullable().catch(null) })),
  /** Where the map was left. `crs` names the system of its coordinates. */
  camera: maybe(
    z.looseObject({ x: z.number(), y: z.number(), resolution: z.number().positive(), crs: z.string().nullable() }),
  ),
  decorations: z
    .looseObject({
      scaleBar: z.boolean().catch(true),
      northArrow: z.boolean().catch(true),
      legend: z.boolean().catch(true),
      grid: z.boolean().catch(false),
    })
    .catch({ scaleBar: true, northArrow: true, legend: true, grid: false }),
  /** The docked panels, as the docking library writes them. */
  layout: maybe(z.record(z.string(), z.unknown())),
};

export type ViewRecords = { [Key in keyof typeof records]: z.output<(typeof records)[Key]> };
export type Bookmark = ViewRecords["bookmarks"][number];
export type Decorations = ViewRecords["decorations"];

export function readRecord<Key extends keyof ViewRecords>(key: Key, raw: unknown): ViewRecords[Key] {
  return records[key].parse(raw) as ViewRecords[Key];
}

/** The key of the record that holds the style of a layer or step. */
export const styleKey = (itemId: string): string => `style:${itemId}`;

/** A style record holds only what the user has changed. */
export function readStyle(raw: unknown): Partial<Style> {
  if (typeof raw !== "object" || raw === null) return {};
  const readable = ([key, value]: [string, unknown]) =>
    !Object.hasOwn(styleFields, key) || styleFields[key as keyof Style].safeParse(value).success;
  return Object.fromEntries(Object.entries(raw).filter(readable));
}
