import { boxHolds, intersectBoxes, type Box } from "../geometry/box";
import { siteCount, type Sites } from "./sites";
import { valuesAt, type Surface } from "./surface";

/** Ground: the part of a box, in map coordinates, where every condition is true. Its edge is inside. */
export interface Region {
  readonly box: Box;
  readonly conditions: readonly Surface[];
}

export function intersectRegions(a: Region, b: Region): Region {
  return { box: intersectBoxes(a.box, b.box), conditions: [...new Set([...a.conditions, ...b.conditions])] };
}

/** 1 for each site in the region, else 0. */
export async function insideFlags({ box, conditions }: Region, sites: Sites): Promise<Uint8Array> {
  const xy = sites.anchors ?? sites.xy;
  const inside = new Uint8Array(siteCount(sites));
  for (let i = 0; i < inside.length; i++) if (boxHolds(box, xy[2 * i], xy[2 * i + 1])) inside[i] = 1;
  for (const condition of conditions) {
    const values = await valuesAt(condition, sites);
    for (let i = 0; i < inside.length; i++) if (values[i] !== 1) inside[i] = 0;
  }
  return inside;
}

/** The surface inside the region, and missing elsewhere. */
export function clipSurface(surface: Surface, { box, conditions }: Region): Surface {
  const region = { box, conditions: conditions.filter(({ withholds }) => !withholds) };
  return {
    scale: surface.scale,
    details: [...new Set([surface, ...region.conditions].flatMap(({ details }) => details))],
    async evaluate(sites) {
      const inside = await insideFlags(region, sites);
      if (!inside.includes(1)) return new Float64Array(inside.length).fill(NaN);
      const values = (await valuesAt(surface, sites)).slice();
      for (let i = 0; i < values.length; i++) if (!inside[i]) values[i] = NaN;
      return values;
    },
  };
}
