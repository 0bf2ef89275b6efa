import { boxHolds, intersectBoxes, type Box } from "../geometry/box";
import { isRotated } from "../geometry/grid";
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

/** An unrotated grid is tested by column and row, so its coordinates need not be listed. */
function boxFlags(box: Box, sites: Sites): Uint8Array {
  const inside = new Uint8Array(siteCount(sites));
  const { grid } = sites;
  if (grid && !sites.anchors && !isRotated(grid)) {
    const t = grid.transform;
    const columns = new Uint8Array(grid.width).map((_, i) => Number(boxHolds(box, t[0] + (i + 0.5) * t[1], box[1])));
    for (let row = 0; row < grid.height; row++) {
      if (boxHolds(box, box[0], t[3] + (row + 0.5) * t[5])) inside.set(columns, row * grid.width);
    }
    return inside;
  }
  const xy = sites.anchors ?? sites.xy;
  for (let i = 0; i < inside.length; i++) if (boxHolds(box, xy[2 * i], xy[2 * i + 1])) inside[i] = 1;
  return inside;
}

/** 1 for each site in the region, else 0. */
export async function insideFlags({ box, conditions }: Region, sites: Sites): Promise<Uint8Array> {
  const inside = boxFlags(box, sites);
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
      if (!inside.includes(0)) return valuesAt(surface, sites);
      const values = (await valuesAt(surface, sites)).slice();
      // By runs. After the last, −1 becomes an index beyond the end.
      for (let from = inside.indexOf(0), to; from >= 0; from = inside.indexOf(0, to)) {
        to = inside.indexOf(1, from) >>> 0;
        values.fill(NaN, from, to);
      }
      return values;
    },
  };
}
