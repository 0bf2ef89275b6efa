// How often the 95 % intervals of irregular parameters, the bootstrap and local fits hold the truth.
// Usage, after a build: node test/bench/studies/irregular-fits.mjs [patterns]
import { Random } from "../../../core/numerics/random.ts";
import { csv, runRecipe, scatter } from "../cox-patterns.mjs";

const PATTERNS = Number(process.argv[2] ?? 400);
const BATCH = 50;
const holds = ({ lo, hi }, truth) => (lo ?? -Infinity) <= truth && truth <= (hi ?? Infinity);

/** Each has a log intensity, a mean count, the steps for a layer, and what to count in their results. */
const STUDIES = [
  {
    shape: (x) => (x < 30 ? Math.log(3) : 0),
    mean: 250,
    steps: (points) => ({
      fit: { op: "profilepl", points, formula: "~ I(x < r)", over: { r: { from: 10.1, to: 60, by: 0.25 } } },
    }),
    events: { "A threshold, by its profile": ({ fit }) => holds(fit.parameters.r, 30) },
  },
  {
    shape: (x) => 3 * Math.exp(-x / 20),
    mean: 250,
    steps: (points) => {
      const model = { points, formula: "~ exp(-x / reach)" };
      return {
        listed: { op: "profilepl", ...model, over: { reach: { from: 6, to: 60, by: 1 } } },
        climbed: { op: "ippm", ...model, start: { reach: 10 } },
      };
    },
    events: {
      "A decay length, by its profile": ({ listed }) => holds(listed.parameters.reach, 20),
      "The same by Newton's method": ({ climbed }) => climbed.converged && holds(climbed.parameters.reach, 20),
      "Its coefficient, with the length taken as known": ({ climbed }) =>
        holds(climbed.coefficients["exp(-x/reach)"], 3),
    },
  },
  {
    shape: (x) => -x / 50,
    mean: 30,
    steps: (points, seed) => ({
      fit: { op: "ppm", points, formula: "~ x" },
      boot: { op: "bootstrap", model: `fit${points}`, seed },
    }),
    events: { "A trend in 30 points, by the bootstrap": ({ boot }) => holds(boot.coefficients.x, -0.02) },
  },
  {
    shape: (x, y) => (x / 50) * Math.sin(y / 3),
    mean: 500,
    steps: (points) => {
      const read = (type) => ({
        [`${type}Map`]: { op: "predict", model: `fit${points}`, type },
        [type]: { op: "sample", input: `${type}Map${points}`, locations: [[50, 50]] },
      });
      const fit = { op: "locppm", points, formula: "~ sin(y / 3)", sigma: 15 };
      return { fit, ...read("coefficient"), ...read("coefficientSe") };
    },
    events: {
      "A local coefficient at the centre, from 500 points and a bandwidth of 15 %": ({ coefficient, coefficientSe }) =>
        Math.abs(coefficient.values[0] - 1) < 1.96 * coefficientSe.values[0],
    },
  },
];

const random = new Random(2015);
for (const { shape, mean, steps, events } of STUDIES) {
  const results = [];
  for (let first = 0; first < PATTERNS; first += BATCH) {
    const layers = Array.from({ length: Math.min(BATCH, PATTERNS - first) }, (_, i) => `_${first + i}`);
    const tables = layers.map((layer) => [layer, csv("x,y", scatter(random, [100, 100], 0.5, shape, mean))]);
    const listed = layers.flatMap((layer, i) =>
      Object.entries(steps(layer, first + i)).map(([name, step]) => ({ ...step, as: name + layer })),
    );
    const { output } = runRecipe({ studyArea: [0, 0, 100, 100], steps: listed }, Object.fromEntries(tables));
    const own = (layer) => Object.fromEntries(Object.keys(steps(layer)).map((name) => [name, output[name + layer]]));
    results.push(...layers.map(own));
  }
  for (const [name, event] of Object.entries(events)) {
    console.log(`| ${name} | ${((100 * results.filter(event).length) / PATTERNS).toFixed(1)} |`);
  }
}
