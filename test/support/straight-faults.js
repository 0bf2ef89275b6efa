// Faults that run north across a square, so that any function of their distance can be integrated exactly, along x
// alone. They are hard for a quadrature, as its errors add up along them.
import { Random } from "../../core/numerics/random.ts";
import { drawn } from "./drawn.js";

const [SIDE, FAULTS, POINTS, STEPS] = [100, 8, 250, 200_000];

/** Terms in the distance d, each with its true coefficient. */
export const TERMS = {
  "log(d + 0.05)": { of: (d) => Math.log(d + 0.05), coefficient: -0.6 },
  d: { of: (d) => d, coefficient: -1 },
};

/** A recipe that fits one of `TERMS`, and the error of its `fit` in standard errors. */
export function straightFaults(seed, label) {
  const { of, coefficient } = TERMS[label];
  const random = new Random(seed);
  const eastings = Array.from({ length: FAULTS }, () => SIDE * random.uniform());
  const termAt = (x) => of(Math.min(...eastings.map((east) => Math.abs(x - east))));
  const places = [];
  while (places.length < POINTS) {
    const x = SIDE * random.uniform();
    if (random.uniform() < Math.exp(coefficient * (termAt(x) - of(0)))) places.push([x, SIDE * random.uniform()]);
  }
  const lines = eastings.map((x) => [0, SIDE].map((y) => [x, y]));
  const recipe = {
    layers: { p: drawn("Point", places), faults: drawn("LineString", lines) },
    studyArea: [0, 0, SIDE, SIDE],
    steps: [
      { op: "distance", as: "d", to: "faults" },
      { op: "ppm", as: "fit", formula: `p ~ ${label}` },
    ],
  };
  // One Newton step on the exact likelihood reaches its maximum.
  function errorOf({ coefficients, vcov }) {
    const [intercept, slope] = Object.values(coefficients).map(({ estimate }) => estimate);
    const score = [POINTS, places.reduce((sum, [x]) => sum + termAt(x), 0)];
    for (let i = 0; i < STEPS; i++) {
      const term = termAt(((i + 0.5) * SIDE) / STEPS);
      const count = (Math.exp(intercept + slope * term) * SIDE ** 2) / STEPS;
      score[0] -= count;
      score[1] -= count * term;
    }
    return Math.max(...vcov.map((row, j) => Math.abs(row[0] * score[0] + row[1] * score[1]) / Math.sqrt(row[j])));
  }
  return { recipe, errorOf };
}
