// The rows of a pixel regression: Baddeley, Rubak and Turner (2015), sections 9.9 and 9.10.3.
import { UserError } from "../../errors";
import { gridOfSquares } from "../../geometry/grid";
import { Random } from "../../numerics/random";
import { countUpTo, distinctSorted } from "../../numerics/sorted";
import { concatenate } from "../../numerics/summaries";
import { counted } from "../../presentation/format";
import type { Region } from "../../surfaces/region";
import { indicesOf, pickValues, siteCount, type Sites } from "../../surfaces/sites";
import { supposing, valuesAt, type Surface } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import type { FitSettings } from "../settings";
import { MAX_DUMMIES } from "./dummies";
import { everyTile, partsOfTiles, tileArea, tileCentres, tilesAt, type Tiles } from "./tiles";

export interface Pixels extends Tiles {
  /** The polygons that split a cell into two rows. */
  readonly split?: Surface;
}

/** Cells are numbered in 32 bits. */
const MAX_NUMBERED = 2 ** 32 - 1;
/** The share of a cell given to a row that holds a point but no ground, as where the point is on the boundary. */
const SLIVER = 1e-6;

export async function pixelsOf(settings: FitSettings, context: StepContext): Promise<Pixels | undefined> {
  const { cellSize, splitBy, sampleEmpty = 1 } = settings;
  if (cellSize === undefined) return undefined;
  const [{ box }, side] = [await context.studyArea(), cellSize * context.frame.unitLength];
  const { width: nx, height: ny } = gridOfSquares(box, side);
  if (nx * ny * sampleEmpty > MAX_DUMMIES || nx * ny > MAX_NUMBERED) {
    const message =
      `Cells of side ${cellSize} make ${counted(nx * ny, "cell")}, and at most ${counted(MAX_DUMMIES, "cell")} can be ` +
      'fitted. Give a larger "cellSize" (in the unit of the analysis), or keep fewer empty cells with "sampleEmpty".';
    throw new UserError("too-many-cells", message, { parameter: "cellSize" });
  }
  if (splitBy !== undefined) await context.vector(splitBy, "polygons");
  const split = splitBy === undefined ? undefined : await context.surface(splitBy);
  return { box: [box[0], box[1], box[0] + nx * side, box[1] + ny * side], nx, ny, split };
}

/** Where rows' covariates are taken: at the centre of the whole cell, but for the layer that splits it. */
export function rowSites(pixels: Pixels, cells: Uint32Array, sides: Float64Array): Sites {
  const centres = { xy: tileCentres(pixels, cells) };
  return pixels.split ? supposing(centres, new Map([[pixels.split, sides]])) : centres;
}

const sidesAt = async ({ split }: Pixels, sites: Sites): Promise<Float64Array> =>
  split ? valuesAt(split, sites) : new Float64Array(sites.xy.length / 2);

/** Where the covariates of some points are taken. */
export async function placesOf(pixels: Pixels | undefined, points: Sites): Promise<Sites> {
  return pixels ? rowSites(pixels, tilesAt(pixels, points.xy), await sidesAt(pixels, points)) : points;
}

/** Each cell with this chance, found by the gaps between them, so that the others cost nothing. */
function sampleCells({ nx, ny }: Pixels, chance: number, random: Random): number[] {
  const gap = () => Math.floor(Math.log(random.uniform()) / Math.log1p(-chance));
  const cells: number[] = [];
  for (let cell = gap(); cell < nx * ny; cell += 1 + gap()) cells.push(cell);
  return cells;
}

export interface PixelRows {
  readonly cells: Uint32Array;
  /** 1 inside the polygons that split the cells. */
  readonly sides: Float64Array;
  readonly areas: Float64Array;
  /** Of all the points, and of each type. */
  readonly counts: Float64Array;
  readonly ofTypes: readonly Float64Array[];
}

export function pickRows({ cells, sides, areas, counts, ofTypes }: PixelRows, flags: Uint8Array): PixelRows {
  const kept = indicesOf(flags);
  const pick = (values: Float64Array) => pickValues(values, kept);
  return {
    cells: kept.map((i) => cells[i]),
    sides: pick(sides),
    areas: pick(areas),
    counts: pick(counts),
    ofTypes: ofTypes.map(pick),
  };
}

/** Every cell's part in the region, or its two parts, with the points in it. There is a pattern for each type. */
export async function pixelRows(
  pixels: Pixels,
  region: Region,
  patterns: readonly Sites[],
  { sampleEmpty = 1, seed = 1 }: FitSettings,
  unitLength: number,
): Promise<PixelRows> {
  const points = { xy: concatenate(patterns.map(({ xy }) => xy)) };
  const occupied = tilesAt(pixels, points.xy);
  const sample = sampleEmpty < 1 ? sampleCells(pixels, sampleEmpty, new Random(seed)) : null;
  const chosen = sample ? Uint32Array.from(distinctSorted([...sample, ...occupied])) : everyTile(pixels);
  const ways = pixels.split ? 2 : 1;
  const rowOf = (cell: number, side: number) => ways * (sample ? countUpTo(chosen, cell) - 1 : cell) + side;
  const [areas, counts, sides] = [0, 0, 0].map(() => new Float64Array(ways * chosen.length));

  const parts = await partsOfTiles(pixels, chosen, region, unitLength, pixels.split?.details);
  const [partSides, pointSides] = [await sidesAt(pixels, parts.sites), await sidesAt(pixels, points)];
  for (let i = 0; i < partSides.length; i++) areas[rowOf(parts.tiles[i], partSides[i])] += parts.weights[i];
  let point = 0;
  const ofTypes = patterns.map((pattern) => {
    const own = patterns.length > 1 ? new Float64Array(counts.length) : counts;
    for (const end = point + siteCount(pattern); point < end; point++) {
      const row = rowOf(occupied[point], pointSides[point]);
      counts[row]++;
      if (own !== counts) own[row]++;
      areas[row] ||= SLIVER * tileArea(pixels, unitLength);
    }
    return own;
  });
  const [cells, kept] = [new Uint32Array(areas.length), new Uint8Array(areas.length)];
  for (let row = 0; row < cells.length; row++) {
    sides[row] = row % ways;
    const cell = (cells[row] = chosen[(row - sides[row]) / ways]);
    // The empty part of an occupied cell takes its chance like any other.
    const drawn = !sample || sample[countUpTo(sample, cell) - 1] === cell;
    kept[row] = Number(counts[row] > 0 || (drawn && areas[row] > 0));
  }
  const rows = { cells, sides, areas, counts, ofTypes };
  return kept.includes(0) ? pickRows(rows, kept) : rows;
}
