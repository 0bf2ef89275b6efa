// Ways to divide the ground. Each is a categorical surface, so a quadrature follows its boundaries.
import { heightOf, widthOf, type Box } from "../geometry/box";
import { cellAlong } from "../geometry/grid";
import { formatNumber } from "../presentation/format";
import { jumpsAt } from "../surfaces/jumps";
import { categoriesOf, deriveSurface, type Surface } from "../surfaces/surface";
import { Bins } from "../numerics/bins";

/** The names of the values of a categorical or true/false surface. */
export function tileNames({ scale }: Surface): readonly string[] {
  return categoriesOf(scale) ?? [];
}

/** Quadrats, row by row from the north-west. Each holds its left and lower edges, and the last ones their outer edges. */
export function quadrats(box: Box, nx: number, ny: number): Surface {
  const [width, height] = [widthOf(box) / nx, heightOf(box) / ny];
  const lines = (axis: 0 | 1, count: number, side: number) =>
    ({ type: "lines", axis, at: Array.from({ length: count - 1 }, (_, i) => box[axis] + (i + 1) * side) }) as const;
  const categories = Array.from({ length: nx * ny }, (_, i) => `Row ${Math.floor(i / nx) + 1}, column ${(i % nx) + 1}`);
  return {
    scale: { type: "category", categories },
    details: [lines(0, nx, width), lines(1, ny, height)],
    async evaluate({ xy, anchors = xy }) {
      const tiles = new Float64Array(xy.length / 2);
      for (let i = 0; i < tiles.length; i++) {
        const column = cellAlong((anchors[2 * i] - box[0]) / width, nx);
        const row = cellAlong((anchors[2 * i + 1] - box[1]) / height, ny);
        tiles[i] = (ny - 1 - row) * nx + column;
      }
      return tiles;
    },
  };
}

/** Bands of a covariate: up to the first of the rising `limits`, from there up to the second, …, and above the last. */
export function bands(covariate: Surface, limits: Float64Array): Surface {
  const bins = new Bins(limits);
  const shown = Array.from(limits, (limit) => formatNumber(limit));
  const categories = shown.map((limit, i) => (i === 0 ? `up to ${limit}` : `${shown[i - 1]} to ${limit}`));
  return deriveSurface(
    [covariate],
    { type: "category", categories: [...categories, `above ${shown.at(-1)}`] },
    (values) => values.map((value) => (Number.isNaN(value) ? NaN : bins.indexOf(value))),
    jumpsAt(covariate, [...limits]),
  );
}

/** Σ weights over the sites of each tile. With no weights, the number of sites. */
export function sumByTile(tiles: Float64Array, count: number, weights?: Float64Array): Float64Array {
  const sums = new Float64Array(count);
  for (let i = 0; i < tiles.length; i++) if (tiles[i] >= 0) sums[tiles[i]] += weights ? weights[i] : 1;
  return sums;
}
