import { onSquare } from "../../support/made-up-study.js";
import { run } from "../../support/recipes.js";

/** Runs steps, given by name, on points called "sites" in the square of side 100. */
export function study(places, steps, layers) {
  const listed = Object.entries(steps).map(([as, step]) => ({ as, ...step }));
  return run(onSquare(places, listed, layers));
}

const fitting = (op, key) => (formula, values, more) => ({ op, points: "sites", formula, [key]: values, ...more });
export const profilepl = fitting("profilepl", "over");
export const ippm = fitting("ippm", "start");
export const locppm = fitting("locppm", "sigma");
export const ppm = (formula, more) => ({ op: "ppm", points: "sites", formula, ...more });

export const warningsOf = ({ warnings }) => warnings.join("\n");
