import type { Geometry } from "../geometry/geometry";
import type { Grid } from "../geometry/grid";
import { inOrder } from "../in-order";
import { concatenate } from "../numerics/summaries";
import { pickValues, type Sites } from "./sites";

/** One way in which a surface varies. The quadrature reads these to place its sites. */
export type Detail =
  /** Constant on each cell of an unrotated grid in map coordinates. */
  | { readonly type: "cells"; readonly grid: Grid }
  /** Jumps along lines where x (axis 0) or y (axis 1) has one of these map coordinates. */
  | { readonly type: "lines"; readonly axis: 0 | 1; readonly at: readonly number[] }
  /** Constant between the edges of polygons. */
  | { readonly type: "edges"; readonly polygons: Geometry }
  /** Creased, and perhaps steep, where `distance` is zero. That surface is in units of `unitLength`. */
  | { readonly type: "crease"; readonly distance: Surface; readonly unitLength: number }
  /** Jumps where a continuous surface passes one of `levels`. */
  | { readonly type: "contour"; readonly of: Surface; readonly levels: readonly number[] }
  /** Continuous, with no feature narrower than `scale` map units, if given. */
  | { readonly type: "smooth"; readonly scale?: number }
  /** Jumps in too many places to follow, as on a rotated or reprojected raster. It can only be sampled. */
  | { readonly type: "rough" };

/** What the values of a surface stand for. */
export type ValueScale =
  | { readonly type: "number"; readonly unit?: string }
  /** 1 and 0. */
  | { readonly type: "boolean" }
  /** Indices into `categories`. */
  | { readonly type: "category"; readonly categories: readonly string[] };

/** A function of location. Surfaces are lazy and compose. Missing is NaN. */
export interface Surface {
  readonly scale: ValueScale;
  /** The details of this surface and of all that it is made from. */
  readonly details: readonly Detail[];
  /** Present if the surface is x (axis 0) or y (axis 1) itself, in units of `unitLength`. */
  readonly coordinate?: { readonly axis: 0 | 1; readonly unitLength: number };
  /** It is a condition that keeps ground from a fit. What is fitted is still mapped there, in order to be judged. */
  readonly withholds?: boolean;
  /** It withholds ground from fits that only steer a choice, which may therefore stop at the coarsest quadrature. */
  readonly drafts?: boolean;
  /** One value per site. Call `valuesAt` instead, which shares the work. */
  evaluate(sites: Sites): Promise<Float64Array>;
}

const remembered = new WeakMap<Sites, WeakMap<Surface, Promise<Float64Array>>>();

function memoryOf(sites: Sites): WeakMap<Surface, Promise<Float64Array>> {
  const known = remembered.get(sites) ?? new WeakMap<Surface, Promise<Float64Array>>();
  remembered.set(sites, known);
  return known;
}

/** A surface's values, computed once for each batch of sites. The array is shared: never change it. */
export function valuesAt(surface: Surface, sites: Sites): Promise<Float64Array> {
  const known = memoryOf(sites);
  let values = known.get(surface);
  if (!values) {
    const { pickedFrom } = sites;
    const all = pickedFrom && remembered.get(pickedFrom.sites)?.get(surface);
    values = all ? all.then((found) => pickValues(found, pickedFrom.indices)) : surface.evaluate(sites);
    known.set(surface, values);
    values.catch(() => known.delete(surface));
  }
  return values;
}

/** A batch at which these surfaces take the given values instead of their own, for asking "what if". */
export function supposing(sites: Sites, given: ReadonlyMap<Surface, Float64Array>): Sites {
  const batch = { xy: sites.xy, anchors: sites.anchors };
  remembered.set(batch, new WeakMap([...given].map(([surface, values]) => [surface, Promise.resolve(values)])));
  return batch;
}

/** Evaluates surfaces at two batches as one, and remembers the values for each. A large raster is then read only once. */
export async function evaluateTogether(
  surfaces: readonly Surface[],
  first: Sites,
  second: Sites,
  progress: (fraction: number) => void,
): Promise<void> {
  const anchored = first.anchors ?? second.anchors;
  const anchors = anchored && concatenate([first.anchors ?? first.xy, second.anchors ?? second.xy]);
  const both = { xy: concatenate([first.xy, second.xy]), anchors };
  const count = first.xy.length / 2;
  await inOrder(
    surfaces.length,
    1,
    (k) => valuesAt(surfaces[k], both),
    (values, k) => {
      memoryOf(first).set(surfaces[k], Promise.resolve(values.slice(0, count)));
      memoryOf(second).set(surfaces[k], Promise.resolve(values.subarray(count)));
      progress((k + 1) / surfaces.length);
    },
  );
}

export function detailsOf(surfaces: readonly Surface[]): Detail[] {
  return [...new Set(surfaces.flatMap((surface) => surface.details))];
}

/** A surface whose value at a site depends on the inputs' values there alone. */
export function deriveSurface(
  inputs: readonly Surface[],
  scale: ValueScale,
  combine: (...values: Float64Array[]) => Float64Array,
  moreDetails: readonly Detail[] = [],
): Surface {
  return {
    scale,
    details: [...detailsOf(inputs), ...moreDetails],
    evaluate: async (sites) => combine(...(await Promise.all(inputs.map((input) => valuesAt(input, sites))))),
  };
}

/** A value as users read it: a number, true or false, a category's name, or null where it is missing. */
export function readable(scale: ValueScale, value: number): number | boolean | string | null {
  if (Number.isNaN(value)) return null;
  if (scale.type === "category") return scale.categories[value];
  return scale.type === "boolean" ? value !== 0 : value;
}

export function unitOf({ scale }: Surface): string | undefined {
  return scale.type === "number" ? scale.unit : undefined;
}

/** The names that values index, or undefined for numbers. True and false are categories too. */
export function categoriesOf(scale: ValueScale): readonly string[] | undefined {
  if (scale.type === "number") return undefined;
  return scale.type === "boolean" ? ["FALSE", "TRUE"] : scale.categories;
}
