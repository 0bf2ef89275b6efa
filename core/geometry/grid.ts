import { boundsOf, type Box } from "./box";

/** GDAL's order: x = t[0] + column·t[1] + row·t[2] and y = t[3] + column·t[4] + row·t[5], at cell corners. */
export type Affine = readonly [number, number, number, number, number, number];

/** Cells in rows. Values on a grid are stored row by row, from row 0. */
export interface Grid {
  readonly width: number;
  readonly height: number;
  readonly transform: Affine;
}

/** A grid that fills the box, with row 0 in the north. */
export function gridOver(box: Box, width: number, height: number): Grid {
  return { width, height, transform: [box[0], (box[2] - box[0]) / width, 0, box[3], 0, (box[1] - box[3]) / height] };
}

/** Square cells laid from the box's lower left corner until it is covered, with row 0 in the north. */
export function gridOfSquares(box: Box, side: number): Grid {
  const cover = (length: number) => Math.max(1, Math.ceil(length / side - 1e-9));
  const [width, height] = [cover(box[2] - box[0]), cover(box[3] - box[1])];
  return { width, height, transform: [box[0], side, 0, box[1] + height * side, 0, -side] };
}

/** The `width` × `height` cells whose first is (column, row). */
export function subGrid({ transform: t }: Grid, column: number, row: number, width: number, height: number): Grid {
  const [x, y] = [t[0] + column * t[1] + row * t[2], t[3] + column * t[4] + row * t[5]];
  return { width, height, transform: [x, t[1], t[2], y, t[4], t[5]] };
}

export function isRotated({ transform }: Grid): boolean {
  return transform[2] !== 0 || transform[4] !== 0;
}

/** The bounds of the outer cell edges. */
export function gridExtent({ width, height, transform: t }: Grid): Box {
  const corner = (column: number, row: number) => [
    t[0] + column * t[1] + row * t[2],
    t[3] + column * t[4] + row * t[5],
  ];
  return boundsOf([...corner(0, 0), ...corner(width, 0), ...corner(0, height), ...corner(width, height)]);
}

/** A position this share of a cell short of an edge is on it: 0.3 / 0.1 is just under 3. */
export const ON_EDGE = 1e-9;

/** Which of `count` cells holds a position, given in cells. A cell holds its lower edge, and the end ones all beyond. */
export const cellAlong = (position: number, count: number): number =>
  Math.max(0, Math.min(count - 1, Math.floor(position + ON_EDGE)));
