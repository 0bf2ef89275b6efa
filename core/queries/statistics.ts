import type { Statistics } from "../api/contract";
import type { Column, RasterData, RasterLevel } from "../data/dataset";
import { UserError } from "../errors";
import { hasArea, heightOf, widthOf, type Box } from "../geometry/box";
import { insideFlags } from "../surfaces/region";
import { readable, valuesAt } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { textRanks } from "./attributes";
import { summarise } from "./summary";
import { pixelSites } from "./tile";

/** A raster of up to this many cells is summarised exactly. */
const EXACT_CELLS = 2 ** 21;
/** Of a larger one, about this many cells are decoded and this many of them kept. */
const DECODED_CELLS = 2 ** 23;
const KEPT_CELLS = 2 ** 17;
const SURFACE_SITES = 2 ** 16;

const cellsOf = ({ grid }: RasterLevel) => grid.width * grid.height;

export function fieldStatistics(column: Column): Statistics {
  if (column.type === "number") return summarise(column.values, false);
  const { texts, ranks } = textRanks(column.values);
  const { missing, distinct } = summarise(ranks, false, (rank) => texts[rank]);
  return { ...summarise(new Float64Array(0), false), missing, distinct };
}

/** All the tiles, or `count` of them on a golden-ratio lattice, which covers both directions evenly. */
function chooseTiles({ grid, tileWidth, tileHeight }: RasterLevel, count: number): [column: number, row: number][] {
  const [columns, rows] = [Math.ceil(grid.width / tileWidth), Math.ceil(grid.height / tileHeight)];
  if (columns * rows <= count)
    return Array.from({ length: columns * rows }, (_, i) => [i % columns, Math.floor(i / columns)]);
  const place = (i: number) => [((0.5 + i * 0.6180339887498949) % 1) * columns, ((i + 0.5) / count) * rows];
  return Array.from({ length: count }, (_, i) => place(i).map(Math.floor) as [number, number]);
}

async function rasterStatistics({ levels, categories }: RasterData): Promise<Statistics> {
  const sampled = cellsOf(levels[0]) > EXACT_CELLS;
  // An overview may hold averages, and an average of codes is no category.
  const usable = categories ? [levels[0]] : levels;
  const level = sampled ? (usable.findLast((each) => cellsOf(each) >= KEPT_CELLS) ?? levels[0]) : levels[0];
  const { grid, tileWidth, tileHeight } = level;
  const tiles = chooseTiles(level, sampled ? Math.ceil(DECODED_CELLS / (tileWidth * tileHeight)) : Infinity);
  const decoded = Math.min(cellsOf(level), tiles.length * tileWidth * tileHeight);
  const stride = sampled ? Math.max(1, Math.floor(Math.sqrt(decoded / KEPT_CELLS))) : 1;

  const kept: number[] = [];
  for (const [column, row] of tiles) {
    const tile = await level.readTile(column, row);
    const width = Math.min(tileWidth, grid.width - column * tileWidth);
    const height = Math.min(tileHeight, grid.height - row * tileHeight);
    for (let j = 0; j < height; j += stride) for (let i = 0; i < width; i += stride) kept.push(tile[j * tileWidth + i]);
  }
  const values = new Float64Array(kept);
  if (!categories) return summarise(values, sampled);
  const indexOf = new Map(categories.map(({ code }, index) => [code, index]));
  return summarise(
    values.map((code) => indexOf.get(code) ?? NaN),
    sampled,
    (index) => categories[index].name,
  );
}

/** `ground` is where to look at a surface with no bounds of its own. It is then seen within the study area. */
export async function surfaceStatistics(name: string, ground: Box | null, context: StepContext): Promise<Statistics> {
  const { dataset, extent } = await context.product(name);
  if (dataset?.type === "raster") return rasterStatistics(dataset);

  const surface = await context.surface(name);
  const box = extent ?? ground;
  if (!box || !hasArea(box)) throw new UserError("no-study-area", `"${name}" has no bounds. Set a study area first.`);
  const width = Math.min(SURFACE_SITES, Math.ceil(Math.sqrt((SURFACE_SITES * widthOf(box)) / heightOf(box))));
  const sites = pixelSites(box, width, Math.ceil(SURFACE_SITES / width));
  let values = await valuesAt(surface, sites);
  if (!extent && context.hasStudyArea()) {
    const inside = await insideFlags(await context.studyArea(), sites);
    values = values.filter((_, i) => inside[i] === 1);
  }
  return summarise(values, true, (value) => readable(surface.scale, value));
}
