import { UserError } from "../../errors";
import { LIMITS } from "../../formats/limits";
import type { RasterExport } from "../../formats/write/raster-export";
import { hasArea, heightOf, intersectBoxes, widthOf, type Box } from "../../geometry/box";
import { gridExtent, gridOfSquares, subGrid, type Grid } from "../../geometry/grid";
import { counted } from "../../presentation/format";
import { inPassing } from "../../surfaces/passing-sites";
import { readWindow } from "../../surfaces/raster-tiles";
import { cellCentres } from "../../surfaces/sites";
import { unitOf, valuesAt, type Surface } from "../../surfaces/surface";
import type { Product } from "../../workspace/product";
import type { StepContext } from "../../workspace/step-context";

/** Along the longer side, where nothing suggests a cell size. */
const USUAL_CELLS = 1000;

/** The greatest of 1, 2, 2.5 and 5 times a power of ten that is no more than `length`. */
export function roundedDown(length: number): number {
  const power = 10 ** Math.floor(Math.log10(length));
  return Number((([5, 2.5, 2].find((step) => step * power <= length) ?? 1) * power).toPrecision(2));
}

/** The cells of an unrotated grid, carried on beyond its edges if need be, that cover a box. */
export function cellsOver(grid: Grid, box: Box): Grid {
  const t = grid.transform;
  const span = (low: number, high: number, origin: number, step: number) => {
    const ends = [(low - origin) / step, (high - origin) / step];
    const first = Math.floor(Math.min(...ends) + 1e-6);
    return [first, Math.max(1, Math.ceil(Math.max(...ends) - 1e-6) - first)];
  };
  const [[column, width], [row, height]] = [span(box[0], box[2], t[0], t[1]), span(box[1], box[3], t[3], t[5])];
  return subGrid(grid, column, row, width, height);
}

/** Squares of the given side, else the cells of the finest raster that the surface is made from, else about 1,000 a side. */
async function gridFor(
  { extent }: Product,
  surface: Surface,
  side: number | undefined,
  context: StepContext,
): Promise<Grid> {
  const cellArea = ({ transform: t }: Grid) => Math.abs(t[1] * t[5]);
  const grids = surface.details.flatMap((detail) => (detail.type === "cells" ? [detail.grid] : []));
  const finest = grids.sort((a, b) => cellArea(a) - cellArea(b)).at(0);
  const own = extent ?? (context.hasStudyArea() || !finest ? undefined : grids.map(gridExtent).reduce(intersectBoxes));
  const box = own && hasArea(own) ? own : (await context.studyArea()).box;
  if (side === undefined && finest) return cellsOver(finest, box);
  return gridOfSquares(box, side ?? roundedDown(Math.max(widthOf(box), heightOf(box)) / USUAL_CELLS));
}

function requireWritable({ width, height }: Grid): void {
  if (width * height <= LIMITS.exportCells && Math.max(width, height) <= LIMITS.rasterSide) return;
  const size = `The raster would be too large: ${width} × ${height} cells, where the limit is ${counted(LIMITS.exportCells, "cell")}.`;
  throw new UserError("too-large", `${size} Give a greater cell size, in the unit of the analysis.`, {
    parameter: "cellSize",
  });
}

/** A surface on the cells that it is to be written on. A raster keeps its own cells and CRS unless a size is given. */
export async function rasterExportOf(
  name: string,
  options: { readonly cellSize?: number; readonly precision?: RasterExport["precision"] },
  context: StepContext,
): Promise<RasterExport> {
  const [product, placed] = [await context.product(name), await context.surface(name)];
  const { frame } = context;
  const raster = product.dataset?.type === "raster" ? product.dataset : undefined;
  const side = options.cellSize === undefined ? product.cellSize : options.cellSize * frame.unitLength;
  const kept = side === undefined ? raster : undefined;
  const grid = kept?.levels[0].grid ?? (await gridFor(product, placed, side, context));
  requireWritable(grid);
  const { scale } = placed;
  const categories =
    raster?.categories ??
    (scale.type === "category" ? scale.categories.map((each, i) => ({ code: i + 1, name: each })) : []);
  const codes =
    scale.type === "category"
      ? scale.categories.map((each) => categories.find((category) => category.name === each)?.code)
      : undefined;
  const needsDouble = raster && (await raster.levels[0].readTile(0, 0)) instanceof Float64Array;
  return {
    name,
    grid,
    crs: kept ? (kept.crs ?? frame.typedCrs ?? frame.crs) : frame.crs,
    unit: unitOf(placed),
    content: scale.type === "number" && product.intensity ? "intensity" : scale.type,
    categories,
    precision: options.precision ?? (needsDouble ? "double" : "single"),
    async valuesOn(...part) {
      if (kept) return readWindow(kept.levels[0], ...part);
      return inPassing(cellCentres(subGrid(grid, ...part)), async (sites) => {
        const values = await valuesAt(placed, sites);
        const own = codes ? values.map((index) => codes[index] ?? NaN) : values.slice();
        return { borrow: () => own };
      });
    },
  };
}
