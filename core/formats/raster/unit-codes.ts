// A geological map is often a raster of unit numbers with no names. Fitted as amounts, those give nonsense.
import type { RasterLevel } from "../../data/dataset";
import { tilesToSearch } from "./fill-values";

const SEARCHED_CELLS = 2 ** 19;
/** Among fewer values, an order cannot be told from chance. */
const LEAST_CODES = 6;
const MOST_CODES = 500;
/** The share of neighbouring cells that differ, above which there are no patches. */
const MOST_CHANGES = 0.2;

/** Whether a raster holds patches of whole numbers, whose neighbours are seldom next in order, as measurements' are. */
export async function looksLikeCodes(level: RasterLevel): Promise<boolean> {
  const codes = new Set<number>();
  const changes: [number, number][] = [];
  let pairs = 0;
  for (const [column, row] of tilesToSearch(level, SEARCHED_CELLS)) {
    const tile = await level.readTile(column, row);
    for (let i = 1; i < tile.length; i++) {
      const before = tile[i - 1];
      const value = tile[i];
      if (i % level.tileWidth === 0 || Number.isNaN(before + value)) continue;
      pairs++;
      if (value === before) continue;
      if (!Number.isInteger(value) || codes.add(before).add(value).size > MOST_CODES) return false;
      changes.push([before, value]);
    }
    if (changes.length > MOST_CHANGES * pairs) return false;
  }
  if (codes.size < LEAST_CODES) return false;
  const rankOf = new Map([...codes].sort((a, b) => a - b).map((code, rank) => [code, rank]));
  const near = Math.max(1, codes.size / 10);
  const leaps = changes.filter(([a, b]) => Math.abs(Number(rankOf.get(a)) - Number(rankOf.get(b))) > near);
  return leaps.length > changes.length / 2;
}
