// Seeded clustered patterns for the Cox benchmarks and studies.

const WAVES = 300;

/**
 * A Matérn field as a sum of waves drawn from its spectrum, which is ∝ (κ² + ω²)^−(smoothness + 1). It is a function
 * of location, and owes nothing to any lattice.
 */
export function maternField(random, { sd, range, smoothness = 1 }) {
  const kappa = Math.sqrt(8 * smoothness) / range;
  const waves = Array.from({ length: WAVES }, () => {
    const frequency = kappa * Math.sqrt(random.uniform() ** (-1 / smoothness) - 1);
    const [angle, phase] = [random.uniform(), random.uniform()].map((turn) => 2 * Math.PI * turn);
    return { u: frequency * Math.cos(angle), v: frequency * Math.sin(angle), phase };
  });
  return (x, y) => {
    let total = 0;
    for (const { u, v, phase } of waves) total += Math.cos(u * x + v * y + phase);
    return sd * Math.sqrt(2 / WAVES) * total;
  };
}

/** About `mean` independent points with density ∝ exp(logShape), which is held constant on squares of this side. */
export function scatter(random, [width, height], side, logShape, mean) {
  const squares = [];
  for (let y = 0; y < height; y += side) {
    for (let x = 0; x < width; x += side)
      squares.push({ x, y, weight: Math.exp(logShape(x + side / 2, y + side / 2)) });
  }
  const total = squares.reduce((sum, { weight }) => sum + weight, 0);
  return squares.flatMap(({ x, y, weight }) =>
    Array.from({ length: random.poisson((mean * weight) / total) }, () => [
      x + side * random.uniform(),
      y + side * random.uniform(),
    ]),
  );
}
