import { drawn, run } from "../../support/recipes.js";

/** An even scatter over the unit square (Roberts's R2 sequence), crowded towards the east by `power` below 1. */
export function scatter(count, power = 0.6) {
  return Array.from({ length: count }, (_, i) => [
    ((0.5 + 0.7548776662 * i) % 1) ** power,
    (0.5 + 0.569840291 * i) % 1,
  ]);
}

export const rectangle = (west, south, east, north) =>
  drawn("Polygon", [
    [
      [
        [west, south],
        [east, south],
        [east, north],
        [west, north],
        [west, south],
      ],
    ],
  ]);

/** Runs steps on points `p` in the unit square. Each step is `name: parameters`, and a bare formula is a fit. */
export function study(points, steps, { layers = {}, studyArea = [0, 0, 1, 1], properties } = {}) {
  const listed = Object.entries(steps).map(([as, step]) => {
    return { as, ...(typeof step === "string" ? { op: "ppm", points: "p", formula: step } : step) };
  });
  return run({ layers: { p: drawn("Point", points, properties), ...layers }, studyArea, steps: listed });
}

export const estimates = ({ names, coefficients }) => names.map((name) => coefficients[name].estimate);

/** The steps that read a prediction at some places. The values are those of the step `name`. */
export function predicted(name, model, locations, options = {}) {
  return {
    [`${name}Map`]: { op: "predict", model, ...options },
    [name]: { op: "sample", input: `${name}Map`, locations },
  };
}
