// Newton's method on a function that gives no derivatives and need not be concave.
import { EigenvalueDecomposition } from "ml-matrix";
import { addScaled, inner, mix, unitVector } from "../fitting/vectors";

export interface Peak {
  readonly at: Float64Array;
  /** Vectors whose outer products add up to the inverse of the curvature. NaN unless it converged. */
  readonly inverseRoot: readonly Float64Array[];
  /**
   * `flat`: some direction makes no difference. `boundary`: it ran up against values at which there is no function.
   * `endless`: it only levels off as a parameter grows.
   */
  readonly outcome: "converged" | "flat" | "boundary" | "endless" | "unsettled";
}

/** Differences are taken over this many standard errors: far above rounding, and far below the function's skew. */
const PROBE = 0.01;
/** A second difference above this was taken over too long a step to be a derivative. */
const TOO_WIDE = 0.05;
const MAX_GROWTH = 30;
/** The squared length of the last step, in standard errors. */
const TOLERANCE = 1e-5;
/** One standard error from a true peak, a log-likelihood has fallen by about 0.5. */
const LEAST_FALL = 0.005;
/**
 * Near a true peak, steps soon become tiny. On the way to a limit at infinity, each promises little more likelihood, yet
 * adds a good share to a parameter.
 */
const DRIFT = { gain: 0.1, growth: 1.15, steps: 3 };
const MAX_ITERATIONS = 80;
const MAX_HALVINGS = 25;
const MAX_RETREATS = 8;

type Objective = (at: Float64Array) => Promise<number>;

const scaled = (vector: Float64Array, factor: number) => vector.map((value) => value * factor);

function moved(at: Float64Array, factor: number, ...steps: Float64Array[]): Float64Array {
  const to = at.slice();
  for (const step of steps) addScaled(to, factor, step);
  return to;
}

/** The principal axes of the function's curvature, by central differences along `probes`. Null if it has gaps there. */
async function axesAt(objective: Objective, at: Float64Array, value: number, probes: readonly Float64Array[]) {
  const slopes = new Float64Array(probes.length);
  const curvature = probes.map(() => probes.map(() => 0));
  for (const [i, probe] of probes.entries()) {
    const [up, down] = [await objective(moved(at, 1, probe)), await objective(moved(at, -1, probe))];
    slopes[i] = (up - down) / 2;
    curvature[i][i] = 2 * value - up - down;
    for (let j = 0; j < i; j++) {
      const both =
        (await objective(moved(at, 1, probe, probes[j]))) + (await objective(moved(at, -1, probe, probes[j])));
      curvature[i][j] = curvature[j][i] = (2 * value - both - curvature[i][i] - curvature[j][j]) / 2;
    }
    if (!curvature[i].every(Number.isFinite)) return null;
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(curvature, { assumeSymmetric: true });
  return realEigenvalues.map((bend, k) => {
    const shares = Float64Array.from(eigenvectorMatrix.getColumn(k));
    return { bend, slope: inner(shares, slopes), direction: mix(probes, shares, at.length) };
  });
}

/** A limit that is neared quickly also ends a climb in tiny steps. Its errors are then vast, and nothing falls beyond it. */
async function levelsOff(objective: Objective, at: Float64Array, value: number, roots: readonly Float64Array[]) {
  for (const root of roots.filter((each) => each.some((part, j) => Math.abs(part) > Math.abs(at[j])))) {
    for (const side of [1, -1]) {
      if (Math.abs(value - (await objective(moved(at, side, root)))) < LEAST_FALL) return true;
    }
  }
  return false;
}

/**
 * Climbs from `start`. The objective is a log-likelihood, and NaN where there is none. The differences follow the axes of
 * the last curvature, so units and correlations do not matter. `inverseRoot` is that of a like problem, if one is known.
 */
export async function climb(
  objective: Objective,
  start: Float64Array,
  inverseRoot?: readonly Float64Array[],
): Promise<Peak> {
  let at = start;
  let value = await objective(at);
  let probes =
    inverseRoot?.map((root) => scaled(root, PROBE)) ??
    Array.from(start, (first, j) => scaled(unitVector(start.length, j), 1e-3 * (Math.abs(first) || 0.1)));
  const fail = (outcome: Peak["outcome"]) => ({ at, outcome, inverseRoot: probes.map((each) => scaled(each, NaN)) });
  if (!Number.isFinite(value)) return fail("boundary");

  for (let iteration = 0, retreats = 0, drifts = 0; iteration < MAX_ITERATIONS; iteration++) {
    const axes = await axesAt(objective, at, value, probes);
    if (!axes) {
      if (++retreats > MAX_RETREATS) return fail("boundary");
      probes = probes.map((probe) => scaled(probe, 0.1));
      continue;
    }
    const noise = 1e-8 + 1e-11 * Math.abs(value);
    const sizes = at.map((now, j) => Math.max(Math.abs(now), Math.abs(start[j])));
    const isVast = (probe: Float64Array) => probe.some((part, j) => Math.abs(part) > Math.max(1, sizes[j]));
    probes = axes.map(({ bend, direction }) => {
      const growth = PROBE / Math.sqrt(Math.abs(bend));
      return scaled(direction, Math.min(growth, isVast(direction) ? 1 : MAX_GROWTH));
    });
    if (axes.some(({ bend }) => Math.abs(bend) > TOO_WIDE)) continue;

    // Where the function curves upwards, Newton's step would lead down: go the other way, and at least some distance.
    const lengths = Float64Array.from(axes, ({ bend, slope }) => {
      if (bend < -noise) return (slope < 0 ? -1 : 1) * Math.max(Math.abs(slope / bend), 0.1 / Math.sqrt(-bend));
      return bend > noise || Math.abs(slope) > noise ? slope / Math.max(bend, noise) : 0;
    });
    const directions = axes.map(({ direction }) => direction);
    const step = mix(directions, lengths, at.length);
    const gain = axes.reduce((total, { slope }, k) => total + slope * lengths[k], 0);
    if (gain < TOLERANCE && axes.every(({ bend }) => bend >= -noise)) {
      const unmeasured = axes.filter(({ bend }) => bend <= noise);
      if (unmeasured.some(({ direction }) => isVast(direction))) return fail("flat");
      if (unmeasured.length > 0) continue;
      const roots = axes.map(({ bend, direction }) => scaled(direction, 1 / Math.sqrt(bend)));
      if (await levelsOff(objective, at, value, roots)) return fail("endless");
      return { at, inverseRoot: roots, outcome: "converged" };
    }

    // A leap of many times a parameter's size tends to land on a plateau, where its term has vanished.
    let share = Math.min(1, ...Array.from(step, (part, j) => (sizes[j] > 0 ? (2 * sizes[j]) / Math.abs(part) : 1)));
    const grows = share === 1 && step.some((part, j) => at[j] !== 0 && (at[j] + part) / at[j] > DRIFT.growth);
    drifts = grows && gain < DRIFT.gain && axes.every(({ bend }) => bend > noise) ? drifts + 1 : 0;
    if (drifts === DRIFT.steps) return fail("endless");
    for (let halvings = 0; ; halvings++, share /= 2) {
      const next = moved(at, share, step);
      const reached = await objective(next);
      if (reached > value) {
        [at, value] = [next, reached];
        break;
      }
      if (halvings === MAX_HALVINGS) return fail(Number.isNaN(reached) ? "boundary" : "flat");
    }
  }
  return fail("unsettled");
}
