import { UserError } from "../errors";
import { heightOf, widthOf } from "../geometry/box";
import { Random } from "../numerics/random";
import { presentFlags } from "../quadrature/missing";
import { NumberList } from "../numerics/number-list";
import { insideFlags, type Region } from "../surfaces/region";
import { indicesOf, pickSites, siteCount } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";

const MOST_TRIES = 2 ** 24;
const LARGEST_BATCH = 2 ** 18;

/** Each surface's values at `count` random locations of the region where all of them have one. */
export async function backgroundValues(
  surfaces: readonly Surface[],
  region: Region,
  count: number,
  seed: number,
): Promise<Float64Array[]> {
  const [{ box }, random] = [region, new Random(seed)];
  const columns = surfaces.map(() => new NumberList(count));
  for (let tried = 0; columns[0].length < count;) {
    const found = columns[0].length;
    if (tried >= MOST_TRIES) {
      const message =
        `The ground where every covariate has a value is too small a part of the study area's bounds to draw ${count} ` +
        "background locations from. Ask for fewer, or draw the study area closer round the data.";
      throw new UserError("no-ground", message, { parameter: "background" });
    }
    const xy = new Float64Array(
      2 * Math.min(LARGEST_BATCH, Math.ceil(((count - found) * (tried + 1)) / (found + 1)) + 16),
    );
    for (let i = 0; i < xy.length; i += 2) {
      xy[i] = box[0] + random.uniform() * widthOf(box);
      xy[i + 1] = box[1] + random.uniform() * heightOf(box);
    }
    const batch = { xy };
    tried += siteCount(batch);
    const inside = pickSites(batch, indicesOf(await insideFlags(region, batch)));
    const kept = indicesOf(await presentFlags(surfaces, inside)).subarray(0, count - found);
    for (const [j, surface] of surfaces.entries()) {
      const values = await valuesAt(surface, inside);
      for (const i of kept) columns[j].add(values[i]);
    }
  }
  return columns.map((column) => column.values());
}
