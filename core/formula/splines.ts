import { addScaled, inner, mix, norm, unitVector } from "../fitting/vectors";

/**
 * The B-spline basis at each of `z`, by the recurrence of Cox and de Boor: one array for each function.
 * `breaks` are the two boundary knots with the inner ones between, in order. Beyond the boundary the end pieces go on.
 */
export function splineBasis(z: Float64Array, breaks: readonly number[], degree: number): Float64Array[] {
  const [low, high] = [breaks[0], breaks[breaks.length - 1]];
  const knots = Float64Array.from([...Array(degree).fill(low), ...breaks, ...Array(degree).fill(high)]);
  const basis = Array.from({ length: breaks.length - 1 + degree }, () => new Float64Array(z.length));
  const [firstSpan, lastSpan] = [knots.lastIndexOf(low), knots.indexOf(high) - 1];
  const local = new Float64Array(degree + 1);
  for (let i = 0; i < z.length; i++) {
    const value = z[i];
    if (!Number.isFinite(value)) {
      for (const column of basis) column[i] = value;
      continue;
    }
    let span = firstSpan;
    while (span < lastSpan && value >= knots[span + 1]) span++;
    local[0] = 1;
    for (let order = 1; order <= degree; order++) {
      let carried = 0;
      for (let j = 0; j < order; j++) {
        const left = knots[span + 1 + j - order];
        const right = knots[span + 1 + j];
        const share = local[j] / (right - left);
        local[j] = carried + (right - value) * share;
        carried = (value - left) * share;
      }
      local[order] = carried;
    }
    for (let j = 0; j <= degree; j++) basis[span - degree + j][i] = local[j];
  }
  return basis;
}

/** Householder's reflection that clears the entries of `vector` after entry `k`, as a function that works in place. */
function reflectionOf(vector: Float64Array, k: number): (target: Float64Array) => void {
  const normal = vector.slice().fill(0, 0, k);
  normal[k] += (normal[k] < 0 ? -1 : 1) * norm(normal);
  return (target) => addScaled(target, (-2 * inner(normal, target)) / inner(normal, normal), normal);
}

/**
 * Natural cubic splines: the combinations of the cubic B-splines, less the first `skipped`, that do not curve at the
 * boundary knots, beyond which they are straight. Two reflections give the combinations, as they do in R.
 */
export function naturalSplineBasis(z: Float64Array, breaks: readonly number[], skipped: number): Float64Array[] {
  const [low, high] = [breaks[0], breaks[breaks.length - 1]];
  const count = breaks.length + 2;
  /** The first and second derivatives of each B-spline at one end. Only the three nearest have any. */
  const derivativesAt = (end: number, [next, after = next]: readonly number[], order: readonly number[]) => {
    const [near, far] = [next - end, after - end];
    const [slopes, curvatures] = [new Float64Array(count), new Float64Array(count)];
    [-3 / near, 3 / near, 0].forEach((value, i) => (slopes[order[i]] = value));
    [1 / near, -1 / near - 1 / far, 1 / far].forEach((value, i) => (curvatures[order[i]] = (6 * value) / near));
    return { slopes: slopes.subarray(skipped), curvatures: curvatures.subarray(skipped) };
  };
  const left = derivativesAt(low, breaks.slice(1), [0, 1, 2]);
  const right = derivativesAt(high, breaks.toReversed().slice(1), [count - 1, count - 2, count - 3]);
  const first = reflectionOf(left.curvatures, 0);
  first(right.curvatures);
  const second = reflectionOf(right.curvatures, 1);

  const within = z.map((value) => (Number.isFinite(value) ? Math.max(low, Math.min(high, value)) : value));
  const splines = splineBasis(within, breaks, 3).slice(skipped);
  return splines.slice(2).map((_, j) => {
    const shares = unitVector(splines.length, j + 2);
    second(shares);
    first(shares);
    const [below, above] = [inner(shares, left.slopes), inner(shares, right.slopes)];
    return mix(splines, shares, z.length).map((value, i) => {
      return Number.isFinite(z[i]) ? value + (z[i] - within[i]) * (z[i] < low ? below : above) : z[i];
    });
  });
}
