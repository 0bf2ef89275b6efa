// Thin plate splines on knots, in one dimension (natural cubic splines) or two: Green and Silverman (1994), chapter 7.
// f = Σ δₖ φ(|z − knotₖ|) + a plane, with δ orthogonal to every plane, has roughness δᵀEδ, where E holds φ between knots.
import { orthogonalise } from "../fitting/gram-schmidt";
import { cholesky } from "../fitting/newton";
import { inner, mix, solveLower, unitVector, zeros } from "../fitting/vectors";
import { runKernel } from "../kernels/runtime";
import { concatenate, mean, rangeOf } from "../numerics/summaries";
import { knotsOnLine, knotsOnPlane, type Sample } from "./knots";

/**
 * A basis with no constant. The last columns, one for each variable, are straight. The roughness of a combination is
 * the sum of the squares of the other coefficients.
 */
export interface ThinPlate {
  /** The span that all variables are divided by, and then the origin of each. */
  readonly frame: Float64Array;
  readonly knots: Float64Array;
  /** As for the kernel `thinPlateColumns`. */
  readonly mixing: Float64Array;
}

const CHUNK = 1024;
const NONE = new Float64Array();
/** The centring of a column needs no more of the points than this. */
const CENTRING_POINTS = 512;

/** How many functions each column mixes: one for each knot, and those of a plane. */
const widthOf = ({ frame, knots }: Omit<ThinPlate, "mixing">): number =>
  knots.length / (frame.length - 1) + frame.length;

export const columnCount = (spline: ThinPlate): number => spline.mixing.length / widthOf(spline);

export function thinPlateColumns(spline: ThinPlate, [first, second = NONE]: readonly Float64Array[]): Float64Array[] {
  const { frame, knots, mixing } = spline;
  const columns = zeros(columnCount(spline), first.length);
  const scratch = new Float64Array(columns.length * Math.min(CHUNK, first.length));
  for (let start = 0; start < first.length; start += CHUNK) {
    const [u, v] = [first.subarray(start, start + CHUNK), second.subarray(start, start + CHUNK)];
    runKernel("thinPlateColumns", u, v, frame, knots, mixing).floatsInto(scratch);
    columns.forEach((column, j) => column.set(scratch.subarray(j * u.length, (j + 1) * u.length), start));
  }
  return columns;
}

/** The rows of `mixing`, before centring. Null if the knots are too few or lie on one line. */
function mixingRows(knots: Float64Array, dimensions: number): Float64Array[] | null {
  const count = knots.length / dimensions;
  const width = count + dimensions + 1;
  const axes = Array.from({ length: dimensions }, (_, axis) => knots.filter((_, i) => i % dimensions === axis));
  const units = (length: number) => Array.from({ length }, (_, k) => unitVector(length, k));
  const unscaled = { frame: unitVector(dimensions + 1, 0), knots, mixing: concatenate(units(width)) };
  const atKnots = thinPlateColumns(unscaled, axes);
  const { basis, kept } = orthogonalise(
    [...atKnots.slice(count), ...units(count)],
    ({ size, left }) => left > 1e-6 * size,
  );
  if (kept[dimensions] !== dimensions || count <= dimensions + 1) return null;
  const bends = basis.slice(dimensions + 1);
  const roughness = bends.map((bend) => {
    const values = mix(atKnots, bend, count);
    return Float64Array.from(bends, (other) => inner(other, values));
  });
  const root = cholesky(roughness, 0);
  if (!root) return null;
  const rows = zeros(bends.length, width);
  for (let k = 0; k < count; k++) {
    const shares = Float64Array.from(bends, (bend) => bend[k]);
    solveLower(root, shares).forEach((value, j) => (rows[j][k] = value));
  }
  return [...rows, ...units(width).slice(count + 1)];
}

/** A basis of `size` functions, less the constant, each with mean 0 at the points. Null if the sample is too flat. */
export function thinPlateFor(sample: Sample, size: number): ThinPlate | null {
  const ranges = sample.ground.map((values, axis) => {
    const [[low, high], [least, greatest]] = [rangeOf(values), rangeOf(sample.points[axis])];
    return low < high ? [Math.min(low, least), Math.max(high, greatest)] : [NaN, NaN];
  });
  const span = Math.max(...ranges.map(([low, high]) => high - low));
  if (!(span > 0)) return null;
  const scaled = (axes: readonly Float64Array[]) =>
    axes.map((values, axis) => values.map((value) => (value - ranges[axis][0]) / span));
  const placeKnots = ranges.length === 1 ? knotsOnLine : knotsOnPlane;
  const knots = placeKnots({ ...sample, ground: scaled(sample.ground), points: scaled(sample.points) }, size);
  const rows = mixingRows(knots, ranges.length);
  if (!rows) return null;
  const frame = Float64Array.of(span, ...ranges.map(([low]) => low));
  const centres = sample.points[0].length > 0 ? sample.points : sample.ground;
  const stride = Math.ceil(centres[0].length / CENTRING_POINTS);
  const some = centres.map((values) => values.filter((_, i) => i % stride === 0));
  thinPlateColumns({ frame, knots, mixing: concatenate(rows) }, some).forEach((column, j) => {
    rows[j][knots.length / ranges.length] = -mean(column);
  });
  return { frame, knots, mixing: concatenate(rows) };
}

/** As the list of numbers that a project stores. */
export const packThinPlate = ({ frame, knots, mixing }: ThinPlate): number[] =>
  [knots.length].concat(Array.from(frame), Array.from(knots), Array.from(mixing));

export function unpackThinPlate(numbers: readonly number[], dimensions: number): ThinPlate {
  const all = Float64Array.from(numbers);
  const [knotsAt, mixingAt] = [dimensions + 2, dimensions + 2 + all[0]];
  return { frame: all.subarray(1, knotsAt), knots: all.subarray(knotsAt, mixingAt), mixing: all.subarray(mixingAt) };
}
