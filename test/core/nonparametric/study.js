// A small study with known answers: points in the unit square scaled by 10, with x as the covariate.
import { Random } from "../../../core/numerics/random";
import { drawn, run } from "../../support/recipes.js";

export const kernel = (d, h) => Math.exp(-((d / h) ** 2) / 2) / (Math.sqrt(2 * Math.PI) * h);

/** Points in [0, 10]² whose intensity falls as exp(−x/4). */
export function fallingPoints(count, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => [
    -4 * Math.log(1 - random.uniform() * (1 - Math.exp(-2.5))),
    10 * random.uniform(),
  ]);
}

export const POINTS = fallingPoints(200);

/** Runs steps on a layer "sites", whose field "size" counts from 1. */
export function analyse(steps, { points = POINTS, layers, studyArea = [0, 0, 10, 10] } = {}) {
  return run({
    layers: { sites: drawn("Point", points, (i) => ({ size: i + 1, name: "a" })), ...layers },
    studyArea,
    steps,
  });
}

export const curveStep = (params) => ({ op: "rhohat", as: "r", points: "sites", covariate: "x", ...params });
export const calculate = (as, expression) => ({ op: "calculate", as, expression });

/** The greatest relative difference. */
export const worst = (found, expected) => Math.max(...found.map((value, i) => Math.abs(value / expected[i] - 1)));
