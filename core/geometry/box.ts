export type Box = readonly [xmin: number, ymin: number, xmax: number, ymax: number];

/** The bounds of [x0, y0, x1, y1, …]. With no points the box is inside out, and meets nothing. */
export function boundsOf(xy: ArrayLike<number>, start = 0, end: number = xy.length / 2): Box {
  let xmin = Infinity;
  let ymin = Infinity;
  let xmax = -Infinity;
  let ymax = -Infinity;
  for (let i = 2 * start; i < 2 * end; i += 2) {
    if (xy[i] < xmin) xmin = xy[i];
    if (xy[i] > xmax) xmax = xy[i];
    if (xy[i + 1] < ymin) ymin = xy[i + 1];
    if (xy[i + 1] > ymax) ymax = xy[i + 1];
  }
  return [xmin, ymin, xmax, ymax];
}

/** The same, or null if there are no points or one has no location. */
export function finiteBounds(xy: Float64Array): Box | null {
  for (let i = 0; i < xy.length; i++) if (xy[i] - xy[i] !== 0) return null;
  return xy.length > 0 ? boundsOf(xy) : null;
}

export const widthOf = (box: Box): number => box[2] - box[0];
export const heightOf = (box: Box): number => box[3] - box[1];
export const hasArea = (box: Box): boolean => widthOf(box) > 0 && heightOf(box) > 0;

export function boxHolds(box: Box, x: number, y: number): boolean {
  return x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3];
}

export function intersectBoxes(a: Box, b: Box): Box {
  return [Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])];
}

export function uniteBoxes(a: Box, b: Box): Box {
  return [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])];
}
