// Patterns of dummy points: Baddeley, Rubak and Turner (2015), section 9.8.1.3.
import { UserError } from "../../errors";
import { heightOf, widthOf, type Box } from "../../geometry/box";
import type { Random } from "../../numerics/random";
import { counted } from "../../presentation/format";
import type { Counts, DummyDesign, QuadratureSettings } from "../settings";

export type Shape = readonly [nx: number, ny: number];

/** As many as the most that `nd` can ask for. */
export const MAX_DUMMIES = 4_000_000;

export const shapeOf = (counts: Counts): Shape => (typeof counts === "number" ? [counts, counts] : counts);

/** How many dummy points lie along each side of the box. By default, at least four for each of `count` data points. */
export function dummyShape({ nd, eps }: QuadratureSettings, box: Box, count: number, unitLength: number): Shape {
  if (eps === undefined) return shapeOf(nd ?? Math.max(32, 10 * Math.ceil(Math.sqrt(count) / 5)));
  const [nx, ny] = [widthOf(box), heightOf(box)].map((side) =>
    Math.max(1, Math.ceil(side / (eps * unitLength) - 1e-9)),
  );
  if (nx * ny <= MAX_DUMMIES) return [nx, ny];
  const message =
    `A spacing of ${eps} makes ${counted(nx * ny, "dummy point")}, and the limit is ${counted(MAX_DUMMIES, "point")}. ` +
    'Give a larger "eps": it is in the unit of the analysis.';
  throw new UserError("bad-parameter", message, { parameter: "quadrature.eps" });
}

/** The digits of `index` in this base, mirrored about the point: van der Corput's sequence. */
function mirrored(index: number, base: number): number {
  let value = 0;
  for (let left = index, place = 1 / base; left > 0; left = Math.floor(left / base), place /= base) {
    value += (left % base) * place;
  }
  return value;
}

/** Those of a grid or strata are in rows from the north-west. The first `room` points are left for the caller to fill. */
export function layDummies(design: DummyDesign, box: Box, [nx, ny]: Shape, random: Random, room = 0): Float64Array {
  const [west, south, north, width, height] = [box[0], box[1], box[3], widthOf(box), heightOf(box)];
  const count = design === "poisson" ? random.poisson(nx * ny) : nx * ny;
  const xy = new Float64Array(2 * (room + count));
  let at = 2 * room;
  if (design === "poisson" || design === "quasi") {
    for (let i = 1; i <= count; i++) {
      xy[at++] = west + width * (design === "quasi" ? mirrored(i, 2) : random.coarseUniform());
      xy[at++] = south + height * (design === "quasi" ? mirrored(i, 3) : random.coarseUniform());
    }
    return xy;
  }
  const [across, down, central] = [width / nx, height / ny, design === "grid"];
  for (let row = 0; row < ny; row++) {
    for (let column = 0; column < nx; column++) {
      xy[at++] = west + (column + (central ? 0.5 : random.coarseUniform())) * across;
      xy[at++] = north - (row + (central ? 0.5 : random.coarseUniform())) * down;
    }
  }
  return xy;
}
