// Where a smooth term's knots go: most where the ground and the points are.
import { evenSteps, quantileOfSorted, sum } from "../numerics/summaries";

/** The values of one or two variables on the ground used and at the points. All are finite. */
export interface Sample {
  readonly ground: readonly Float64Array[];
  /** The area that each value on the ground stands for. */
  readonly weights: Float64Array;
  readonly points: readonly Float64Array[];
}

const DRAWS = 512;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** Knots nearer than this share of the range would cost digits and add nothing. */
const LEAST_GAP = 5e-4;
const LLOYD_ROUNDS = 6;

/** `count` indices, each about as often as its weight deserves. Uneven steps keep them off a grid's rhythm. */
function drawByWeight(weights: Float64Array, count: number): number[] {
  const step = sum(weights) / count;
  const drawn: number[] = [];
  for (let draw = 0, i = 0, reached = weights[0]; draw < count; draw++) {
    const wanted = (draw + ((0.5 + draw * GOLDEN) % 1)) * step;
    while (reached < wanted && i < weights.length - 1) reached += weights[++i];
    drawn.push(i);
  }
  return drawn;
}

/** For each variable: values that stand for the ground, and then values that stand for the points. */
function pooled({ ground, weights, points }: Sample, groundDraws: number, pointDraws: number): Float64Array[] {
  const onGround = drawByWeight(weights, groundDraws);
  const atPoints = points[0].length > 0 ? drawByWeight(new Float64Array(points[0].length).fill(1), pointDraws) : [];
  return ground.map((values, axis) =>
    Float64Array.from([...onGround.map((i) => values[i]), ...atPoints.map((i) => points[axis][i])]),
  );
}

/**
 * `count` knots from 0 to 1, for a variable that is scaled to that range. They are quantiles of a mixture: two fifths
 * the ground, two fifths the points, and one fifth even, so that no stretch is left bare.
 */
export function knotsOnLine(sample: Sample, count: number): Float64Array {
  const mixture = Float64Array.from([...pooled(sample, DRAWS, DRAWS)[0], ...evenSteps(0, 1, DRAWS / 2)]).sort();
  const knots = evenSteps(0, 1, count).map((p) => quantileOfSorted(mixture, p));
  for (let k = 1; k < count - 1; k++) knots[k] = Math.max(knots[k], knots[k - 1] + LEAST_GAP);
  for (let k = count - 2; k > 0; k--) knots[k] = Math.min(knots[k], knots[k + 1] - LEAST_GAP);
  return knots;
}

/** Where knot `k` is nearer than a place's nearest so far, it becomes that place's owner. */
function claim(
  u: Float64Array,
  v: Float64Array,
  knots: number[],
  k: number,
  squares: Float64Array,
  owners: Int32Array,
) {
  const [x, y] = [knots[2 * k], knots[2 * k + 1]];
  for (let i = 0; i < u.length; i++) {
    const square = (u[i] - x) * (u[i] - x) + (v[i] - y) * (v[i] - y);
    if (square >= squares[i]) continue;
    squares[i] = square;
    owners[i] = k;
  }
}

/**
 * Up to `count` knots as [u₀, v₀, u₁, …], for variables scaled alike to at most 0 to 1. Each in turn is the place
 * farthest from the others, and Lloyd's rounds then move them to the middles of their shares of the sample.
 */
export function knotsOnPlane(sample: Sample, count: number): Float64Array {
  const draws = Math.max(DRAWS, 6 * count);
  const [u, v] = pooled(sample, 2 * draws, draws / 2);
  const squares = new Float64Array(u.length).fill(Infinity);
  const owners = new Int32Array(u.length);
  const knots: number[] = [];
  for (let next = 0; knots.length < 2 * count && squares[next] > LEAST_GAP ** 2;) {
    claim(u, v, knots, knots.push(u[next], v[next]) / 2 - 1, squares, owners);
    for (let i = 0; i < squares.length; i++) if (squares[i] > squares[next]) next = i;
  }
  for (let round = 0; round < LLOYD_ROUNDS; round++) {
    const members = new Float64Array(knots.length / 2);
    for (let i = 0; i < u.length; i++) {
      const k = owners[i];
      members[k]++;
      knots[2 * k] += (u[i] - knots[2 * k]) / members[k];
      knots[2 * k + 1] += (v[i] - knots[2 * k + 1]) / members[k];
    }
    squares.fill(Infinity);
    for (let k = 0; k < members.length; k++) claim(u, v, knots, k, squares, owners);
  }
  return Float64Array.from(knots);
}
