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
